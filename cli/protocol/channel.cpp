#include "cli/protocol/channel.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <nlohmann/json.hpp>
#include <utility>

#include "cli/files.hpp"
#include "cli/text.hpp"

namespace caspian::cli::protocol {

namespace {

std::string shown(std::string_view line) {
    constexpr std::size_t most = 60;
    std::string text(line.substr(0, most));
    std::ranges::replace_if(
        text, [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
    return concat("'", text, line.size() > most ? "...'" : "'");
}

/// Gives the length, if that is what the line states.
std::optional<std::size_t> read_header_line(std::string_view line) {
    const std::size_t colon = line.find(':');
    std::string name(line.substr(0, colon));
    const auto fits_name = [](unsigned char byte) {
        return std::isalnum(byte) != 0 || byte == '-';
    };
    if (colon == std::string_view::npos || !std::ranges::all_of(name, fits_name)) {
        throw BrokenChannel("expected a header such as 'Content-Length: 42', not " + shown(line));
    }
    for (char& letter : name) letter = std::tolower(static_cast<unsigned char>(letter));
    if (name != "content-length") return std::nullopt;
    const std::string_view digits = trim(line.substr(colon + 1));
    const std::optional<std::size_t> length = parse_number<std::size_t>(digits);
    if (!length) throw BrokenChannel("Content-Length takes a whole number, not " + shown(digits));
    if (*length > max_message_bytes) {
        throw BrokenChannel(concat("a message of ", digits, " bytes is over the limit of ",
                                   std::to_string(max_message_bytes >> 20U), " MiB"));
    }
    return length;
}

/// Parsing does not recurse, but copying and writing a value do.
void check_nesting(std::string_view text) {
    std::size_t depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char byte = text[at];
        if (byte == '"') in_string = !in_string;
        if (in_string) {
            if (byte == '\\') ++at;
        } else if ((byte == ']' || byte == '}') && depth > 0) {
            --depth;
        } else if ((byte == '[' || byte == '{') && ++depth > max_message_nesting) {
            throw BadMessage(concat("a message is nested more than ",
                                    std::to_string(max_message_nesting), " deep, at byte ",
                                    std::to_string(at + 1)));
        }
    }
}

Json parse_body(std::string_view text) {
    check_nesting(text);
    Json message;
    try {
        message = Json::parse(text);
    } catch (const Json::exception& error) {
        constexpr std::size_t most = 200;
        const std::string_view cause = error.what();
        throw BadMessage(
            concat("a message is not JSON: ", cause.substr(cause.find(' ') + 1, most)));
    }
    if (message.is_object()) return message;
    throw BadMessage(
        concat("a message must be a JSON object, and this is of type ", message.type_name()));
}

bool can_read(int descriptor, int milliseconds) {
    pollfd waiting{descriptor, POLLIN, 0};
    return ::poll(&waiting, 1, milliseconds) > 0;
}

}  // namespace

bool Channel::has_whole_message() {
    std::optional<std::size_t> stated;
    for (std::size_t at = start_; !length_;) {
        const std::size_t end = buffer_.find('\n', at);
        if (std::min(end, buffer_.size()) - start_ > max_header_bytes) {
            throw BrokenChannel(concat("a message's header is over the limit of ",
                                       std::to_string(max_header_bytes), " bytes"));
        }
        if (end == std::string::npos) return false;
        std::string_view line = std::string_view(buffer_).substr(at, end - at);
        if (line.ends_with('\r')) line.remove_suffix(1);
        const bool is_first = std::exchange(at, end + 1) == start_;
        if (!line.empty()) {
            if (const auto length = read_header_line(line)) stated = length;
            continue;
        }
        // Some clients end a body with a line break that its length leaves out.
        if (!is_first && !stated) throw BrokenChannel("a message's header has no Content-Length");
        start_ = at;
        length_ = stated;
    }
    return buffer_.size() - start_ >= *length_;
}

void Channel::read_more() {
    buffer_.erase(0, std::exchange(start_, 0));
    std::array<char, std::size_t{16} << 10U> piece;
    const ssize_t size = ::read(input_, piece.data(), piece.size());
    if (size > 0) {
        buffer_.append(piece.data(), static_cast<std::size_t>(size));
    } else if (size == 0 || errno == ECONNRESET) {
        ended_ = true;
    } else if (errno == EAGAIN) {
        can_read(input_, -1);
    } else if (errno != EINTR) {
        throw BrokenChannel(concat("cannot read a message: ", std::strerror(errno)));
    }
}

bool Channel::is_ready() {
    while (!has_whole_message() && !ended_) {
        if (!can_read(input_, 0)) return false;
        read_more();
    }
    return true;
}

std::optional<Json> Channel::receive() {
    while (!has_whole_message()) {
        if (ended_ && !length_ && start_ == buffer_.size()) return std::nullopt;
        if (ended_) throw BrokenChannel("the input ended in the middle of a message");
        read_more();
    }
    const std::size_t length = std::exchange(length_, std::nullopt).value_or(0);
    start_ += length;
    return parse_body(std::string_view(buffer_).substr(start_ - length, length));
}

void Channel::send(const Json& message) const {
    const std::string body = message.dump(-1, ' ', false, Json::error_handler_t::replace);
    const int cause = support::write_all(
        output_, concat("Content-Length: ", std::to_string(body.size()), "\r\n\r\n", body));
    if (cause != 0) throw BrokenChannel(concat("cannot send a message: ", std::strerror(cause)));
}

}  // namespace caspian::cli::protocol
