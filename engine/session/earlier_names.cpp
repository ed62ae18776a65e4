// Which of the session's variables an input is parsed with. Giving it only those that it names
// keeps its cost, and its record in a snapshot, from growing with the session.
#include <set>

#include "engine/session/session.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::vm {

namespace {

void add_if_known(Machine& machine, std::string_view name, syntax::EarlierNames& names) {
    const gc::Cell* cell = machine.session->find(machine.name(name));
    if (cell == nullptr) return;
    const bool is_definition = SessionVariables::is_definition(*cell);
    (is_definition ? names.definitions : names.variables).emplace_back(name);
}

}  // namespace

/// A name in a string or comment is taken too, which does no harm.
syntax::EarlierNames Session::earlier_names(const std::string& text) const {
    std::set<std::string_view> named;
    for (std::size_t at = text.find_first_of("$&"); at != std::string::npos;
         at = text.find_first_of("$&", at + 1)) {
        const std::string_view rest = std::string_view(text).substr(at + 1);
        named.insert(rest.substr(0, syntax::name_length(rest)));
    }
    syntax::EarlierNames names;
    for (const std::string_view name : named) add_if_known(machine_, name, names);
    return names;
}

/// So that the message for a misspelt name can suggest the right one.
void Session::add_near_misses(const std::string& text, syntax::EarlierNames& names) const {
    constexpr std::size_t most_sought = 8;
    const syntax::Source source("", text);
    const syntax::Parsed parsed = syntax::parse(source, &names);
    std::set<std::string_view> unknown;
    for (const auto& node : parsed.tree.nodes) {
        if (node->kind != syntax::NodeKind::Variable || unknown.size() == most_sought) continue;
        const auto& use = node->as<syntax::VariableUse>();
        if (!use.problem.empty() && machine_.session->find(machine_.name(use.name)) == nullptr) {
            unknown.insert(use.name);
        }
    }
    if (unknown.empty()) return;
    const std::vector<std::string> known = variable_names();
    const std::vector<std::string_view> candidates(known.begin(), known.end());
    std::set<std::string> taken(names.variables.begin(), names.variables.end());
    taken.insert(names.definitions.begin(), names.definitions.end());
    for (const std::string_view name : unknown) {
        const std::optional<std::string> nearest = syntax::nearest_name(name, candidates);
        if (nearest && taken.insert(*nearest).second) add_if_known(machine_, *nearest, names);
    }
}

}  // namespace caspian::vm
