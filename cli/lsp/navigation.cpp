#include "cli/lsp/navigation.hpp"

#include <algorithm>
#include <unordered_set>

#include "engine/syntax/characters.hpp"

namespace caspian::cli::lsp {

namespace {

using syntax::NodeKind;
using vm::Builtin;

constexpr int deepest_evaluation = 32;

}  // namespace

bool answers_sends(const Mention& mention) {
    return mention.kind == Mention::Kind::Method ||
           (mention.field != nullptr && (mention.field->get || mention.field->set));
}

std::optional<Known> Navigator::evaluate_variable(const Document& document,
                                                  const syntax::Variable* variable, int depth) {
    if (variable == nullptr || variable->reassigned) return std::nullopt;
    const syntax::Node* value = document.value_of(*variable);
    if (value == nullptr) return std::nullopt;
    return evaluate(document, *value, document.declaration_of(*variable)->owner, depth);
}

std::optional<Known> Navigator::evaluate(const Document& document, const syntax::Node& node,
                                         const syntax::Class* owner, int depth) {
    if (++depth > deepest_evaluation) return std::nullopt;
    switch (node.kind) {
        case NodeKind::Integer:
        case NodeKind::Float: return Known{Builtin::Number};
        case NodeKind::String:
        case NodeKind::Interpolation: return Known{Builtin::String};
        case NodeKind::Pattern: return Known{Builtin::Pattern};
        case NodeKind::Array: return Known{Builtin::Array};
        case NodeKind::Hash: return Known{Builtin::Hash};
        case NodeKind::Function: return Known{Builtin::Function};
        case NodeKind::VariableHandle: return Known{Builtin::VariableHandle};
        case NodeKind::Global: {
            const std::string& name = node.as<syntax::Text>().text;
            if (name == "argv") return Known{Builtin::Array};
            if (name == "now") return Known{Builtin::Number};
            if (name == "bucket" || name == "platter") return Known{Builtin::Hash};
            const std::optional<Builtin> type = vm::builtin_named(name);
            if (!type || (!vm::is_global(*type) && type != Builtin::Call)) return std::nullopt;
            return Known{*type};
        }
        case NodeKind::Self:
            if (owner == nullptr) return std::nullopt;
            return Known{Builtin::Object, &document, owner};
        case NodeKind::Class: {
            const auto& written = node.as<syntax::Class>();
            return Known{written.is_instance ? Builtin::Object : Builtin::Class, &document,
                         &written};
        }
        case NodeKind::Import: {
            const Document* module = project_.imported(document, node);
            if (module == nullptr) return std::nullopt;
            return Known{Builtin::Module, module};
        }
        case NodeKind::NullChain:
        case NodeKind::NullGuard:
            return evaluate(document, *node.as<syntax::Unary>().operand, owner, depth);
        case NodeKind::Variable:
            return evaluate_variable(document, node.as<syntax::VariableUse>().variable, depth);
        case NodeKind::Send: break;
        default: return std::nullopt;
    }
    const auto& call = node.as<syntax::Call>();
    if (call.name == "object" || call.name == "obj") return Known{Builtin::Identity};
    if (call.name == "bitwise") return Known{Builtin::Bitwise};
    const std::optional<Known> receiver = evaluate(document, *call.receiver, owner, depth);
    if (!receiver) return std::nullopt;
    if (receiver->type == Builtin::Class && call.name == "new") {
        return Known{Builtin::Object, receiver->document, receiver->written};
    }
    if (receiver->type != Builtin::Module) return std::nullopt;
    const Mention* member = receiver->document->definition_named(call.name);
    // A function is called, and may give anything.
    if (member == nullptr ||
        receiver->document->value_of(*member->variable)->kind == NodeKind::Function) {
        return std::nullopt;
    }
    return evaluate_variable(*receiver->document, member->variable, depth);
}

std::optional<Known> Navigator::receiver_of(Place send) {
    return evaluate(*send.document, *send.mention->node->as<syntax::Call>().receiver,
                    send.mention->owner, 0);
}

std::vector<Known> Navigator::lineage_of(const Known& known) {
    std::vector<Known> lineage;
    std::unordered_set<const syntax::Class*> seen{nullptr};
    for (std::vector<Known> waiting{known}; !waiting.empty();) {
        const Known next = waiting.back();
        waiting.pop_back();
        if (!seen.insert(next.written).second) continue;
        lineage.push_back(next);
        const auto& parents = next.written->parents;
        for (auto parent = parents.rbegin(); parent != parents.rend(); ++parent) {
            if (const auto found = evaluate(*next.document, **parent, nullptr, 0))
                waiting.push_back(*found);
        }
    }
    return lineage;
}

const std::vector<const Document*>& Navigator::neighbours_of(const Document& document) {
    std::vector<const Document*>& found = neighbours_[&document];
    if (found.empty()) {
        found = project_.imports_of(document);
        found.insert(found.begin(), &document);
    }
    return found;
}

/// The methods and fields of that name, in any class.
const std::vector<Place>& Navigator::members_in(const Document& document, std::string_view name) {
    const auto [entry, is_new] = members_.try_emplace({&document, name});
    if (!is_new) return entry->second;
    for (const Mention* mention : document.mentions_of(name)) {
        if (mention->declares && mention->kind != Mention::Kind::Variable) {
            entry->second.push_back({&document, mention});
        }
    }
    return entry->second;
}

/// A method is the nearest class's. A field is shared with the parents, so it is the furthest's.
std::vector<Place> Navigator::members_named(const Known& instance, std::string_view name,
                                            bool is_send) {
    std::vector<Known> lineage = lineage_of(instance);
    if (!is_send) std::ranges::reverse(lineage);
    std::vector<Place> found;
    for (const Known& ancestor : lineage) {
        for (const Place& member : members_in(*ancestor.document, name)) {
            const Mention& mention = *member.mention;
            const bool fits =
                is_send ? answers_sends(mention) : mention.kind == Mention::Kind::Field;
            if (fits && mention.owner == ancestor.written) found.push_back(member);
        }
        if (!found.empty()) break;
    }
    return found;
}

std::vector<Place> Navigator::declarations_of_send(Place send) {
    const std::string_view name = send.mention->name;
    const std::optional<Known> receiver = receiver_of(send);
    if (receiver && receiver->type == Builtin::Module) {
        const Mention* member = receiver->document->definition_named(name);
        if (member == nullptr) return {};
        return {{receiver->document, member}};
    }
    if (receiver && receiver->type == Builtin::Class) {
        return name == "new" ? members_named(*receiver, "init", true) : std::vector<Place>();
    }
    if (receiver && receiver->written == nullptr) return {};
    // A subclass, a platter or the shadow may have what the class lacks.
    std::vector<Place> found =
        receiver ? members_named(*receiver, name, true) : std::vector<Place>();
    // Operators are too common to guess at.
    if (!found.empty() || syntax::operator_name_length(name) > 0) return found;
    for (const Document* document : neighbours_of(*send.document)) {
        for (const Place& member : members_in(*document, name)) {
            if (answers_sends(*member.mention)) found.push_back(member);
        }
    }
    return found;
}

std::vector<Place> Navigator::declarations_of(Place place) {
    const Document& document = *place.document;
    const Mention& mention = *place.mention;
    switch (mention.kind) {
        case Mention::Kind::Variable: {
            const Mention* declared =
                mention.variable != nullptr ? document.declaration_of(*mention.variable) : nullptr;
            if (declared == nullptr) return {};
            return {{&document, declared}};
        }
        case Mention::Kind::Send: return declarations_of_send(place);
        case Mention::Kind::Method: return {place};
        case Mention::Kind::Field:
            if (mention.field != nullptr) return {place};
            return members_named({Builtin::Object, &document, mention.owner}, mention.name, false);
        case Mention::Kind::Import: {
            const Document* module = project_.imported(document, *mention.node);
            if (module == nullptr) return {};
            return {{module, nullptr}};
        }
        default: return {};
    }
}

std::vector<Place> Navigator::references_to(Place place) {
    const std::vector<Place> targets = declarations_of(place);
    if (targets.empty()) return {};
    const Mention* first = targets.front().mention;
    const bool is_local =
        first != nullptr && first->variable != nullptr && first->variable->definition < 0;
    std::vector<Place> found;
    const auto consider = [&](Place candidate) {
        const std::vector<Place> meant = declarations_of(candidate);
        if (std::ranges::find_first_of(meant, targets) == meant.end()) return;
        // Each branch of an `if ... as $k` has a variable of its own, written once.
        if (!found.empty() && found.back().document == candidate.document &&
            found.back().mention->start == candidate.mention->start)
            return;
        found.push_back(candidate);
    };
    for (const Document* document : is_local ? std::vector{place.document} : project_.all()) {
        if (first == nullptr) {
            for (const Mention& mention : document->mentions) {
                if (mention.kind == Mention::Kind::Import) consider({document, &mention});
            }
            continue;
        }
        for (const Mention* mention : document->mentions_of(first->name))
            consider({document, mention});
        if (first->name != "init") continue;
        for (const Mention* mention : document->mentions_of("new")) consider({document, mention});
    }
    return found;
}

}  // namespace caspian::cli::lsp
