#include "cli/saved_image.hpp"

#include "codebase/identity/hasher.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::cli {

snapshot::Image capture_resumable(vm::Engine& engine) {
    std::vector<identity::File> files;
    for (const auto& module : engine.machine().modules) {
        files.push_back({&module->source, &module->tree});
    }
    return snapshot::capture(engine, snapshot::Detail::Resumable, identity::hash_texts(files));
}

}  // namespace caspian::cli
