#include "engine/vm/engine.hpp"

#include <stdexcept>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/machine.hpp"
#include "engine/vm/tasks.hpp"

namespace caspian::vm {

Engine::Engine(Host& host, Options options)
    : machine_(std::make_unique<Machine>(host, std::move(options), interrupt_requested_)) {}

Engine::~Engine() = default;

void Engine::set_point_hook(std::function<bool(const Point&)> hook) {
    machine_->point_hook = std::move(hook);
}

void Engine::start(std::string path, std::string text) {
    machine_->start(machine_->load(std::move(path), std::move(text)));
    machine_->stored_files.load_ahead(*machine_, 0);
}

Outcome Engine::run() {
    return machine_->run();
}

void Engine::reset() {
    Host& host = machine_->host;
    Options options = machine_->options;
    auto hook = std::move(machine_->point_hook);
    auto functions = std::move(machine_->host_functions);
    const std::vector<gc::Observer*> observers = machine_->heap.references.observers();
    Machine* place = machine_.release();
    std::destroy_at(place);
    try {
        machine_.reset(std::construct_at(place, host, std::move(options), interrupt_requested_));
    } catch (const std::bad_alloc&) {
        std::allocator<Machine>().deallocate(place, 1);
        throw;
    }
    machine_->point_hook = std::move(hook);
    machine_->host_functions = std::move(functions);
    for (gc::Observer* observer : observers) machine_->heap.references.add_observer(*observer);
}

bool Engine::is_stopped() const {
    return is_paused_in("stop");
}

bool Engine::is_at_epoch() const {
    return is_paused_in("epoch");
}

bool Engine::is_paused_in(std::string_view process_method) const {
    const Frame& frame = *machine_->stack.top;
    return machine_->paused && machine_->paused->jump.kind == Jump::Kind::None &&
           frame.is(Code::Kind::Task) && type_of(frame.base->value) == Builtin::Process &&
           frame.native->name == process_method && frame.stage > 0;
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
    interrupt_requested_ = true;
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
