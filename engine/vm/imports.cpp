// `%('./lib.casp')` and `%('#hash')`.
#include <algorithm>
#include <climits>

#include "engine/builtins/builtins.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/vm/calls.hpp"
#include "engine/vm/operations.hpp"

namespace caspian::vm {

namespace {

void check_complete(Machine& machine, const Module& module) {
    std::string chain;
    for (const Frame& frame : machine.stack.frames()) {
        if (!frame.is(Code::Kind::Function)) continue;
        const Routine& routine = *frame.code->routine;
        if (routine.function.form != syntax::Function::Form::File) continue;
        if (!chain.empty() || &routine.module.latest() == &module.latest()) {
            chain += routine.module.source.path() + " -> ";
        }
    }
    if (!chain.empty()) {
        throw Raise{Builtin::ImportError, "import cycle: " + chain + module.source.path()};
    }
    if (module.failed) {
        throw Raise{
            Builtin::ImportError,
            module.source.path() + " failed when it was first imported, and runs only once"};
    }
}

void check_exports(const Module& module, const interface::Document* expected) {
    if (expected == nullptr) return;
    const interface::Document nothing;
    const std::string fault =
        interface::mismatch(*expected, module.interfaces ? module.interfaces->exported : nothing);
    if (!fault.empty()) throw Raise{Builtin::ImportError, module.source.path() + " " + fault};
}

Module& load(Machine& machine, const std::string& path, const interface::Document* expected) {
    try {
        auto module = std::make_unique<Module>(machine.modules.size(), path,
                                               builtins::read_import(machine, path));
        module->require_exports();
        // A file that is refused is not loaded, so another import may still run it.
        check_exports(*module, expected);
        Module& loaded = *machine.modules.emplace_back(std::move(module));
        machine.stored_files.load_ahead(machine, loaded.index);
        return loaded;
    } catch (const SyntaxFailure& failure) {
        throw Raise{Builtin::ImportError, "cannot import " + path + ": " +
                                              failure.report.substr(0, failure.report.find('\n'))};
    }
}

Value make_module(Machine& machine, Module& module) {
    const Value value = machine.make_helper(Builtin::Module);
    as_record(value, Builtin::Module)->data = &module;
    return value;
}

const Instruction* run_file(Machine& machine, Reference* slot, Module& module) {
    const Code& code = *machine.entry(module.routine(*module.tree.file), Use::Receiver).code;
    machine.heap.references.release(std::exchange(slot->value, make_module(machine, module)));
    Reference* base = machine.stack.reserve(slot, code.register_count);
    base[1].value = Value::null();  // its block, if it uses `yield` or `%call`
    machine.stack.push(code, base, nullptr);
    return enter(machine);
}

const Instruction* import_stored(Machine& machine, Reference* slot, std::string_view typed,
                                 const interface::Document* expected) {
    const std::size_t loaded = machine.modules.size();
    Module& module = machine.stored_files.find(machine, typed);
    machine.stored_files.load_ahead(machine, loaded);
    check_exports(module, expected);
    if (module.definitions.front()->id != 0 || module.failed) {
        check_complete(machine, module);
        return finish_call(machine, slot, 0, make_module(machine, module));
    }
    check_depth(machine);
    return run_file(machine, slot, module);
}

}  // namespace

Module* Machine::find_module(const std::string& path) const {
    for (const auto& module : modules) {
        if (!module->earlier && module->source.path() == path) return module.get();
    }
    const std::string identity = builtins::file_identity(*this, path);
    for (const auto& module : modules) {
        if (module->earlier) continue;
        if (builtins::file_identity(*this, module->source.path()) == identity) return module.get();
    }
    return nullptr;
}

const Instruction* operations::take_imported(Machine& machine, const Instruction* pc) {
    Value& result = reg(machine, pc->a).value;
    const Record* module = as_record(result, Builtin::Module);
    if (module == nullptr) return pc + 1;
    const Reference* given =
        machine.stored_files.given_by(machine, *static_cast<Module*>(module->data));
    if (given == nullptr || given->id == 0) return pc + 1;
    machine.heap.references.release(std::exchange(result, retain(given->value)));
    // Only the module's record went, and that has no `on_close`.
    if (machine.heap.needs_collection()) machine.heap.collector.settle();
    return pc + 1;
}

const Instruction* operations::import_file(Machine& machine, const Instruction* pc) {
    const Code& code = *machine.stack.top->code;
    return begin_import(machine, code.routine->module, *code.site_of(pc).node,
                        &reg(machine, pc->a));
}

const Instruction* begin_import(Machine& machine, const Module& importer,
                                const syntax::Node& import, Reference* slot) {
    machine.operands_end = slot + 1;
    if (!slot->value.is_string()) {
        throw Raise{Builtin::TypeError,
                    "an import needs a path, not " + machine.phrase(slot->value)};
    }
    const std::string_view typed = slot->value.as_string()->view();
    const interface::Document* expected =
        importer.interfaces ? importer.interfaces->expected_by(import) : nullptr;
    if (typed.starts_with('#')) return import_stored(machine, slot, typed, expected);
    if (typed.starts_with("puck.uno/") || typed.find("://") != std::string_view::npos) {
        throw Raise{
            Builtin::NotProvidedError,
            "remote objects are not provided by this engine; import a file, as in %('./lib.casp')"};
    }
    // Taking a huge path apart would cost much memory, and following it quadratic time.
    if (typed.size() >= PATH_MAX) {
        throw Raise{Builtin::ImportError,
                    "cannot import " + builtins::in_quotes(typed) + ": the path is too long"};
    }
    const std::string path = builtins::import_path(importer.latest().source.path(), typed);
    if (Module* loaded = machine.find_module(path)) {
        check_complete(machine, *loaded);
        check_exports(*loaded, expected);
        return finish_call(machine, slot, 0, make_module(machine, *loaded));
    }
    check_depth(machine);
    return run_file(machine, slot, load(machine, path, expected));
}

}  // namespace caspian::vm
