#include "cli/repl/workspace.hpp"

#include <unistd.h>

#include "cli/code/stored_code.hpp"
#include "cli/runner.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "embed/saved_image.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/restore.hpp"

namespace caspian::cli {

Workspace::Workspace(const RunFlags& flags, LineSource* piped)
    : options_(flags.engine_options()), piped_(piped), console_(STDOUT_FILENO, flags.fixed_time()) {
    options_.permissions.import_folder = ".";
    options_.stored_code = stored_code_near(".");
    adopt(make_engine());
}

std::unique_ptr<vm::Engine> Workspace::make_engine() {
    return std::make_unique<vm::Engine>(static_cast<vm::Host&>(*this), options_);
}

void Workspace::adopt(std::unique_ptr<vm::Engine> engine) {
    interruption_.emplace(*engine, Interruption::Purpose::Cancel);
    session_.emplace(*engine, static_cast<Listener&>(*this));
    engine_ = std::move(engine);
}

std::optional<int> Workspace::run(std::string name, std::string text) {
    const std::optional<int> status = session_->run(std::move(name), std::move(text));
    // The editor draws its prompt over an unfinished line.
    if (piped_ == nullptr) end_line();
    flush();
    return status;
}

void Workspace::close() {
    session_->close();
    flush();
}

void Workspace::save(const std::string& path) {
    if (path.ends_with(".casp")) {
        throw Exit(status::bad_input,
                   "a saved session is a snapshot, not a program; try NAME.json");
    }
    check_destination(path, {});
    save_snapshot(embed::capture_resumable(*engine_), path);
}

void Workspace::load(const std::string& path) {
    const SavedState state = read_saved_state(path);
    std::unique_ptr<vm::Engine> engine = make_engine();
    try {
        if (state.image.resume) snapshot::restore(*engine, state.image);
    } catch (const snapshot::Invalid& fault) {
        throw Exit(status::bad_input, concat("cannot load ", path, ": ", fault.what()));
    }
    if (!vm::Session::can_adopt(*engine)) {
        throw Exit(
            status::bad_input,
            concat("cannot load ", path, ": it is a snapshot of a program, not one from :save; ",
                   "see it with `caspian inspect`, or go on with `caspian resume`"));
    }
    adopt(std::move(engine));
}

void Workspace::flush() {
    if (const std::optional<std::string> loss = console_.flush()) loss_ = loss;
    if (loss_) throw Exit(status::failure, *loss_);
}

void Workspace::end_line() {
    try {
        if (is_mid_line_) write(vm::Stream::Output, "\n");
    } catch (const vm::HostFailure& failure) {
        loss_ = failure.message;
    }
}

void Workspace::show(const std::string& text) {
    end_line();
    try {
        write(vm::Stream::Output, text + "\n");
    } catch (const vm::HostFailure& failure) {
        loss_ = failure.message;
    }
}

void Workspace::report(const std::string& text) {
    if (piped_ == nullptr) end_line();
    if (const std::optional<std::string> loss = console_.flush()) loss_ = loss;
    print_error(text);
}

void Workspace::interrupted() {
    Interruption::take_cancel();
    // The terminal has echoed `^C`.
    if (piped_ == nullptr) is_mid_line_ = true;
}

void Workspace::write(vm::Stream stream, std::string_view text) {
    const bool is_shown = stream == vm::Stream::Output || piped_ == nullptr;
    if (is_shown && !text.empty()) is_mid_line_ = text.back() != '\n';
    try {
        console_.write(stream, text);
    } catch (const vm::HostFailure& failure) {
        loss_ = failure.message;
        throw;
    }
}

vm::Host::Input Workspace::read_input(std::string& buffer) {
    if (piped_ == nullptr) {
        is_mid_line_ = false;
        return console_.read_input(buffer);
    }
    if (const std::optional<std::string> loss = console_.flush()) loss_ = loss;
    std::string line;
    const LineSource::Result result = piped_->read("", line);
    if (result == LineSource::Result::Interrupted) return Input::Interrupted;
    if (result == LineSource::Result::Ended) return Input::Ended;
    buffer.append(line).append("\n");
    return Input::More;
}

}  // namespace caspian::cli
