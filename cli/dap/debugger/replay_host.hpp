// The world as a debugged program sees it: the same on every visit to a time.
//
// The clock and the files are recorded when the program first meets them, and replayed after.
// Standard input and the environment are fixed at the launch.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cli/dap/debugger/journal.hpp"
#include "engine/vm/host.hpp"

namespace caspian::cli::dap {

enum class Voice : std::uint8_t { Output, Error, Debugger };
using Speaker = std::function<void(Voice, std::string_view)>;

/// Thrown through the engine, which it leaves unfit, when a scout would be the first to use a file.
struct Unrecorded {};

class ReplayHost final : public vm::Host {
public:
    enum class Mode : std::uint8_t {
        Run,
        Scout,  // the program, in a copy that must not act on the world
        Look,   // the user's own code: nothing is recorded, and no file changes
    };

    ReplayHost(std::string input, std::optional<double> fixed_time, bool records)
        : input_(std::move(input)), fixed_time_(fixed_time), records_(records) {}

    Mode mode = Mode::Run;
    /// Empty drops all output.
    Speaker speaker;
    /// The program's writes so far, and how many of them are not to be shown again.
    std::uint64_t writes = 0;
    std::uint64_t shown_writes = 0;
    /// Set by each use of files, which may be slow.
    bool used_files = false;

    void write(vm::Stream stream, std::string_view text) override;
    Input read_input(std::string& buffer) override;
    double now() override;
    std::optional<std::string> environment(const std::string& name) override;
    void warn(std::string_view message) override;
    std::string use_files(vm::FileUse use, const std::function<std::string()>& act) override;

private:
    std::string record(const std::function<std::string()>& act);

    std::string input_;
    std::size_t input_given_ = 0;
    std::optional<double> fixed_time_;
    bool records_;
    /// Apart, because any reading of the clock will do for the program, even one made by a scout.
    Journal clock_;
    Journal files_;
};

}  // namespace caspian::cli::dap
