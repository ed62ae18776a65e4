// Where a session's lines come from.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::cli {

class LineSource {
public:
    enum class Result : std::uint8_t { Line, Ended, Interrupted };

    virtual ~LineSource() = default;
    /// `line` comes without its end, and may be bytes that are not text. Throws Exit.
    virtual Result read(const std::string& prompt, std::string& line) = 0;
    /// Whether another line can be read without waiting.
    virtual bool has_more() const { return false; }
};

/// The ways to go on from the text before the cursor.
struct Completions {
    /// The bytes of each word that are typed already.
    std::size_t typed = 0;
    /// Sorted, each once.
    std::vector<std::string> words;
};
using Completer = std::function<Completions(std::string_view)>;

/// Standard input, with no prompts.
std::unique_ptr<LineSource> make_plain_lines();
/// The terminal, with editing and history.
std::unique_ptr<LineSource> make_line_editor(Completer completer);

}  // namespace caspian::cli
