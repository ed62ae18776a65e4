#include "tests/support/sites.hpp"

#include <algorithm>
#include <set>

#include "engine/compiler/compile.hpp"
#include "engine/vm/activations.hpp"

namespace caspian::tests {

namespace {

/// What a snapshot relies on, for the registers from `first` on.
std::string shape_of(const vm::Code& code, const vm::Site& site, std::uint32_t first = 0) {
    // A jump carries its value itself, wherever that came from.
    std::string text = site.jumps ? "a jump" : std::to_string(site.operands) + " operands";
    text += ", " + std::to_string(site.results) + (site.calls ? " returned" : " results");
    text += ", registers";
    const vm::FrameLayout layout(code, site);
    for (std::uint32_t index = first; index < site.live; ++index) {
        const vm::FrameLayout::Slot slot = layout.slot(index);
        text += slot.variable != nullptr ? " $" + slot.variable->variable->name
                                         : " " + std::to_string(static_cast<int>(slot.expect));
    }
    return text;
}

[[noreturn]] void fail(const vm::Code& code, const vm::Site& site, const std::string& problem) {
    const syntax::Source& source = code.routine->module.source;
    const syntax::Location location = source.locate(site.at);
    throw Fault(source.path() + ":" + std::to_string(location.line) + ":" +
                std::to_string(location.column) + ": the site '" + std::string(name_of(site.act)) +
                "' " + problem);
}

void require_twin(const vm::Code& code, const vm::Site& site, std::uint32_t first,
                  const vm::Code& other) {
    const vm::Site* twin = other.find_site(site.at, site.act);
    if (twin == nullptr) fail(code, site, "is missing from the other code");
    const std::string shape = shape_of(code, site, first);
    if (shape != shape_of(other, *twin))
        fail(code, site, "has " + shape + ", but its twin has " + shape_of(other, *twin));
}

const vm::Context* inline_body_of(const vm::Code& code, const vm::Site& site) {
    const vm::Context* context = code.context(site.context);
    while (context != nullptr && context->kind != vm::Context::Kind::InlineBody)
        context = code.context(context->parent);
    return context;
}

void compare(vm::Machine& machine, const vm::Code& code, const vm::Code& other) {
    std::set<std::pair<syntax::Offset, vm::Act>> seen;
    for (const vm::Site& site : code.sites) {
        if (!seen.emplace(site.at, site.act).second) fail(code, site, "occurs twice");
        if (const vm::Context* body = inline_body_of(code, site)) {
            vm::Routine& block = code.routine->module.routine(body->node->as<syntax::Function>());
            require_twin(code, site, body->first, *machine.entry(block, vm::Use::Unused).code);
        } else {
            require_twin(code, site, 0, other);
        }
    }
}

}  // namespace

void check_sites(const Program& program) {
    Runner runner(program, {});
    vm::Machine& machine = runner.engine.machine();
    vm::Module& module = machine.load(program.path, program.text);
    for (const syntax::Function* function : module.tree.functions) {
        for (const vm::Use use : {vm::Use::Result, vm::Use::Unused, vm::Use::Receiver}) {
            const auto compile = [&](compiler::Settings settings) {
                return compiler::compile(module.routine(*function), use, machine.heap.strings,
                                         settings);
            };
            const auto plain = compile({.optimize = false, .points = true});
            const auto optimized = compile({.optimize = true, .points = false});
            compare(machine, *plain, *optimized);
            compare(machine, *optimized, *plain);
        }
    }
}

}  // namespace caspian::tests
