// How a message names the setting that would lift a limit or a refusal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace caspian::vm {

class Host;

enum class Setting : std::uint8_t {
    MaxSteps,
    MaxMemory,
    MaxDepth,
    ReadableFolder,
    WritableFolder,
    NewCapabilities,
};

/// A `Host` is also one of these if its settings are not the flags of the `caspian` command.
class OwnSettings {
public:
    virtual std::string spell(Setting setting, std::string_view folder) const = 0;

protected:
    ~OwnSettings() = default;
};

/// `--max-steps` or `--allow-fs data`, or the host's own words for it.
std::string spell_setting(const Host& host, Setting setting, std::string_view folder = {});

}  // namespace caspian::vm
