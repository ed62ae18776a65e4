#include "cli/terminal.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "cli/status.hpp"

namespace caspian::cli {

namespace {

[[noreturn]] void fail_output() {
    const int cause = errno;
    std::clearerr(stdout);
    // A reader that has seen enough, such as `head`, needs no message.
    if (cause == EPIPE) throw Exit(status::bad_input);
    throw Exit(status::bad_input,
               std::string("cannot write to standard output: ") + std::strerror(cause));
}

std::string_view environment(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

}  // namespace

void print(std::string_view text) {
    if (text.empty()) return;
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_output();
}

void flush_output() {
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) fail_output();
}

void print_error(std::string_view text) {
    // A failure here stays on the stream for `flush_output` to report.
    std::fflush(stdout);
    if (!text.empty()) std::fwrite(text.data(), 1, text.size(), stderr);
}

void print_problem(std::string_view message) {
    print_error(Palette(stderr).paint(Style::Red, "caspian:") + " " + std::string(message) + "\n");
}

Palette::Palette(std::FILE* stream)
    : enabled_(isatty(fileno(stream)) != 0 && environment("NO_COLOR").empty() &&
               environment("TERM") != "dumb") {}

std::string Palette::paint(Style style, std::string_view text) const {
    constexpr std::array<std::string_view, 6> codes{"1", "2", "31", "32", "33", "36"};
    if (!enabled_) return std::string(text);
    std::string painted = "\x1b[";
    painted.append(codes.at(static_cast<std::size_t>(style))).append("m");
    return painted.append(text).append("\x1b[0m");
}

}  // namespace caspian::cli
