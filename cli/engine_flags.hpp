// The options of every command that runs a program: permissions and limits.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/options.hpp"
#include "engine/vm/host.hpp"

namespace caspian::cli {

class EngineFlags {
public:
    explicit EngineFlags(Options& options);

    /// After parsing: `defaults`, changed as the flags say. Throws Exit for a bad value.
    vm::Options applied_to(vm::Options defaults) const;
    /// The words that give a resumed run the same permissions and room. Steps start afresh.
    std::vector<std::string> lasting_words() const;

private:
    std::vector<std::string> absolute_folders(const std::vector<std::string>& folders,
                                              const std::string& flag) const;
    std::size_t memory_bytes(const std::string& text) const;

    const Options& options_;
    std::vector<std::string> writable_;
    std::vector<std::string> readable_;
    bool whole_environment_ = false;
    /// Each may list several, with commas.
    std::vector<std::string> environment_names_;
    std::optional<std::uint64_t> max_steps_;
    std::optional<std::string> max_memory_;
    std::optional<std::uint64_t> max_depth_;
    bool no_optimize_ = false;
};

}  // namespace caspian::cli
