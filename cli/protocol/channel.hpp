// JSON messages, each after a `Content-Length` header: the base of the Debug Adapter and Language
// Server protocols.
#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <stdexcept>
#include <string>

namespace caspian::cli::protocol {

using Json = nlohmann::json;

/// Room for the largest source file, with its escapes.
inline constexpr std::size_t max_message_bytes = std::size_t{256} << 20U;
inline constexpr std::size_t max_header_bytes = 8192;
inline constexpr std::size_t max_message_nesting = 1000;

/// A message that is framed well but is no JSON object. The next one can be read.
struct BadMessage : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Nothing more can be read or written.
struct BrokenChannel : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// It does not own its descriptors.
class Channel {
public:
    Channel(int input, int output) : input_(input), output_(output) {}

    /// Waits for an object. Gives nothing if the input ends between two messages.
    std::optional<Json> receive();
    /// Whether `receive` would return or throw without waiting.
    bool is_ready();
    /// Bytes that are not UTF-8 are sent as U+FFFD.
    void send(const Json& message) const;

private:
    bool has_whole_message();
    void read_more();

    int input_;
    int output_;
    std::string buffer_;
    /// Where the unread part of `buffer_` starts.
    std::size_t start_ = 0;
    /// Of the body at `start_`, once its header has been read.
    std::optional<std::size_t> length_;
    bool ended_ = false;
};

}  // namespace caspian::cli::protocol
