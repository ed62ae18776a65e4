#include "codebase/swap/live_code.hpp"

#include <algorithm>

#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Record;
using vm::Value;

namespace {

/// Null unless the node names a definition.
const syntax::Variable* definition_used(const syntax::Node& node) {
    if (node.kind != NodeKind::Variable && node.kind != NodeKind::VariableHandle) return nullptr;
    const syntax::Variable* variable = node.as<syntax::VariableUse>().variable;
    return variable != nullptr && variable->definition >= 0 ? variable : nullptr;
}

}  // namespace

Definition definition_around(const vm::Routine& routine) {
    if (routine.function.parent == nullptr) return {};
    const auto& definitions = routine.module.tree.definitions;
    const auto found = std::ranges::upper_bound(
        definitions, routine.function.anchor, {},
        [](const syntax::Variable* definition) { return definition->value->end; });
    if (found == definitions.end() || (*found)->value->begin > routine.function.anchor) return {};
    return {&routine.module, static_cast<std::size_t>(found - definitions.begin())};
}

LiveCode::LiveCode(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
                   const std::vector<vm::Object*>& objects)
    : plan_(plan), replacements_(replacements) {
    for (const Change& change : plan.changes) {
        if (change.old_name != change.name) class_names_[change.old_name];
    }
    add_frames(machine);
    for (vm::Object* object : objects) {
        const Record* function = vm::as_function(Value::of(object));
        if (function == nullptr) continue;
        const vm::Routine& routine = vm::routine_of(*function);
        const Definition around = definition_around(routine);
        const Match* match = around ? plan.match_of(around.entry()) : nullptr;
        // A definition and its methods go with the swap, but not the closures that they have made.
        const bool goes = match != nullptr && routine.function.parent->parent == nullptr;
        if (!goes) add_range(routine.module, routine.function);
    }
    // The new top level does not run now, but it must not be left broken.
    for (const Version& version : plan.versions) index(*version.fresh, {{0, UINT32_MAX}});
    for (const auto& module : machine.modules) {
        if (const auto found = ranges_.find(module.get()); found != ranges_.end()) {
            index(*module, std::move(found->second));
        }
    }
    find_passed_files(machine, objects);
}

void LiveCode::find_passed_files(vm::Machine& machine, const std::vector<vm::Object*>& objects) {
    for (const Use& use : imports_) {
        if (receivers_.contains(use.node)) continue;
        passed_files_.insert(replacements_.module_of(*use.module, *use.node));
    }
    std::unordered_set<const vm::Object*> defined;
    for (const vm::Reference* entry : vm::function_table(machine)) {
        if (entry->value.is_object()) defined.insert(entry->value.as_object());
    }
    for (const vm::Object* object : objects) {
        const Record* file = vm::as_record(Value::of(object), vm::Builtin::Module);
        if (file == nullptr || (defined.contains(file) && file->roots == 1 && !file->has_holders()))
            continue;
        passed_files_.insert(&plan_.after(*static_cast<vm::Module*>(file->data)));
    }
}

bool LiveCode::is_old(const Use& use) const {
    return std::ranges::count(plan_.versions, use.module, &Version::fresh) == 0;
}

void LiveCode::add_range(vm::Module& module, const syntax::Node& node) {
    ranges_[&module].push_back({node.begin, node.end});
}

void LiveCode::add_frames(vm::Machine& machine) {
    for (const vm::Activation& activation : vm::activations(machine)) {
        if (activation.site == nullptr) continue;
        const vm::Routine& routine = *activation.frame->code->routine;
        if (routine.function.parent != nullptr) {
            add_range(routine.module, routine.function);
            continue;
        }
        for (const syntax::Statement& statement : routine.function.body->statements) {
            const syntax::Node& node = *statement.expression;
            if (node.end < activation.site->at) continue;
            const syntax::Variable* made =
                statement.declares.empty() ? nullptr : statement.declares.front();
            const bool is_superseded =
                made != nullptr && made->definition >= 0 &&
                plan_.match_of(*routine.module.definitions[made->definition]) != nullptr;
            if (!is_superseded) add_range(routine.module, node);
        }
    }
}

void LiveCode::index(vm::Module& module, std::vector<Range> ranges) {
    std::ranges::sort(ranges, {}, &Range::begin);
    for (std::size_t at = 1; at < ranges.size(); ++at) {
        ranges[at].end = std::max(ranges[at].end, ranges[at - 1].end);
    }
    for (const auto& node : module.tree.nodes) {
        const auto after = std::ranges::upper_bound(ranges, node->anchor, {}, &Range::begin);
        if (after != ranges.begin() && node->anchor < after[-1].end) index_node(module, *node);
    }
}

void LiveCode::index_node(vm::Module& module, const syntax::Node& node) {
    if (node.kind == NodeKind::Send) {
        selectors_[node.as<syntax::Call>().name].push_back({&module, &node});
        receivers_.insert(node.as<syntax::Call>().receiver);
    } else if (node.kind == NodeKind::Invoke) {
        if (definition_used(*node.as<syntax::Call>().receiver) == nullptr) {
            selectors_["call"].push_back({&module, &node});
        }
    } else if (node.kind == NodeKind::String) {
        const auto found = class_names_.find(node.as<syntax::Text>().text);
        if (found != class_names_.end() && is_old({&module, &node}))
            found->second = {&module, &node};
    } else if (node.kind == NodeKind::Assign) {
        const auto& assign = node.as<syntax::Assign>();
        if (definition_used(*assign.target) != nullptr)
            receivers_.insert({assign.target, assign.value});
        if (assign.mode == syntax::Assign::Mode::Operator) {
            selectors_[assign.op].push_back({&module, &node});
        }
        if (assign.target->kind == NodeKind::Send) {
            selectors_[assign.target->as<syntax::Call>().name + "="].push_back(
                {&module, assign.target});
        }
    } else if (node.kind == NodeKind::Variable || node.kind == NodeKind::VariableHandle) {
        const auto& use = node.as<syntax::VariableUse>();
        if (use.binding == syntax::VariableUse::Binding::Unknown) {
            unknown_names_[use.name].push_back({&module, &node});
        } else if (const syntax::Variable* definition = definition_used(node)) {
            if (definition->value->kind == NodeKind::Import) imports_.push_back({&module, &node});
            if (is_old({&module, &node})) {
                entries_.try_emplace(module.definitions[definition->definition].get(),
                                     Use{&module, &node});
            }
        }
    } else if (node.kind == NodeKind::Import) {
        imports_.push_back({&module, &node});
    }
}

std::string LiveCode::place_of(const Use& use) {
    const syntax::Source& source = use.module->source;
    return source.path() + ":" + std::to_string(source.line_of(use.node->anchor));
}

std::string LiveCode::use_of(const Match& removed) const {
    const vm::Module& file = plan_.after(*removed.old.module);
    if (const auto found = unknown_names_.find(removed.old.name()); found != unknown_names_.end()) {
        for (const Use& use : found->second) {
            if (use.module == &file) return place_of(use);
        }
    }
    if (const auto found = entries_.find(&removed.old.entry()); found != entries_.end()) {
        return place_of(found->second) + " in code that is still running";
    }
    // Old code may know it by a name that it had before.
    for (const vm::Module* version = removed.old.module; version != nullptr;
         version = version->predecessor) {
        for (std::size_t at = 0; at < version->definitions.size(); ++at) {
            if (version->definitions[at].get() != &removed.old.entry()) continue;
            std::string use = use_of_member(file, version->tree.definitions[at]->name,
                                            version != removed.old.module);
            if (!use.empty()) return use;
        }
    }
    return {};
}

std::string LiveCode::use_of_member(const vm::Module& file, const std::string& name,
                                    bool in_old_code) const {
    const auto found = selectors_.find(name);
    if (found == selectors_.end()) return {};
    for (const Use& use : found->second) {
        if (use.node->kind != NodeKind::Send || (in_old_code && !is_old(use))) continue;
        const syntax::Node& receiver = *use.node->as<syntax::Call>().receiver;
        const vm::Module* known = replacements_.module_of(*use.module, receiver);
        const bool could_be = known == nullptr && passed_files_.contains(&file) &&
                              receiver.kind != NodeKind::Self &&
                              definition_used(receiver) == nullptr;
        if (known == &file || could_be) return place_of(use);
    }
    return {};
}

std::map<std::string, std::string> LiveCode::members_used(const vm::Module& file) const {
    std::map<std::string, std::string> members;
    for (const auto& [name, uses] : selectors_) {
        const auto found = std::ranges::find_if(uses, [&](const Use& use) {
            return use.node->kind == NodeKind::Send &&
                   replacements_.module_of(*use.module, *use.node->as<syntax::Call>().receiver) ==
                       &file;
        });
        if (found != uses.end()) members[name] = place_of(*found);
    }
    return members;
}

std::string LiveCode::class_name_in_old_code(const std::string& name) const {
    const std::optional<Use>& use = class_names_.at(name);
    return use ? place_of(*use) : "";
}

std::string LiveCode::construction_of(const Record& klass,
                                      const std::function<bool(const syntax::Call&)>& test) const {
    const auto found = selectors_.find("new");
    if (found == selectors_.end()) return {};
    for (const Use& use : found->second) {
        if (use.node->kind != NodeKind::Send) continue;
        const auto& call = use.node->as<syntax::Call>();
        const vm::Value made = replacements_.evaluate(*use.module, *call.receiver);
        if (vm::as_record(made, vm::Builtin::Class) == &klass && test(call)) return place_of(use);
    }
    return {};
}

std::string LiveCode::call_of(const std::string& selector, bool but_to_self) const {
    const auto found = selectors_.find(selector);
    if (found == selectors_.end()) return {};
    for (const Use& use : found->second) {
        const bool is_to_self = use.node->kind == NodeKind::Send &&
                                use.node->as<syntax::Call>().receiver->kind == NodeKind::Self;
        if (!is_to_self || !but_to_self) return place_of(use);
    }
    return {};
}

}  // namespace caspian::swap
