// Seeded edits to a program's text, of which it is known whether they change its meaning.
#pragma once

#include <cstdint>
#include <string>

#include "codebase/identity/definition.hpp"

namespace caspian::tests {

struct Edit {
    syntax::Offset begin = 0;
    syntax::Offset end = 0;
    std::string text;

    std::string applied_to(std::string source) const {
        source.replace(begin, end - begin, text);
        return source;
    }
};

/// With other names, comments, layout and spellings.
std::string respelled(identity::File file, std::uint64_t seed);

/// One change to a literal, selector, operator, variable or the order of statements.
Edit meaningful_edit(identity::File file, std::uint64_t seed);

}  // namespace caspian::tests
