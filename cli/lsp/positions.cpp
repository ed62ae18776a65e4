#include "cli/lsp/positions.hpp"

#include <algorithm>

#include "engine/syntax/utf8.hpp"

namespace caspian::cli::lsp {

std::size_t byte_at(std::string_view text, Position position) {
    const auto is_line_end = [](char byte) { return byte == '\n' || byte == '\r'; };
    std::size_t at = 0;
    for (; position.line > 0 && at < text.size(); ++at) {
        if (!is_line_end(text[at])) continue;
        if (text.substr(at).starts_with("\r\n")) ++at;
        --position.line;
    }
    while (at < text.size() && !is_line_end(text[at])) {
        const std::size_t bytes =
            std::max<std::size_t>(syntax::utf8::first(text.substr(at)).length, 1);
        const std::uint64_t units = bytes == 4 ? 2 : 1;
        if (position.character < units) break;
        position.character -= units;
        at += bytes;
    }
    return at;
}

}  // namespace caspian::cli::lsp
