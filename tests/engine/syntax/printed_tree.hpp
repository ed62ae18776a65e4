// Trees and diagnostics as text, for tests to compare.
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "engine/syntax/parse.hpp"

namespace caspian::syntax {

/// A source and what it should give.
struct Case {
    const char* source;
    const char* expected;
};

/// The file's statements as S-expressions, separated by `; `; or its errors, if it has any.
std::string printed(const std::string& text);
/// The same with each variable's binding: `$v:3` is declared on line 3, `$v:def` a definition,
/// `$v:own` the function itself, and `$v:?` unknown.
std::string printed_with_bindings(const std::string& text);
/// Expects `show` of each source to be as expected.
void expect_each(std::string (*show)(const std::string&), std::initializer_list<Case> cases);
/// One `line:column: message` for each, separated by newlines.
std::string listed(const Source& source, const std::vector<Diagnostic>& diagnostics);
/// Every node that can be reached from the file, parents first.
std::vector<const Node*> reachable_nodes(const Tree& tree);
/// The text of every program in examples/ and bench/.
std::vector<Source> sample_programs();

}  // namespace caspian::syntax
