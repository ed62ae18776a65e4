// The function table, and what swaps have left: the versions of a file, and retired methods.
#include <algorithm>

#include "engine/vm/classes.hpp"
#include "snapshot/restorer.hpp"

namespace caspian::snapshot {

void Restorer::restore_definitions(const Field& sources) {
    struct Declared {
        const vm::Module* module;
        std::shared_ptr<vm::Reference> entry;
    };
    std::unordered_map<Id, Declared> declared;
    for (const auto& module : machine_.modules) {
        const Field source = sources.item(module->index);
        if (const std::optional<Field> replaces = source.find("replaces")) {
            vm::Module& old = module_named(*replaces);
            replaces->require(
                old.index < module->index && old.successor == nullptr && !machine_.session,
                "expected an earlier file that no other replaces");
            module->follow(old);
        }
        source["definitions"].for_each([&](const Field& definition) {
            const std::optional<std::size_t> place =
                module->find_definition(definition["name"].text());
            definition["name"].require(place && module->definitions[*place]->id == 0,
                                       "the source has no such definition, or it is listed twice");
            const std::size_t at = place.value_or(0);
            const Field id = definition["id"];
            std::shared_ptr<vm::Reference>& entry = module->definitions[at];
            const auto [first, is_new] =
                declared.try_emplace(id.digits(), Declared{module.get(), entry});
            if (!is_new) {
                id.require(first->second.module != module.get() &&
                               &first->second.module->latest() == module.get(),
                           "only the versions of one file can share a definition");
                first->second.module = module.get();
                entry = first->second.entry;
                return;
            }
            const char* problem =
                claim_variable(*entry, *module->tree.definitions[at], id.digits());
            id.require(problem == nullptr, problem);
        });
    }
}

void Restorer::restore_retired_methods(const Field& methods) {
    methods.for_each([&](const Field& entry) {
        vm::Record* method = vm::as_function(made_[row_of(entry["id"])]);
        entry["id"].require(method != nullptr && method->link == nullptr &&
                                vm::routine_of(*method).function.has_receiver() &&
                                method->roots == 1 && !method->has_holders(),
                            "expected a method that nothing else holds");
        machine_.retired_methods.push_back(method);
        vm::retain(vm::Value::of(method));
        const std::optional<Field> owner = entry.find("owner");
        if (!owner) return;
        vm::Record* klass = vm::as_record(value(*owner), vm::Builtin::Class);
        owner->require(klass != nullptr && vm::info_of(*klass).node != nullptr,
                       "expected a class of the program");
        method->link = klass;
    });
}

}  // namespace caspian::snapshot
