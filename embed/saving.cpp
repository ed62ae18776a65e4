// A program to a snapshot, and back.
#include "codebase/swap/old_code.hpp"
#include "embed/core.hpp"
#include "embed/saved_image.hpp"
#include "snapshot/load.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/save.hpp"

namespace caspian {

namespace {

using embed::Core;

/// The system would take such a path for a shorter one.
const std::string& whole_path(const std::string& path) {
    if (path.find('\0') == path.npos) return path;
    throw Error(Error::Kind::File, "the path has a NUL character");
}

snapshot::Image image_of(Core& core) {
    if (!core.swapper.is_waiting()) swap::free_old_code(core.machine());
    return embed::capture_resumable(core.engine);
}

std::map<Id, Handle> restore_image(Core& core, const snapshot::Image& image) {
    std::vector<std::string> missing = snapshot::host_functions_of(image);
    std::erase_if(missing, [&](const std::string& name) { return core.functions.contains(name); });
    if (!missing.empty()) {
        throw Error(Error::Kind::MissingFunction,
                    "the snapshot needs " + embed::name_host_functions(missing));
    }
    core.begin([&] { snapshot::restore(core.engine, image); });
    return core.adopt_holds();
}

}  // namespace

std::string Engine::save() {
    return core_->with(Core::Need::Paused, [&] { return snapshot::to_json(image_of(*core_)); });
}

void Engine::save_file(const std::string& path) {
    core_->enter(Core::Need::Paused,
                 [&] { snapshot::save_atomically(image_of(*core_), whole_path(path)); });
}

std::map<Id, Handle> Engine::restore(std::string_view snapshot) {
    return core_->with(Core::Need::NoProgram,
                       [&] { return restore_image(*core_, snapshot::load(snapshot)); });
}

std::map<Id, Handle> Engine::restore_file(const std::string& path) {
    return core_->with(Core::Need::NoProgram, [&] {
        return restore_image(*core_, snapshot::load_file(whole_path(path)));
    });
}

}  // namespace caspian
