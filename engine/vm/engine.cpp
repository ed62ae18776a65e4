#include "engine/vm/engine.hpp"

#include <stdexcept>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/machine.hpp"
#include "engine/vm/tasks.hpp"

namespace caspian::vm {

Engine::Engine(Host& host, Options options)
    : machine_(std::make_unique<Machine>(host, std::move(options))) {}

Engine::~Engine() = default;

void Engine::set_point_hook(std::function<bool(const Point&)> hook) {
    machine_->point_hook = std::move(hook);
}

void Engine::start(std::string path, std::string text) {
    machine_->start(machine_->load(std::move(path), std::move(text)));
}

Outcome Engine::run() {
    return machine_->run();
}

bool Engine::is_stopped() const {
    const Frame& frame = *machine_->stack.top;
    return machine_->paused && machine_->paused->jump.kind == Jump::Kind::None &&
           frame.is(Code::Kind::Task) && type_of(frame.base->value) == Builtin::Process &&
           frame.stage > 0;
}

void Engine::supply(std::string_view json) {
    if (!is_stopped()) throw std::invalid_argument("the program is not waiting in %process.stop");
    try {
        const Frame& frame = *machine_->stack.top;
        const Value value = builtins::parse_json(*machine_, json);
        machine_->heap.references.release(std::exchange(frame.base[task_size(frame)].value, value));
        machine_->heap.collect();
    } catch (const Raise& error) {
        throw std::invalid_argument(error.message);
    }
}

void Engine::interrupt() {
    machine_->interrupt_requested = true;
}

const std::string& Engine::main_path() const {
    return machine_->modules.front()->source.path();
}

Statistics Engine::statistics() const {
    gc::Heap& heap = machine_->heap;
    return {machine_->meter.steps(), gc::number_of(heap.references.sequence().next()) - 1,
            heap.objects_made(),     heap.objects_alive(),
            heap.collector.visits(), machine_->handlers_run,
            heap.pool.peak()};
}

}  // namespace caspian::vm
