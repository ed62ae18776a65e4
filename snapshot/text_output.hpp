// Text on its way out, gathered into large pieces.
#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::snapshot {

using Sink = std::function<void(std::string_view)>;

class TextOutput {
public:
    explicit TextOutput(Sink sink, std::size_t capacity = std::size_t{64} << 10U);

    TextOutput& operator<<(std::string_view text) {
        if (text.size() > buffer_.size() - used_) return overflow(text);
        if (!text.empty()) std::memcpy(buffer_.data() + used_, text.data(), text.size());
        used_ += text.size();
        return *this;
    }
    TextOutput& operator<<(char byte) { return *this << std::string_view(&byte, 1); }

    void integer(std::int64_t value);
    void natural(std::uint64_t value);
    /// The shortest form that reads back as the same double and never as an integer.
    void real(double value);
    /// A JSON string. A byte that is not UTF-8 becomes U+FFFD.
    void quoted(std::string_view text);
    /// Nothing else does this, since a sink may throw.
    void flush();

private:
    TextOutput& overflow(std::string_view text);

    Sink sink_;
    std::vector<char> buffer_;
    std::size_t used_ = 0;
};

std::string json_string(std::string_view text);
std::string json_real(double value);

}  // namespace caspian::snapshot
