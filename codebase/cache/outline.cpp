#include "codebase/cache/outline.hpp"

#include <algorithm>
#include <unordered_map>

#include "codebase/identity/encoder.hpp"
#include "codebase/identity/fingerprint.hpp"
#include "codebase/identity/graph.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::cache {

namespace {

using syntax::Node;
using syntax::NodeKind;

constexpr std::size_t most_members = 8;

std::string imported_path(const Node& import) {
    return identity::constant_text(*import.as<syntax::Unary>().operand).value_or("");
}

template <class T>
void drop_repeats(std::vector<T>& items) {
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
}

class PartReader {
public:
    explicit PartReader(const identity::Unit& unit) : unit_(unit), home_(*unit.home) {}

    Part read() && {
        part_.name = unit_.name;
        meaning_.add(unit_.shallow).add(unit_.statements_before);
        if (unit_.kind == identity::Kind::TopLevel) {
            for (const syntax::InterfaceText& written : home_.file.tree->interfaces) {
                if (written.import == nullptr) meaning_.add(written.literal->text);
            }
            for (const auto& [statement, made] : home_.statements) {
                if (made == nullptr) {
                    waiting_.push_back(statement);
                } else {
                    use(statement->as<syntax::Assign>().target->as<syntax::VariableUse>());
                }
            }
        } else if (identity::imports_file(*unit_.node)) {
            part_.is_module = true;
            part_.links.push_back({imported_path(*unit_.node), {}, false});
        } else {
            waiting_.push_back(unit_.node);
        }
        while (!waiting_.empty()) {
            const Node& node = *waiting_.back();
            waiting_.pop_back();
            visit(node);
        }
        const identity::Fingerprint fingerprint = identity::own_fingerprint(unit_);
        part_.meaning = meaning_.finish();
        part_.parameters = parameters_.finish();
        part_.wording = fingerprint.names;
        part_.positions = fingerprint.positions;
        drop_repeats(part_.links);
        // By name, so that moving a definition does not change the order of a walk.
        drop_repeats(part_.uses);
        std::ranges::sort(part_.uses, {}, [&](std::uint32_t place) -> const std::string& {
            return home_.definitions[place - 1]->name;
        });
        return std::move(part_);
    }

private:
    void use(const syntax::VariableUse& node) {
        if (node.variable == nullptr || node.variable->definition < 0) return;
        part_.uses.push_back(static_cast<std::uint32_t>(node.variable->definition) + 1);
    }

    /// The import of a file that `node` is, or that the variable `node` always holds.
    const Node* import_behind(const Node& node) const {
        if (node.kind != NodeKind::Variable && node.kind != NodeKind::VariableHandle) {
            return identity::imports_file(node) ? &node : nullptr;
        }
        const syntax::Variable* variable = node.as<syntax::VariableUse>().variable;
        if (variable == nullptr) return nullptr;
        if (const auto local = modules_.find(variable); local != modules_.end())
            return local->second;
        if (variable->definition < 0) return nullptr;
        const Node* value = home_.definitions[static_cast<std::size_t>(variable->definition)]->node;
        return identity::imports_file(*value) ? value : nullptr;
    }

    /// Finds each `$lib = %('./lib.casp')` whose value goes nowhere but into that local.
    void find_local_modules(const syntax::Body& body) {
        for (std::size_t at = 0; at + 1 < body.statements.size(); ++at) {
            const Node& statement = *body.statements[at].expression;
            if (statement.kind != NodeKind::Assign) continue;
            const auto& assign = statement.as<syntax::Assign>();
            if (!assign.declares || !identity::imports_file(*assign.value)) continue;
            const syntax::Variable* variable = assign.target->as<syntax::VariableUse>().variable;
            if (variable->reassigned || variable->has_handle) continue;
            modules_.emplace(variable, assign.value);
        }
    }

    void arguments(const syntax::Call& call) {
        for (const syntax::Item& item : call.arguments) {
            if (item.kind == syntax::Item::Kind::Keyed ||
                item.kind == syntax::Item::Kind::KeyedSpread) {
                part_.traits |= Part::PassesNames;
            }
            waiting_.push_back(item.value);
        }
        waiting_.insert(waiting_.end(), call.blocks.begin(), call.blocks.end());
    }

    void chain(const Node& outermost) {
        std::vector<const syntax::Call*> calls;
        const Node* base = &outermost;
        for (; base->kind == NodeKind::Send; base = calls.back()->receiver) {
            calls.push_back(&base->as<syntax::Call>());
            if (calls.back()->name == "stack") part_.traits |= Part::ReadsStack;
            arguments(*calls.back());
        }
        const Node* import = import_behind(*base);
        if (import == nullptr || base->kind == NodeKind::VariableHandle) {
            return waiting_.push_back(base);
        }
        if (base->kind == NodeKind::Variable) use(base->as<syntax::VariableUse>());
        Link& link = part_.links.emplace_back(Link{imported_path(*import), {}, true});
        for (; !calls.empty() && link.members.size() < most_members; calls.pop_back()) {
            link.members.push_back(calls.back()->name);
            if (!calls.back()->arguments.empty() || !calls.back()->blocks.empty()) break;
        }
    }

    void assignment(const syntax::Assign& node) {
        if (node.declares && modules_.contains(node.target->as<syntax::VariableUse>().variable)) {
            return part_.links.push_back({imported_path(*node.value), {}, false});
        }
        waiting_.push_back(node.value);
        if (node.target->kind != NodeKind::Send) return waiting_.push_back(node.target);
        // A setter picks no definition.
        const auto& setter = node.target->as<syntax::Call>();
        if (setter.name == "stack") part_.traits |= Part::ReadsStack;
        waiting_.push_back(setter.receiver);
        arguments(setter);
    }

    void visit(const Node& node) {
        if (const Node* import = import_behind(node)) {
            part_.links.push_back({imported_path(*import), {}, true});
        } else if (node.kind == NodeKind::Import) {
            part_.traits |= Part::Outside;
        }
        switch (node.kind) {
            case NodeKind::Variable:
            case NodeKind::VariableHandle: return use(node.as<syntax::VariableUse>());
            case NodeKind::Send: return chain(node);
            case NodeKind::Assign: return assignment(node.as<syntax::Assign>());
            case NodeKind::Invoke:
                waiting_.push_back(node.as<syntax::Call>().receiver);
                [[fallthrough]];
            case NodeKind::Command:
            case NodeKind::Super:
            case NodeKind::Yield: return arguments(node.as<syntax::Call>());
            case NodeKind::Global: {
                const std::string& name = node.as<syntax::Text>().text;
                if (name == "fs" || name == "env" || name == "now") part_.traits |= Part::Outside;
                return;
            }
            case NodeKind::Catch: part_.traits |= Part::Catches; break;
            case NodeKind::Class: meaning_.add(node.as<syntax::Class>().name); break;
            case NodeKind::Function: {
                const auto& function = node.as<syntax::Function>();
                meaning_.add(function.name);
                for (const syntax::Parameter& parameter : function.parameters) {
                    parameters_.add(parameter.variable->name);
                }
                find_local_modules(*function.body);
                break;
            }
            default: break;
        }
        syntax::for_each_child(node, [&](const Node& child) { waiting_.push_back(&child); });
    }

    const identity::Unit& unit_;
    const identity::FileUnits& home_;
    Part part_;
    identity::Digest meaning_;
    identity::Digest parameters_;
    std::vector<const Node*> waiting_;
    std::unordered_map<const syntax::Variable*, const Node*> modules_;
};

}  // namespace

Outline outline_of(std::string text) {
    const syntax::Source source("", std::move(text));
    const syntax::Parsed parsed = syntax::parse(source);
    Outline outline;
    if (!parsed.ok()) return outline;
    identity::Graph graph({});
    const identity::FileUnits& units = graph.units_of({&source, &parsed.tree});
    if (!units.interfaces.faults().empty()) return outline;
    const auto add = [&](identity::Unit& unit) {
        identity::Encoder::encode(graph, unit);
        outline.parts.push_back(PartReader(unit).read());
    };
    outline.parts.reserve(units.definitions.size() + 1);
    add(*units.top_level);
    for (identity::Unit* definition : units.definitions) add(*definition);
    return outline;
}

}  // namespace caspian::cache
