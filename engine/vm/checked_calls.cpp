#include "engine/vm/checked_calls.hpp"

#include <algorithm>

#include "engine/interface/declarations.hpp"
#include "engine/vm/call_errors.hpp"
#include "engine/vm/conformance.hpp"
#include "engine/vm/tasks.hpp"

namespace caspian::vm {

namespace {

/// A function as its module's interface declares it.
class Signature {
public:
    Signature(Value module, const String& name)
        : declarations_(
              static_cast<Module*>(as_record(module, Builtin::Module)->data)->interfaces.get()),
          export_(declarations_ != nullptr ? declarations_->export_named(name.view()) : nullptr) {}

    bool exists() const { return export_ != nullptr; }

    void check_arguments(Call& call, const syntax::Function& function,
                         const Arguments& arguments) const {
        const std::uint32_t count = type().parameters;
        if (arguments.block != nullptr) throw takes_no_block(export_->label);
        if (arguments.count != count)
            throw wrong_count(export_->label, count, count, arguments.count);
        for (std::uint32_t at = 0; at < count; ++at) {
            const std::size_t place =
                at < arguments.positional()
                    ? at
                    : place_of(function, *arguments.names[at - arguments.positional()]);
            if (const auto misfit = check(call, place, arguments.at(at))) {
                refuse("argument " + std::to_string(place + 1), *misfit);
            }
        }
    }

    /// What the caller gets.
    Value check_result(Call& call, Value result) const {
        const std::size_t count = type().members.size() - type().parameters;
        if (count == 0) return Value::null();
        const Array* several = as_array(result);
        if (count > 1 && (several == nullptr || several->size != count)) {
            refuse("the result", {"", "must be an array of " + std::to_string(count) + " values"});
        }
        for (std::size_t at = 0; at < count; ++at) {
            auto misfit = check(call, type().parameters + at,
                                count > 1 ? several->slots()[at].value : result);
            if (!misfit) continue;
            if (count > 1) misfit->path.insert(0, "[" + std::to_string(at) + "]");
            refuse("the result", *misfit);
        }
        return result;
    }

private:
    const interface::Type& type() const { return declarations_->exported.types[export_->type]; }

    /// An interface's parameter names are only documentation, so the function's own count.
    std::size_t place_of(const syntax::Function& function, const String& name) const {
        std::vector<std::string_view> known;
        for (const syntax::Parameter& parameter : function.parameters) {
            if (known.size() == type().parameters ||
                parameter.kind != syntax::Parameter::Kind::Plain)
                break;
            if (parameter.variable->name == name.view()) return known.size();
            known.push_back(parameter.variable->name);
        }
        throw unknown_argument(export_->label, name, known);
    }

    std::optional<Misfit> check(Call& call, std::size_t member, Value value) const {
        return find_misfit(call, declarations_->exported, type().members[member].type, value);
    }

    [[noreturn]] void refuse(const std::string& subject, const Misfit& misfit) const {
        const std::string part = misfit.path.empty() ? "" : "'s `" + misfit.path + "`";
        throw Raise{Builtin::TypeError,
                    "`" + export_->label + "`: " + subject + part + " " + misfit.problem};
    }

    const interface::Declarations* declarations_;
    const interface::Export* export_;
};

Step finish_checked_call(Task& task) {
    // Only an edited snapshot can name a function that is not declared.
    const Signature signature(task.receiver(), *task.local(0).as_string());
    if (!signature.exists()) throw unbound_name(task.local(0).as_string()->view());
    return task.finish(retain(signature.check_result(task, task.result())));
}

constexpr Native result_check{.name = "interface check", .task = {finish_checked_call, "s", 1}};

}  // namespace

const Instruction* call_checked(Machine& machine, Record& function, const String& selector,
                                Arguments arguments) {
    const Signature signature(arguments.receiver(), selector);
    if (!signature.exists()) return nullptr;
    Call call(machine, result_check, arguments.slots, arguments.count);
    signature.check_arguments(call, routine_of(function).function, arguments);
    check_depth(machine);

    // The task takes the registers that the call had, and the call moves up. The task does not
    // hold the arguments, so they die when they would have without it.
    constexpr std::uint32_t task_registers = 3;
    Reference* base = machine.stack.reserve(
        arguments.slots, task_registers + 1 + Task::most_passed + arguments.count);
    machine.operands_end = base + 1 + arguments.count;
    push_task(machine, result_check, {base, 0});
    arguments.slots = base + task_registers;
    for (std::uint32_t at = arguments.count; at > 0; --at)
        arguments.slots[at].value = base[at].value;
    base[1].value = Value::integer(0);
    base[2].value = retain(Value::of(&selector));
    arguments.slots->value = retain(Value::of(&function));
    machine.operands_end = arguments.slots + 1 + arguments.count;
    return call_function(machine, function, Use::Result, arguments);
}

const Native& result_check_task() {
    return result_check;
}

}  // namespace caspian::vm
