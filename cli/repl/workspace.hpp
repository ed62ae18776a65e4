// A session on the console, which can be saved and replaced.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "cli/console_host.hpp"
#include "cli/interruption.hpp"
#include "cli/repl/line_source.hpp"
#include "cli/run_flags.hpp"
#include "engine/session/session.hpp"

namespace caspian::cli {

class Workspace final : private vm::Session::Listener, private vm::Host {
public:
    /// A program that reads standard input takes its lines from `piped`, unless that is null.
    Workspace(const RunFlags& flags, LineSource* piped);

    const vm::Session& session() const { return *session_; }

    // These throw Exit once output is lost.
    /// Gives the status if the input exits.
    std::optional<int> run(std::string name, std::string text);
    void close();

    // These throw if they fail, and leave the session as it was.
    void save(const std::string& path);
    void load(const std::string& path);

private:
    void adopt(std::unique_ptr<vm::Engine> engine);
    std::unique_ptr<vm::Engine> make_engine();
    void flush();
    void end_line();

    void show(const std::string& text) override;
    void report(const std::string& text) override;
    void interrupted() override;

    void write(vm::Stream stream, std::string_view text) override;
    Input read_input(std::string& buffer) override;
    double now() override { return console_.now(); }
    std::optional<std::string> environment(const std::string& name) override {
        return console_.environment(name);
    }
    void warn(std::string_view message) override { console_.warn(message); }

    vm::Options options_;
    LineSource* piped_;
    ConsoleHost console_;
    std::unique_ptr<vm::Engine> engine_;
    std::optional<vm::Session> session_;
    std::optional<Interruption> interruption_;
    /// The program's output has left a line unfinished.
    bool is_mid_line_ = false;
    std::optional<std::string> loss_;
};

}  // namespace caspian::cli
