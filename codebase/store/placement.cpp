#include "codebase/store/placement.hpp"

#include <algorithm>
#include <map>

#include "codebase/identity/extent.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::store {

namespace {

bool defines_function(const syntax::Statement& statement) {
    return statement.expression->kind == syntax::NodeKind::Assign &&
           std::ranges::any_of(statement.declares, [](const syntax::Variable* variable) {
               return variable->definition >= 0 &&
                      variable->value->kind == syntax::NodeKind::Function;
           });
}

/// The definitions that code names, and those that they name, each given once.
class NewlyNeeded {
public:
    explicit NewlyNeeded(const syntax::Tree& tree) : is_known_(tree.definitions.size()) {}

    std::vector<const syntax::Variable*> by(const syntax::Node& code) {
        std::vector<const syntax::Variable*> needed;
        std::vector<const syntax::Node*> waiting{&code};
        while (!waiting.empty()) {
            const syntax::Node& node = *waiting.back();
            waiting.pop_back();
            syntax::for_each_child(node,
                                   [&](const syntax::Node& child) { waiting.push_back(&child); });
            if (node.kind != syntax::NodeKind::Variable &&
                node.kind != syntax::NodeKind::VariableHandle) {
                continue;
            }
            const syntax::Variable* variable = node.as<syntax::VariableUse>().variable;
            if (variable == nullptr || variable->definition < 0) continue;
            const auto place = static_cast<std::size_t>(variable->definition);
            if (is_known_[place]) continue;
            is_known_[place] = true;
            needed.push_back(variable);
            waiting.push_back(variable->value);
        }
        return needed;
    }

private:
    std::vector<bool> is_known_;
};

}  // namespace

std::string with_definitions_placed(const std::vector<std::string>& definitions,
                                    const std::string& program, Needs needs) {
    std::string joined;
    std::vector<std::size_t> ends;
    ends.reserve(definitions.size());
    for (const std::string& definition : definitions) ends.push_back((joined += definition).size());
    const auto start = static_cast<syntax::Offset>(joined.size());
    joined += program;
    if (definitions.empty()) return joined;
    const syntax::Source source("", joined);
    const syntax::Parsed parsed = syntax::parse(source);
    if (!parsed.ok()) return joined;

    std::vector<std::size_t> places(definitions.size(), program.size());
    NewlyNeeded needed(parsed.tree);
    syntax::Offset floor = start;
    // The start of the latest line that a statement starts, or of the comments above that.
    std::size_t line = start;
    for (const syntax::Statement& statement : parsed.tree.file->body->statements) {
        if (statement.begin < start) continue;
        const syntax::Offset first = identity::comments_above(source, statement.begin, floor);
        const std::size_t before = joined.find_last_not_of(" \t", first - 1);
        if (first > start && joined[before] == '\n') line = before + 1;
        floor = statement.expression->end;
        if (needs == Needs::OnceReached && defines_function(statement)) continue;
        for (const syntax::Variable* variable : needed.by(*statement.expression)) {
            const auto end = std::ranges::upper_bound(ends, variable->declared_at);
            if (end != ends.end()) places[end - ends.begin()] = line - start;
        }
    }

    std::map<std::size_t, std::string> insertions;
    for (std::size_t at = 0; at < places.size(); ++at) insertions[places[at]] += definitions[at];
    std::string result;
    std::size_t copied = 0;
    for (const auto& [at, text] : insertions) {
        result.append(program, copied, at - copied);
        if (!result.empty() && !result.ends_with('\n')) result += '\n';
        result += text;
        copied = at;
    }
    return result.append(program, copied);
}

}  // namespace caspian::store
