#include "cli/dap/debugger/evaluator.hpp"

#include <algorithm>
#include <cctype>

#include "cli/dap/debugger/frames.hpp"
#include "cli/text.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::cli::dap {

namespace {

constexpr const char* evaluated_path = "<debugger>";
/// So that code can be evaluated where the program has reached its limit on depth.
constexpr std::size_t extra_depth = 1000;

bool names_variable(const std::string& code, const std::string& name) {
    for (std::size_t at = code.find(name, 1); at != std::string::npos;
         at = code.find(name, at + 1)) {
        const auto after = static_cast<unsigned char>(code[at + name.size()]);
        const bool has_sigil = code[at - 1] == '$' || code[at - 1] == '&';
        if (has_sigil && std::isalnum(after) == 0 && after != '_') return true;
    }
    return false;
}

}  // namespace

std::string syntax_problem(const std::string& code) {
    const syntax::Parsed parsed = syntax::parse(syntax::Source(evaluated_path, code));
    return parsed.ok() ? "" : parsed.errors.front().message;
}

Evaluator::Compiled& Evaluator::compile(const std::string& code, const std::string& parameters,
                                        bool is_method) {
    const std::size_t index = machine_.modules.size();
    const auto known = compiled_.find(std::tie(code, parameters, is_method, index));
    if (known != compiled_.end()) return known->second;
    if (const std::string problem = syntax_problem(code); !problem.empty()) {
        throw vm::SyntaxFailure{problem, {}};
    }
    Compiled made;
    made.module = std::make_unique<vm::Module>(
        index, evaluated_path,
        concat(is_method ? "class\nmethod evaluated(" : "function(", parameters, ")\n", code,
               is_method ? "\nend\nend\n" : "\nend\n"));
    made.function = &machine_.heap.make_record(static_cast<std::uint8_t>(vm::Builtin::Function), 0,
                                               gc::Numbering::Later);
    made.function->data = &made.module->routine(*made.module->tree.functions.at(1));
    return compiled_[{code, parameters, is_method, index}] = std::move(made);
}

vm::CallResult Evaluator::evaluate(const std::string& code, const vm::Frame& frame) {
    const std::optional<vm::Value> receiver = receiver_of(machine_, frame);
    vm::HostCall call{.target = receiver.value_or(vm::Value::null()),
                      .max_steps = evaluation_steps};
    std::string parameters;
    std::vector<std::string_view> taken;
    const VariableVisitor offer = [&](const std::string& name, vm::Reference& variable) {
        if (!names_variable(code, name) || std::ranges::count(taken, name) != 0) return;
        parameters.append(taken.empty() ? "$" : ", $").append(name);
        taken.emplace_back(name);
        call.arguments.push_back(variable.value);
    };
    for_each_local(machine_, frame, offer);
    for_each_definition(frame.code->routine->module, offer);
    try {
        lent_ = &compile(code, parameters, receiver.has_value());
    } catch (const vm::SyntaxFailure& failure) {
        return {vm::CallResult::Kind::Raised, {machine_.heap, vm::Value::null()}, failure.message};
    }
    machine_.modules.push_back(std::move(lent_->module));
    call.method = lent_->function;

    const vm::Meter meter = machine_.meter;
    const std::uint64_t random_state = machine_.world.random_state;
    machine_.meter.limit = vm::Meter::never;
    machine_.stack.uncounted += extra_depth;
    vm::CallResult result = vm::call_from_host(machine_, call);
    machine_.stack.uncounted -= extra_depth;
    machine_.world.random_state = random_state;
    machine_.meter = meter;
    return result;
}

void Evaluator::withdraw() {
    Compiled* lent = std::exchange(lent_, nullptr);
    // If the code has imported a file, its own has to keep its place.
    if (lent == nullptr ||
        &vm::routine_of(*lent->function).module != machine_.modules.back().get()) {
        return;
    }
    lent->module = std::move(machine_.modules.back());
    machine_.modules.pop_back();
}

}  // namespace caspian::cli::dap
