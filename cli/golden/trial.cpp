#include "cli/golden/trial.hpp"

#include <filesystem>
#include <utility>

#include "cli/code/stored_code.hpp"
#include "cli/console_host.hpp"
#include "cli/status.hpp"
#include "snapshot/capture.hpp"

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;
using Kind = vm::Outcome::Kind;

class RecordingHost final : public vm::Host {
public:
    RecordingHost(Trial& trial, std::string input) : trial_(trial), input_(std::move(input)) {}

    void watch(vm::Engine& engine) { engine_ = &engine; }

    void write(vm::Stream stream, std::string_view text) override {
        if (!has_room_for(text)) throw vm::HostFailure{"the test printed too much"};
        (stream == vm::Stream::Output ? trial_.output : trial_.error_output).append(text);
    }
    void warn(std::string_view message) override {
        if (has_room_for(message)) trial_.warnings.emplace_back(message);
    }
    Input read_input(std::string& buffer) override {
        if (input_.empty()) return Input::Ended;
        buffer.append(std::exchange(input_, {}));
        return Input::More;
    }
    double now() override { return test_time; }
    std::optional<std::string> environment(const std::string& name) override {
        return environment_variable(name);
    }

private:
    bool has_room_for(std::string_view text) {
        written_ += text.size();
        if (written_ <= max_test_output) return true;
        // The program could catch the failure of a write and go on.
        trial_.flooded = true;
        engine_->interrupt();
        return false;
    }

    Trial& trial_;
    std::string input_;
    vm::Engine* engine_ = nullptr;
    std::size_t written_ = 0;
};

snapshot::Image portable_snapshot(vm::Engine& engine) {
    snapshot::Image image = snapshot::capture(engine, snapshot::Detail::Bare);
    for (std::string& path : image.srcs) {
        if (path.starts_with('/')) path = fs::proximate(path);
    }
    return image;
}

}  // namespace

int Trial::status() const {
    switch (outcome.kind) {
        case Kind::Finished: return outcome.status;
        case Kind::Failed: return status::failure;
        case Kind::Stopped: return status::stopped;
        default: return status::limit_reached;
    }
}

Trial run_trial(TrialSetup setup, vm::Options options) {
    Trial trial;
    RecordingHost host(trial, std::move(setup.input));
    options.permissions.import_folder = fs::current_path();
    options.stored_code = stored_code_near(options.permissions.import_folder);
    vm::Engine engine(host, std::move(options));
    host.watch(engine);
    std::uint32_t mark = 0;
    if (setup.has_marks) {
        engine.set_point_hook([&](const vm::Point& point) {
            mark = point.line;
            return point.kind == vm::Point::Kind::Mark && point.file == 0 &&
                   !trial.snapshots.contains(mark);
        });
    }
    try {
        engine.start(std::move(setup.file_name), std::move(setup.source));
    } catch (const vm::SyntaxFailure& failure) {
        trial.outcome = {
            .kind = Kind::Failed, .message = failure.message, .report = failure.report};
        return trial;
    }
    while ((trial.outcome = engine.run()).kind == Kind::Point) {
        trial.snapshots.emplace(mark, portable_snapshot(engine));
    }
    trial.statistics = engine.statistics();
    return trial;
}

}  // namespace caspian::cli
