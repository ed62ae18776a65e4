#include "cli/console_host.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "cli/files.hpp"
#include "cli/interruption.hpp"

namespace caspian::cli {

namespace {

constexpr std::size_t buffer_bytes = std::size_t{64} << 10U;

}  // namespace

std::optional<std::string> environment_variable(const std::string& name) {
    const bool well_formed = name.find_first_of(std::string_view("=\0", 2)) == std::string::npos;
    const char* value = well_formed ? std::getenv(name.c_str()) : nullptr;
    if (value == nullptr) return std::nullopt;
    return value;
}

ConsoleHost::ConsoleHost(int output, std::optional<double> fixed_time)
    : output_(output), by_line_(isatty(output) != 0), fixed_time_(fixed_time) {}

void ConsoleHost::write(vm::Stream stream, std::string_view text) {
    if (stream == vm::Stream::Error || text.size() >= buffer_bytes) {
        drain();
        send(stream == vm::Stream::Error ? STDERR_FILENO : output_, text);
    } else {
        waiting_.append(text);
        const bool ends_line = by_line_ && text.find('\n') != std::string_view::npos;
        if (ends_line || waiting_.size() >= buffer_bytes) drain();
    }
    if (failure_) raise_failure();
}

vm::Host::Input ConsoleHost::read_input(std::string& buffer) {
    drain();
    if (failure_) raise_failure();
    std::array<char, buffer_bytes> piece;
    while (Interruption::wait_for_input(STDIN_FILENO)) {
        const ssize_t size = read(STDIN_FILENO, piece.data(), piece.size());
        if (size == 0) return Input::Ended;
        if (size > 0) {
            buffer.append(piece.data(), static_cast<std::size_t>(size));
            return Input::More;
        }
        if (errno != EINTR && errno != EAGAIN) {
            throw vm::HostFailure{std::string("cannot read standard input: ") +
                                  std::strerror(errno)};
        }
    }
    return Input::Interrupted;
}

double ConsoleHost::now() {
    if (fixed_time_) return *fixed_time_;
    const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::duration<double>(since_1970).count();
}

std::optional<std::string> ConsoleHost::environment(const std::string& name) {
    return environment_variable(name);
}

void ConsoleHost::warn(std::string_view message) {
    drain();
    const bool labelled = message.find("warning: ") != std::string_view::npos;
    support::write_all(STDERR_FILENO,
                       (labelled ? "" : "caspian: warning: ") + std::string(message) + "\n");
}

std::optional<std::string> ConsoleHost::flush() {
    drain();
    return std::exchange(failure_, std::nullopt);
}

void ConsoleHost::drain() {
    send(output_, waiting_);
    waiting_.clear();
}

void ConsoleHost::send(int descriptor, std::string_view text) {
    const int cause = support::write_all(descriptor, text);
    if (cause == 0 || failure_) return;
    failure_ = std::string("cannot write to standard ") +
               (descriptor == STDOUT_FILENO ? "output: " : "error: ") + std::strerror(cause);
}

void ConsoleHost::raise_failure() {
    throw vm::HostFailure{*std::exchange(failure_, std::nullopt)};
}

}  // namespace caspian::cli
