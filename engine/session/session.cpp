// Starting and finishing inputs. stopping.cpp has what cuts one short.
#include "engine/session/session.hpp"

#include <algorithm>

#include "engine/session/display.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/lookup.hpp"

namespace caspian::vm {

namespace {

/// In `Machine::ending` until the input exits.
constexpr int no_exit = -1;

/// An assignment shows nothing, and neither does the null of what is run for its effect.
bool is_worth_showing(const syntax::Tree& tree, Value value) {
    using syntax::NodeKind;
    const auto& statements = tree.file->body->statements;
    if (statements.empty()) return !value.is_null();
    const syntax::Node& last = *statements.back().expression;
    switch (last.kind) {
        case NodeKind::Assign: return false;
        case NodeKind::Send:
        case NodeKind::Invoke: return !value.is_null() || last.as<syntax::Call>().blocks.empty();
        case NodeKind::Command:
        case NodeKind::If:
        case NodeKind::While:
        case NodeKind::Begin:
        case NodeKind::ShadowMethod: return !value.is_null();
        default: return true;
    }
}

}  // namespace

Session::Session(Engine& engine, Listener& listener)
    : machine_(engine.machine()), listener_(listener) {
    if (!machine_.session) {
        machine_.session = std::make_unique<SessionVariables>(machine_.heap);
        machine_.load("<session>", "", syntax::EarlierNames{});
        machine_.stack.top->base->value = Value::null();
        machine_.paused = {nullptr, 1, {}};
    }
    machine_.session->is_open = true;
    machine_.heap.pool.set_limit_handler(
        [this](std::size_t bytes, bool may_refuse) { return admit(bytes, may_refuse); });
}

Session::~Session() {
    machine_.heap.pool.set_limit_handler(nullptr);
}

bool Session::can_adopt(Engine& engine) {
    Machine& machine = engine.machine();
    return machine.session && machine.stack.frames().size() == 1 && machine.paused &&
           machine.paused->jump.kind == Jump::Kind::None &&
           machine.stack.top->base->value.is_null();
}

std::size_t Session::next_input() const {
    return machine_.modules.size();
}

bool Session::wants_more(const std::string& text) const {
    const syntax::EarlierNames names = earlier_names(text);
    const syntax::Source source("", text);
    return std::ranges::any_of(syntax::parse(source, &names).errors,
                               &syntax::Diagnostic::wants_more);
}

std::optional<int> Session::run(std::string path, std::string text) {
    syntax::EarlierNames names = earlier_names(text);
    add_near_misses(text, names);
    Module* input = nullptr;
    try {
        input = &machine_.load(std::move(path), std::move(text), std::move(names));
        enter(*input);
    } catch (const SyntaxFailure& failure) {
        listener_.report(failure.report);
        return std::nullopt;
    } catch (const gc::MemoryLimit&) {
        listener_.report("error: " + machine_.memory_limit_message() + "\n");
        return std::nullopt;
    }
    machine_.ending.status = no_exit;
    drive();

    const Outcome ending = std::exchange(machine_.ending, {});
    const bool has_failed = ending.kind == Outcome::Kind::Failed;
    const bool has_exited = !has_failed && ending.status != no_exit;
    const Value value = machine_.stack.top->base->value;
    if (has_failed) {
        listener_.report(ending.report);
    } else if (!has_exited && cuts_ == 0 && is_worth_showing(input->tree, value)) {
        listener_.show(display(machine_, value));
    }
    finish(*input);
    return has_exited ? std::optional(ending.status) : std::nullopt;
}

void Session::enter(Module& input) {
    gc::Heap& heap = machine_.heap;
    Routine& routine = input.routine(*input.tree.file);
    const Code& code = *machine_.entry(routine, Use::Result).code;
    Reference* base = machine_.stack.reserve(machine_.stack.registers(), code.register_count);
    Record& top_level = heap.make_record(static_cast<std::uint8_t>(routine.type),
                                         routine.layout.count, gc::Numbering::Later);
    top_level.data = &routine;
    Value* slot = top_level.holds() + routine.layout.captures;
    for (const syntax::Variable* variable : routine.function.captures) {
        const gc::Cell& cell = machine_.session->find_or_add(machine_.name(variable->name));
        heap.references.hold(top_level, *slot++, Value::of(&cell));
    }
    base->value = Value::of(&top_level);
    base[1].value = Value::null();  // its block, if it uses `yield` or `%call`
    machine_.stack.push(code, base, &top_level);
    machine_.paused = {&code.sites.front(), code.sites.front().live, {}};
    reset_limits();
}

void Session::finish(Module& input) {
    gc::Heap& heap = machine_.heap;
    // A variable whose first assignment never finished was never there.
    for (const syntax::Variable* variable : input.tree.file->captures) {
        const String& name = machine_.name(variable->name);
        const gc::Cell* cell = machine_.session->find(name);
        if (cell != nullptr && cell->own.value.is_unbound()) machine_.session->release(name);
    }
    heap.references.release(std::exchange(machine_.stack.top->base->value, Value::null()));
    if (heap.collect()) {
        begin_pass(machine_, {nullptr, 1, {}});
        machine_.paused = Interruption{};
        drive();
    }
    // Only the functions written in an input can run again.
    Routine& top_level = input.routine(*input.tree.file);
    top_level.entries = {};
    top_level.codes = {};
    machine_.stack.shrink();
    input.failed = false;
    machine_.world.input_ended = false;
}

void Session::close() {
    machine_.session->is_open = false;
    reset_limits();
    drive();
}

std::vector<std::string> Session::variable_names() const {
    std::vector<std::string> names;
    for (const auto& [name, cell] : machine_.session->in_order()) names.emplace_back(name->view());
    return names;
}

std::vector<std::string> Session::method_names(const std::string& variable) const {
    const gc::Cell* cell = machine_.session->find(machine_.name(variable));
    if (cell == nullptr) return {};
    const std::vector<std::string_view> selectors = selectors_of(machine_, cell->own.value);
    return {selectors.begin(), selectors.end()};
}

}  // namespace caspian::vm
