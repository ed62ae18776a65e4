// What names refer to. With no types to go by, a value is known only where the text makes it plain:
// a literal, a class, an import, `.new` of a class, `%self`, or a variable that is given one of
// those and never another.
#pragma once

#include <optional>
#include <vector>

#include "cli/lsp/project.hpp"
#include "engine/vm/builtin.hpp"

namespace caspian::cli::lsp {

struct Place {
    const Document* document = nullptr;
    /// Null for the file as a whole.
    const Mention* mention = nullptr;

    bool operator==(const Place&) const = default;
};

struct Known {
    /// `Module`, `Class`, `Object` for an instance of `written`, or another built-in class.
    vm::Builtin type = vm::Builtin::Object;
    /// The module, or the file of `written`.
    const Document* document = nullptr;
    const syntax::Class* written = nullptr;
};

class Navigator {
public:
    explicit Navigator(Project& project) : project_(project) {}

    /// What the call at a mention of the kind `Send` is sent to.
    std::optional<Known> receiver_of(Place send);
    /// `known` and the classes that it plainly inherits from, in the order of lookup.
    std::vector<Known> lineage_of(const Known& known);
    /// `document`, and the files that it imports.
    const std::vector<const Document*>& neighbours_of(const Document& document);

    /// Several if it may be any method of its name.
    std::vector<Place> declarations_of(Place place);
    /// With the declarations.
    std::vector<Place> references_to(Place place);

private:
    std::optional<Known> evaluate(const Document& document, const syntax::Node& node,
                                  const syntax::Class* owner, int depth);
    std::optional<Known> evaluate_variable(const Document& document,
                                           const syntax::Variable* variable, int depth);
    std::vector<Place> members_named(const Known& instance, std::string_view name, bool is_send);
    std::vector<Place> declarations_of_send(Place send);
    const std::vector<Place>& members_in(const Document& document, std::string_view name);

    Project& project_;
    std::unordered_map<const Document*, std::vector<const Document*>> neighbours_;
    std::map<std::pair<const Document*, std::string_view>, std::vector<Place>> members_;
};

/// Whether `.name` can reach it: a method, or a field with a getter or setter.
bool answers_sends(const Mention& mention);

}  // namespace caspian::cli::lsp
