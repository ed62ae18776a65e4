// The dispatch loop: direct threading, one label for each instruction.
#include <functional>

#include "engine/vm/call_handlers.hpp"
#include "engine/vm/exit_handlers.hpp"
#include "engine/vm/plain_handlers.hpp"
#include "engine/vm/speculative_handlers.hpp"

// A copy of the function would have labels of its own.
#if __has_cpp_attribute(gnu::noclone)
#define CASPIAN_ONE_COPY [[gnu::noinline, gnu::noclone]]
#else
#define CASPIAN_ONE_COPY [[gnu::noinline]]
#endif

namespace caspian::vm {

namespace {

/// Without a machine, it only gives the labels.
CASPIAN_ONE_COPY const void* const* dispatch(Machine* machine, const Instruction* pc) {
    using namespace handlers;  // NOLINT(google-build-using-namespace)
    static const void* const labels[] = {
#define CASPIAN_ADDRESS(name, ...) &&on_##name,
        CASPIAN_OPCODES(CASPIAN_ADDRESS) && halt};
#undef CASPIAN_ADDRESS
    if (machine == nullptr) return labels;

    Cursor at{pc, machine->stack.top->base, *machine};
    goto* at.pc->handler;
#define CASPIAN_CASE(name, ...)            \
    on_##name : handlers::__VA_ARGS__(at); \
    goto* at.pc->handler;
    CASPIAN_OPCODES(CASPIAN_CASE)
#undef CASPIAN_CASE
halt:
    return nullptr;
}

}  // namespace

const void* const* handler_table() {
    return dispatch(nullptr, nullptr);
}

void interpret(Machine& machine, const Instruction* pc) {
    dispatch(&machine, pc);
}

}  // namespace caspian::vm
