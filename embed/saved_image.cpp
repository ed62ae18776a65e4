#include "embed/saved_image.hpp"

#include "codebase/identity/hasher.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::embed {

snapshot::Image capture_resumable(vm::Engine& engine) {
    std::vector<identity::File> files;
    for (const auto& module : engine.machine().modules) {
        files.push_back({&module->source, &module->tree});
    }
    return snapshot::capture(engine, snapshot::Detail::Resumable, identity::hash_texts(files));
}

std::string name_host_functions(const std::vector<std::string>& names) {
    std::string text = names.size() == 1 ? "the host function " : "the host functions ";
    for (std::size_t at = 0; at < names.size(); ++at) {
        if (at > 0) text += at + 1 == names.size() ? " and " : ", ";
        text += "`" + names[at] + "`";
    }
    return text;
}

}  // namespace caspian::embed
