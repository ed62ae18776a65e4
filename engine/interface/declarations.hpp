// What a Caspian file exports and what its imports expect. All of it is known without running it.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/interface/difference.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::interface {

/// A function of an exported interface.
struct Export {
    /// As in `math/ops.add`.
    std::string label;
    TypeId type = no_type;
};

struct Declarations {
    Declarations() = default;
    /// `tree` has no syntax errors.
    Declarations(const syntax::Source& source, const syntax::Tree& tree);

    /// Null unless an exported interface declares the definition of that name.
    const Export* export_named(std::string_view definition) const;
    /// Null if the import expects nothing.
    const Document* expected_by(const syntax::Node& import) const;
    /// `errors` and `unmet`.
    std::vector<syntax::Diagnostic> faults() const;

    Document exported;
    /// Faults in the interfaces' text. With any, the rest is incomplete.
    std::vector<syntax::Diagnostic> errors;
    /// Exported functions that the file does not define, or that take another number of arguments.
    std::vector<syntax::Diagnostic> unmet;

private:
    void add_exports(const syntax::Source& source, const syntax::Tree& tree,
                     const syntax::InterfaceText& written);

    std::map<std::string, Export, std::less<>> exports_;
    std::unordered_map<const syntax::Node*, Document> expected_;
};

/// Why `exported` is not as `expected`, as words that follow the exporter's name. Empty if it has
/// each expected interface, with the same hash.
std::string mismatch(const Document& expected, const Document& exported);

}  // namespace caspian::interface
