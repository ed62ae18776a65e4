#include "engine/vm/settings.hpp"

#include <array>

#include "engine/vm/host.hpp"

namespace caspian::vm {

std::string spell_setting(const Host& host, Setting setting, std::string_view folder) {
    if (const auto* own = dynamic_cast<const OwnSettings*>(&host)) {
        return own->spell(setting, folder);
    }
    constexpr std::array flags{"--max-steps",     "--max-memory", "--max-depth",
                               "--allow-fs-read", "--allow-fs",   "--allow-new-capabilities"};
    const std::string flag = flags.at(static_cast<std::size_t>(setting));
    return folder.empty() ? flag : flag + " " + std::string(folder);
}

}  // namespace caspian::vm
