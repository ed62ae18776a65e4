// Runs one program on the console, and deals with every pause but a point: checkpoints, stops,
// signals, errors and limits.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/console_host.hpp"
#include "cli/program.hpp"
#include "cli/run_flags.hpp"
#include "engine/vm/engine.hpp"
#include "snapshot/write.hpp"

namespace caspian::cli {

class SwapFlags;
class Swapping;
class Tracer;

/// Where a resumed program may import from. A path inside a snapshot grants nothing: it counts only
/// within a folder that the user chose.
std::string import_folder_for(const std::string& main_path, const std::string& snapshot_folder);
/// Throws Exit if a snapshot plainly cannot go to `path`, or would replace one of `sources`.
void check_destination(const std::string& path, const std::vector<std::string>& sources);
/// Throws Exit or `snapshot::FileError`.
void save_snapshot(const snapshot::Image& image, const std::string& path,
                   snapshot::WriteOptions options = {});

class Runner {
public:
    using PointHook = std::function<bool(const vm::Point&)>;

    struct Ending {
        vm::Outcome::Kind kind;
        int status;
    };

    /// The program's output goes to the descriptor `output`.
    Runner(const RunFlags& flags, int output, PointHook hook = {});
    ~Runner();

    /// Names a file of the command's own that `--trace` must not replace.
    void protect(const std::string& path) { protected_.push_back(path); }

    // One of these readies the program.
    void start(Script script, std::vector<std::string> arguments);
    /// `code` is the source of a bare snapshot, or what will be swapped into another.
    void restore(SavedState state, const std::optional<Script>& code = std::nullopt);

    /// Call it once the program is ready. The swapping lasts as long as this does.
    Swapping& enable_swaps(const SwapFlags& flags);

    /// Makes `%process.stop` save only to `--checkpoint`.
    void forget_stop_path() { stop_path_.reset(); }
    vm::Engine& engine() { return *engine_; }

    /// Runs to the end or to a point, and reports how it went. The output has been flushed.
    Ending run();
    void report_statistics() const;

private:
    void create_engine(const std::string& main_path, const std::string& import_folder);
    void open_trace(const std::vector<std::string>& inputs);
    int conclude(const vm::Outcome& outcome);
    void save(const std::string& path);
    bool try_save(const std::string& path);
    void announce(const std::string& path, const vm::Outcome& outcome) const;

    const RunFlags& flags_;
    vm::Options options_;
    PointHook hook_;
    ConsoleHost host_;
    std::optional<vm::Engine> engine_;
    std::unique_ptr<Tracer> tracer_;
    std::unique_ptr<Swapping> swapping_;
    std::vector<std::string> protected_;
    /// Where `%process.stop` saves without `--checkpoint`.
    std::optional<std::string> stop_path_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace caspian::cli
