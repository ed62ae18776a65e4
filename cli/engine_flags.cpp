#include "cli/engine_flags.hpp"

#include <cctype>
#include <charconv>
#include <cmath>
#include <filesystem>

#include "cli/text.hpp"

namespace caspian::cli {

namespace fs = std::filesystem;

EngineFlags::EngineFlags(Options& options) : options_(options) {
    options.texts("--allow-fs", "DIR", writable_, "Let it read and write in DIR; repeatable");
    options.texts("--allow-fs-read", "DIR", readable_, "Let it read and import in DIR; repeatable");
    options.flag_or_values("--allow-env", whole_environment_, environment_names_,
                           "Let it read the environment; --allow-env=A,B only those names");
    options.count("--max-steps", "N", max_steps_, "Stop it after N loop passes and calls");
    options.text("--max-memory", "SIZE", max_memory_, "Stop it at this much memory, such as 64M");
    options.count("--max-depth", "N", max_depth_, "Raise an error beyond N nested calls");
    options.flag("--no-optimize", no_optimize_, "Compile without optimisations");
}

vm::Options EngineFlags::applied_to(vm::Options defaults) const {
    vm::Permissions& permissions = defaults.permissions;
    permissions.writable_folders = absolute_folders(writable_, "--allow-fs");
    permissions.readable_folders = absolute_folders(readable_, "--allow-fs-read");
    permissions.whole_environment = whole_environment_;
    for (const std::string& list : environment_names_) {
        for (const std::string_view name : split(list, ',')) {
            if (!trim(name).empty()) permissions.environment_names.emplace_back(trim(name));
        }
    }
    if (max_steps_) defaults.max_steps = *max_steps_;
    if (max_memory_) defaults.max_memory = memory_bytes(*max_memory_);
    if (max_depth_) defaults.max_depth = *max_depth_;
    defaults.optimize = !no_optimize_;
    return defaults;
}

std::vector<std::string> EngineFlags::lasting_words() const {
    std::vector<std::string> words;
    for (const std::string& folder : writable_) words.insert(words.end(), {"--allow-fs", folder});
    for (const std::string& folder : readable_) {
        words.insert(words.end(), {"--allow-fs-read", folder});
    }
    if (whole_environment_) words.emplace_back("--allow-env");
    for (const std::string& list : environment_names_) words.push_back("--allow-env=" + list);
    if (max_memory_) words.insert(words.end(), {"--max-memory", *max_memory_});
    if (max_depth_) words.insert(words.end(), {"--max-depth", std::to_string(*max_depth_)});
    return words;
}

std::vector<std::string> EngineFlags::absolute_folders(const std::vector<std::string>& folders,
                                                       const std::string& flag) const {
    std::vector<std::string> resolved;
    for (const std::string& folder : folders) {
        std::error_code error;
        resolved.push_back(fs::canonical(folder, error));
        if (error || !fs::is_directory(resolved.back(), error)) {
            options_.usage_error(concat(flag, " takes a folder, and '", folder, "' is not one",
                                        error ? ": " + error.message() : ""));
        }
    }
    return resolved;
}

std::size_t EngineFlags::memory_bytes(const std::string& text) const {
    constexpr std::string_view units = "KMGT";
    constexpr double too_many_bytes = 0x1p63;
    double amount = 0;
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, amount, std::chars_format::fixed);
    std::string unit(trim({end, last}));
    for (char& letter : unit) letter = std::toupper(static_cast<unsigned char>(letter));
    if (const std::size_t power = units.find(unit[0]); power != std::string_view::npos) {
        amount = std::ldexp(amount, 10 * static_cast<int>(power + 1));
        unit.erase(0, unit.ends_with("IB") ? 2 : 1);
    }
    const bool in_range = amount >= 1 && amount < too_many_bytes;
    if (error != std::errc() || !in_range || (!unit.empty() && unit != "B")) {
        options_.usage_error("--max-memory takes a size such as 500K, 64M or 2G, not '" + text +
                             "'");
    }
    return static_cast<std::size_t>(amount);
}

}  // namespace caspian::cli
