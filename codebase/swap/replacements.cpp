// What must be made, and in which order. making.cpp makes it.
#include "codebase/swap/replacements.hpp"

#include <algorithm>

#include "engine/vm/classes.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Record;
using vm::Value;

Replacements::Replacements(vm::Machine& machine, const Plan& plan,
                           const std::vector<vm::Object*>& objects, const Imported& imported)
    : machine_(machine), plan_(plan), imported_(imported) {
    for (const Match& match : plan.matches) {
        const bool is_class = match.fresh && match.old && match.old.node().kind == NodeKind::Class;
        if (is_class && match.old.entry().value.is_object()) {
            owners_[match.old.entry().value.as_object()] = match.fresh;
        }
    }
    for (const Match& match : plan.matches) {
        if (match.fresh && (match.is_changed || !match.fresh.entry().value.is_unbound())) {
            make_with_needs({match.fresh});
        }
    }
    std::vector<Record*> classes;
    for (vm::Object* object : objects) {
        if (Record* klass = vm::as_record(Value::of(object), vm::Builtin::Class)) {
            classes.push_back(klass);
        }
    }
    std::ranges::sort(classes, {}, &Record::id);
    for (Record* klass : classes) {
        if (const std::optional<Job> job = job_for(*klass)) make_with_needs(*job);
    }
    if (!plan.changes.empty() && imports.empty() && refusals.empty()) make_what_is_ahead();
}

/// New code may call definitions that the top level has yet to reach. One that is unchanged and
/// cannot be made without running something is left to the top level.
void Replacements::make_what_is_ahead() {
    for (const Match& match : plan_.matches) {
        if (match.fresh && match.fresh.entry().value.is_unbound()) make_with_needs({match.fresh});
    }
    vm::Module& main = plan_.after(*machine_.modules.front());
    for (std::size_t index = 0; index < main.definitions.size(); ++index) {
        if (main.definitions[index]->value.is_unbound()) make_with_needs({{&main, index}});
    }
    imports.clear();
    refusals.clear();
}

Replacements::~Replacements() {
    for (const Record* record : records) machine_.heap.references.release(Value::of(record));
}

const void* Replacements::Job::key() const {
    return heir != nullptr ? static_cast<const void*>(heir) : &definition.entry();
}

Record* Replacements::successor(const vm::Object* old) const {
    const auto found = successors_.find(old);
    return found == successors_.end() ? nullptr : found->second;
}

Definition Replacements::latest(Definition definition) const {
    const Match* match = plan_.match_of(definition.entry());
    return match != nullptr && match->fresh ? match->fresh : definition;
}

Definition Replacements::definition_named(vm::Module& module, const syntax::Node& node) const {
    // Sends chain to the left without a limit, so this recurses on a bounded number of them.
    constexpr int longest_chain = 16;
    if (node.kind == NodeKind::Variable) {
        const syntax::Variable* variable = node.as<syntax::VariableUse>().variable;
        if (variable == nullptr || variable->definition < 0) return {};
        return latest({&module, static_cast<std::size_t>(variable->definition)});
    }
    int length = 0;
    for (const syntax::Node* link = &node; link->kind == NodeKind::Send;
         link = link->as<syntax::Call>().receiver) {
        if (++length > longest_chain || !link->as<syntax::Call>().arguments.empty()) return {};
    }
    if (length == 0) return {};
    const auto& member = node.as<syntax::Call>();
    vm::Module* file = module_of(module, *member.receiver);
    if (file == nullptr) return {};
    for (vm::Module* version : {file, &file->latest(), file->predecessor}) {
        const auto index =
            version != nullptr ? version->find_definition(member.name) : std::nullopt;
        // `$lib.f` calls a function, and what that gives is not known.
        if (index && Definition{version, *index}.node().kind != NodeKind::Function) {
            return latest({version, *index});
        }
    }
    return {};
}

vm::Module* Replacements::module_of(vm::Module& module, const syntax::Node& node) const {
    vm::Module* importer = &module;
    const syntax::Node* import = &node;
    if (const Definition named = definition_named(module, node)) {
        if (const Record* loaded = vm::as_record(value_of(named), vm::Builtin::Module)) {
            return &plan_.after(*static_cast<vm::Module*>(loaded->data));
        }
        importer = named.module;
        import = &named.node();
    }
    if (import->kind != NodeKind::Import) return nullptr;
    const syntax::Node& path = *import->as<syntax::Unary>().operand;
    if (path.kind != NodeKind::String) return nullptr;
    vm::Module* loaded = plan_.imported(*importer, path.as<syntax::Text>().text);
    return loaded != nullptr ? &plan_.after(*loaded) : nullptr;
}

Value Replacements::value_of(Definition definition) const {
    const vm::Reference* entry = &definition.entry();
    if (const auto found = made_.find(entry); found != made_.end()) return found->second;
    if (const auto found = imported_.find(entry); found != imported_.end()) return found->second;
    if (must_make(definition)) return Value::unbound();
    const Record* heir = entry->value.is_object() ? successor(entry->value.as_object()) : nullptr;
    return heir != nullptr ? Value::of(heir) : entry->value;
}

Value Replacements::evaluate(vm::Module& module, const syntax::Node& node) const {
    if (node.kind == NodeKind::String) {
        return Value::of(&machine_.name(node.as<syntax::Text>().text));
    }
    const Definition named = definition_named(module, node);
    return named ? value_of(named) : Value::unbound();
}

/// An unchanged function or class is made again too, so that nothing keeps the old file alive.
bool Replacements::must_make(Definition definition) const {
    if (definition.entry().value.is_unbound()) return true;
    const Match* match = plan_.match_of(definition.entry());
    if (match == nullptr || !match->fresh) return false;
    return match->is_changed || definition.node().kind != NodeKind::Import;
}

std::optional<Replacements::Job> Replacements::job_for(Record& klass) const {
    if (const auto found = owners_.find(&klass); found != owners_.end()) return Job{found->second};
    const auto is_replaced = [&](const Record* ancestor) { return owners_.contains(ancestor); };
    if (std::ranges::none_of(vm::info_of(klass).lineage, is_replaced)) return std::nullopt;
    return Job{{}, &klass};
}

std::vector<Replacements::Job> Replacements::needs(const Job& job) const {
    std::vector<Job> needed;
    const auto need_class = [&](Value value) {
        Record* klass = vm::as_record(value, vm::Builtin::Class);
        if (const auto other = klass != nullptr ? job_for(*klass) : std::nullopt) {
            needed.push_back(*other);
        }
    };
    const Value old = job.heir != nullptr ? Value::of(job.heir) : job.definition.entry().value;
    const Record* old_class = vm::as_record(old, vm::Builtin::Class);
    const auto need_old_parents = [&] {
        const syntax::Class* node = old_class != nullptr ? vm::info_of(*old_class).node : nullptr;
        for (std::size_t at = 0; node != nullptr && at < node->parents.size(); ++at) {
            need_class(old_class->holds()[at]);
        }
    };
    if (job.heir != nullptr) need_old_parents();
    if (job.heir != nullptr || job.definition.node().kind != NodeKind::Class) return needed;

    for (const syntax::Node* parent : job.definition.node().as<syntax::Class>().parents) {
        Definition named = definition_named(*job.definition.module, *parent);
        const syntax::Node* start = parent;
        while (!named && start->kind == NodeKind::Send) {
            start = start->as<syntax::Call>().receiver;
            if (start->kind == NodeKind::Variable) {
                named = definition_named(*job.definition.module, *start);
            }
        }
        if (named && must_make(named)) {
            needed.push_back({named});
        } else if (named && start == parent) {
            need_class(named.entry().value);
        } else if (parent->kind != NodeKind::String) {
            need_old_parents();
        }
    }
    return needed;
}

/// Classes may inherit in a chain as long as the file.
void Replacements::make_with_needs(const Job& first) {
    struct Pending {
        Job job;
        bool is_ready;
    };
    std::vector<Pending> pending{{first, false}};
    while (!pending.empty()) {
        const auto [job, is_ready] = pending.back();
        pending.pop_back();
        if (is_ready) {
            job.heir != nullptr ? make_heir(*job.heir) : make(job.definition);
        } else if (started_.insert(job.key()).second) {
            pending.push_back({job, true});
            for (const Job& needed : needs(job)) pending.push_back({needed, false});
        }
    }
}

}  // namespace caspian::swap
