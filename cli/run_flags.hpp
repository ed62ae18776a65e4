// The options that `run`, `dump` and `resume` share, and of which `repl` has some.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/engine_flags.hpp"
#include "cli/options.hpp"

namespace caspian::cli {

class RunFlags {
public:
    /// A session has only the permissions, limits, seed and clock.
    enum class Kind : std::uint8_t { Program, Session };

    explicit RunFlags(Options& options, Kind kind = Kind::Program);

    // After parsing. These throw Exit for a bad value.
    vm::Options engine_options() const;
    std::optional<double> fixed_time() const;

    /// The shell command that goes on from `path` with the same permissions and checkpoints.
    std::string resume_command(const std::string& path) const;

    std::optional<std::string> checkpoint;
    std::optional<std::string> dump_on_error;
    std::optional<std::string> trace;
    bool stats = false;
    bool json = false;

private:
    std::uint64_t seed() const;

    const Options& options_;
    EngineFlags engine_flags_;
    std::optional<std::uint64_t> every_;
    std::optional<std::string> seed_;
    std::optional<std::string> now_;
};

}  // namespace caspian::cli
