// What the frames of a paused machine mean, for snapshots and audits.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/vm/machine.hpp"
#include "gc/roots.hpp"

namespace caspian::vm {

struct Activation {
    Frame* frame = nullptr;
    /// Null in a frame without code.
    const Site* site = nullptr;
    std::uint32_t live = 0;
    /// It is in the middle of the call that the next frame runs.
    bool is_calling = false;
    Jump jump;
};

/// Bottom first.
std::vector<Activation> activations(Machine& machine);

/// What each register of a function's frame is at one site.
struct FrameLayout {
    struct Slot {
        /// Null for a working value.
        const Scope::Entry* variable = nullptr;
        /// The index in `scopes` of the innermost one that it lies in.
        std::uint32_t scope = 0;
        Expect expect = Expect::Anything;
        /// The call or construct that `expect` is for.
        const syntax::Node* node = nullptr;
    };
    struct OpenScope {
        const Scope* scope;
        std::uint32_t first;
    };

    FrameLayout(const Code& code, const Site& site);

    /// A register above the site's own is an operand, and may hold anything.
    Slot slot(std::uint32_t index) const {
        if (index < slots.size()) return slots[index];
        return {nullptr, static_cast<std::uint32_t>(scopes.size() - 1)};
    }
    /// Those that a frame with so many live registers is still inside.
    std::size_t scope_count(std::uint32_t live) const;

    std::vector<Slot> slots;
    /// Outermost first; the first is the function's own.
    std::vector<OpenScope> scopes;
};

/// The register down to which the instruction at `site` releases before it goes on, if that is
/// what it does.
std::optional<std::uint32_t> scope_floor(const Code& code, const Site& site);

/// The entries that have been declared, of every version of every file, each once.
std::vector<Reference*> function_table(const Machine& machine);

gc::Roots roots_of(Machine& machine);

/// Checks the whole heap of a machine that is paused or has finished. Gives the first fault.
std::optional<std::string> audit(Machine& machine);

}  // namespace caspian::vm
