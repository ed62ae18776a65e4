// The variables in scope as the resolver goes through the text.
#pragma once

#include <cstddef>
#include <deque>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

/// A variable's place among the scopes. It outlives its scope, for the sake of messages.
struct Declaration {
    Variable* variable = nullptr;
    /// The declaration of the same name that it hides.
    Declaration* hidden = nullptr;
    /// The declaration, of any name, that was innermost when this one was made.
    Declaration* previous = nullptr;
    /// The innermost sealed function around it, or the file. No other sealed code sees it.
    const Function* seal = nullptr;
    /// Null for a variable of an earlier input.
    const Body* body = nullptr;
    /// The right side of the assignment that declares it is still being resolved.
    bool is_pending = false;
    /// That assignment, if it is a top-level statement that binds a function, class or import.
    const Assign* defines = nullptr;
    /// It has a `$$` handle that could rebind it.
    bool escapes = false;
};

class Scopes {
public:
    /// The innermost declaration; also the mark that `close` returns to.
    Declaration* innermost() const { return innermost_; }
    void close(const Declaration* mark);

    Declaration& declare(Variable& variable, const Function& seal, const Body* body);

    /// The innermost declaration of `name` whose scope is open, whether or not a seal hides it.
    Declaration* find(std::string_view name) const { return lookup(name).open; }
    /// The last declaration of `name`, whether or not its scope has ended.
    const Declaration* latest(std::string_view name) const { return lookup(name).latest; }

private:
    struct Name {
        Declaration* open = nullptr;
        Declaration* latest = nullptr;
    };

    Name lookup(std::string_view name) const;

    std::deque<Declaration> declarations_;
    std::unordered_map<std::string_view, Name> names_;
    Declaration* innermost_ = nullptr;
};

}  // namespace caspian::syntax
