// The files behind `%('#hash')`. They are ordinary modules, so a snapshot carries them.
//
// Each makes a definition before it does anything else, and opens with a comment that says what
// importing it gives:
//
//     #HASH              the module itself
//     #HASH name         its definition of that name
//     #HASH name #OTHER  that definition of another such file, which it imports
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

#include "engine/vm/values.hpp"

namespace caspian::vm {

class Machine;
struct Module;

class StoredFiles {
public:
    /// Loads it if need be, but does not run it. Throws `Raise`.
    Module& find(Machine& machine, std::string_view typed);
    /// Loads what the modules from `first` on import by hash, and what that imports, so that a
    /// snapshot can go on with no codebase. A failure waits until its import runs.
    void load_ahead(Machine& machine, std::size_t first);
    /// The definition that importing `module` gives; null if it gives the module.
    const Reference* given_by(Machine& machine, const Module& module);

private:
    void index(const Machine& machine);
    Module* only_match(std::string_view prefix) const;

    std::map<std::string, Module*, std::less<>> by_hash_;
    std::map<std::string, Module*, std::less<>> by_prefix_;
    std::size_t indexed_ = 0;
};

}  // namespace caspian::vm
