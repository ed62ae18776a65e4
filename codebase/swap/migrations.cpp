#include "codebase/swap/migrations.hpp"

#include <algorithm>

#include "codebase/swap/signatures.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"

namespace caspian::swap {

using vm::Record;

Migrations migrations(vm::Machine& machine, const Plan& plan, const Replacements& replacements) {
    Migrations found;
    for (const auto& [definition, value] : replacements.bindings) {
        const Match* match = plan.match_of(definition.entry());
        const Record* klass = vm::as_record(value, vm::Builtin::Class);
        if (klass == nullptr || match == nullptr || !match->is_changed) continue;
        const vm::Method method = vm::find_in_class(machine, *klass, machine.name("on_migrate"));
        if (method.kind == vm::Method::Kind::Function) found[klass] = method.function;
    }
    return found;
}

std::vector<Record*> migrations_of(vm::Machine& machine, const Migrations& all, vm::Value object) {
    std::vector<Record*> due;
    for (const Record* own : vm::classes_of(machine, object)) {
        const auto first = static_cast<std::ptrdiff_t>(due.size());
        for (const Record* klass : vm::info_of(*own).lineage) {
            const auto found = all.find(klass);
            if (found == all.end() || std::ranges::count(due, found->second) > 0) continue;
            due.insert(due.begin() + first, found->second);
            // It sees to its ancestors itself.
            if (calls_super(vm::routine_of(*found->second).function)) break;
        }
    }
    return due;
}

}  // namespace caspian::swap
