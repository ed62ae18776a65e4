// The names of a document while it is read. A type may be used before it is declared, so each use
// gets a placeholder, and `resolve` then points past them all.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/interface/read.hpp"
#include "engine/interface/scanner.hpp"

namespace caspian::interface {

class Names {
public:
    /// 0 is the top level; an interface's is its place in `Document::interfaces`, plus one.
    using Scope = std::size_t;

    explicit Names(Reading& reading) : document_(reading.document), errors_(reading.errors) {}

    Scope declare_interface(const Word& name);
    /// Makes `name` stand for `type` in the scope, without adding a binding to the document.
    void declare(Scope scope, const Word& name, TypeId type);
    /// A placeholder for a name of the scope, or else of the top level.
    TypeId use(Scope scope, const Word& name);
    /// A placeholder for a name of another interface.
    TypeId use_from(const Word& interface, const Word& name);
    bool is_placeholder(TypeId type) const { return uses_.contains(type); }

    void resolve();
    /// Notes a fault that reading can go on from.
    void report(std::uint32_t at, std::string message);

private:
    struct Use {
        Word name;
        Scope scope = 0;
        std::optional<Word> from{};
        TypeId target = no_type;
        bool is_followed = false;
    };
    using Table = std::unordered_map<std::string_view, TypeId>;

    TypeId add_use(const Use& use);
    bool is_function(TypeId type) const;
    TypeId look_up(const Use& use);
    void report_unknown(const Use& use, Scope scope);
    TypeId follow(TypeId type);

    Document& document_;
    std::vector<syntax::Diagnostic>& errors_;
    std::vector<Table> scopes_{1};
    std::unordered_map<std::string_view, Scope> interfaces_;
    std::unordered_map<TypeId, Use> uses_;
};

}  // namespace caspian::interface
