#include "cli/trace/trace_file.hpp"

#include <fcntl.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "cli/files.hpp"
#include "cli/status.hpp"

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;

std::string trace_problem(const std::string& path, const std::string& cause) {
    return "cannot write the trace to '" + path + "': " + cause;
}

/// A checkpoint may not exist yet.
bool is_or_will_be(const std::string& path, const std::string& other) {
    std::error_code error;
    if (fs::exists(path, error)) return same_file(path, other == "-" ? "/dev/stdin" : other);
    const fs::path place = fs::weakly_canonical(fs::absolute(path, error), error);
    return !error && place == fs::weakly_canonical(fs::absolute(other, error), error);
}

int open_trace(const std::string& path, const std::vector<std::string>& used) {
    const auto refuse = [&](const std::string& cause) {
        throw Exit(status::bad_input, trace_problem(path, cause));
    };
    if (path.empty() || path == "-") refuse("name a file, or /dev/stdout or /dev/stderr");
    // Which files it will import is not known yet.
    if (path.ends_with(".casp")) refuse("that is the name of a program; try NAME.jsonl");
    for (const std::string& other : used) {
        if (is_or_will_be(path, other)) refuse("it is the program or a snapshot of this run");
    }
    // Opening these afresh would empty a file that they are redirected to.
    const int stream = path == "/dev/stdout"   ? STDOUT_FILENO
                       : path == "/dev/stderr" ? STDERR_FILENO
                                               : -1;
    const int number = stream >= 0
                           ? dup(stream)
                           : open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (number < 0) refuse(std::strerror(errno));
    return number;
}

}  // namespace

TraceFile::TraceFile(std::string path, const std::vector<std::string>& used)
    : path_(std::move(path)), file_(open_trace(path_, used)) {}

void TraceFile::write(std::string_view text) {
    constexpr std::size_t piece_bytes = std::size_t{64} << 10U;
    waiting_.append(text);
    if (waiting_.size() >= piece_bytes) send(waiting_.rfind('\n') + 1);
}

void TraceFile::flush() {
    send(waiting_.size());
}

void TraceFile::send(std::size_t size) {
    const int cause = failure_ ? 0 : support::write_all(file_.number(), {waiting_.data(), size});
    if (cause != 0) failure_ = trace_problem(path_, std::strerror(cause));
    waiting_.erase(0, size);
}

}  // namespace caspian::cli
