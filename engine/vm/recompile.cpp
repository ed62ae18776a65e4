#include "engine/vm/recompile.hpp"

#include <algorithm>

#include "engine/vm/activations.hpp"
#include "engine/vm/inlining.hpp"

namespace caspian::vm {

void recompile(Machine& machine) {
    expand_inlined_loops(machine);
    const std::vector<Activation> calls = activations(machine);
    std::vector<std::unique_ptr<Code>> dropped;
    for (const auto& module : machine.modules) module->drop_code(dropped);

    std::size_t registers = 0;
    for (const Activation& call : calls) {
        if (call.site == nullptr) continue;
        Frame& frame = *call.frame;
        frame.code = machine.entry(*frame.code->routine, frame.code->use).code;
        const Site* site = frame.code->find_site(call.site->at, call.site->act);
        stand_at(frame, *site);
        if (&frame == machine.stack.top) {
            machine.paused = {site, call.live, call.jump};
        } else if (!call.is_calling) {
            machine.interrupted.site = site;
        }
        registers = std::max(registers, std::size_t{machine.stack.index_of(frame.base)} +
                                            frame.code->register_count);
    }
    machine.stack.reserve(machine.stack.registers(), registers);
}

}  // namespace caspian::vm
