// Lines from a pipe or file, each given out as soon as it has come.
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "cli/interruption.hpp"
#include "cli/program.hpp"
#include "cli/repl/line_source.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "engine/syntax/source.hpp"

namespace caspian::cli {

namespace {

class PlainLines final : public LineSource {
public:
    Result read(const std::string& /*prompt*/, std::string& line) override {
        for (std::size_t scanned = 0;;) {
            if (!is_wide_) {
                if (after_return_ && start_ < bytes_.size()) {
                    if (bytes_[start_] == '\n') ++start_;
                    after_return_ = false;
                }
                const std::size_t end = bytes_.find_first_of("\r\n", start_ + scanned);
                if (end != std::string::npos) return take(end, line);
                scanned = bytes_.size() - start_;
                if (has_ended_) return scanned == 0 ? Result::Ended : take(bytes_.size(), line);
            }
            if (!fetch()) return Result::Interrupted;
        }
    }

    bool has_more() const override { return bytes_.find('\n', start_) != std::string::npos; }

private:
    Result take(std::size_t end, std::string& line) {
        line.assign(bytes_, start_, end - start_);
        after_return_ = bytes_[end] == '\r';
        start_ = std::min(end + 1, bytes_.size());
        return Result::Line;
    }

    /// False after an interruption.
    bool fetch() {
        bytes_.erase(0, std::exchange(start_, 0));
        if (bytes_.size() > syntax::max_source_bytes) {
            throw Exit(status::bad_input, "an input is over the limit of 64 MiB");
        }
        if (!Interruption::wait_for_input(STDIN_FILENO)) return false;
        std::array<char, std::size_t{64} << 10U> piece;
        const ssize_t size = ::read(STDIN_FILENO, piece.data(), piece.size());
        if (size < 0 && (errno == EINTR || errno == EAGAIN)) return true;
        if (size < 0) {
            throw Exit(status::bad_input,
                       concat("cannot read standard input: ", std::strerror(errno)));
        }
        bytes_.append(piece.data(), static_cast<std::size_t>(size));
        has_ended_ = size == 0;
        // UTF-16 comes from a saved file, and so can be read whole.
        if (std::exchange(is_first_, false)) {
            is_wide_ = bytes_.starts_with("\xFF\xFE") || bytes_.starts_with("\xFE\xFF") ||
                       bytes_.find('\0') < 4;
        }
        if (has_ended_ && std::exchange(is_wide_, false)) {
            bytes_ = decode_source(script_name("-"), std::move(bytes_));
        }
        return true;
    }

    std::string bytes_;
    std::size_t start_ = 0;
    bool is_first_ = true;
    bool is_wide_ = false;
    bool after_return_ = false;
    bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<LineSource> make_plain_lines() {
    return std::make_unique<PlainLines>();
}

}  // namespace caspian::cli
