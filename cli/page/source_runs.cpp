#include "cli/page/source_runs.hpp"

#include <algorithm>

#include "engine/syntax/lexer.hpp"
#include "snapshot/source_lines.hpp"

namespace caspian::cli::page {

namespace {

using syntax::TokenKind;

/// A longer file is left plain, since its runs would make up most of the page.
constexpr std::size_t longest_coloured_file = std::size_t{4} << 20U;

/// The letters are the names of classes in page.css.
namespace colour {
constexpr char plain = 'p', comment = 'c', keyword = 'k', string = 's', number = 'n';
constexpr char variable = 'v', callee = 'f', unknown = '?';
}  // namespace colour

char colour_of(TokenKind kind) {
    switch (kind) {
        case TokenKind::Number:
        case TokenKind::True:
        case TokenKind::False:
        case TokenKind::Null: return colour::number;
        case TokenKind::String:
        case TokenKind::Symbol:
        case TokenKind::Pattern:
        case TokenKind::StringOpen:
        case TokenKind::StringClose: return colour::string;
        case TokenKind::Variable:
        case TokenKind::Handle:
        case TokenKind::Field:
        case TokenKind::Global: return colour::variable;
        case TokenKind::Callee: return colour::callee;
        default: return kind > TokenKind::Word ? colour::keyword : colour::plain;
    }
}

/// One for each byte.
std::string colours_of(std::string_view text) {
    const bool is_coloured = text.size() <= longest_coloured_file;
    std::string colours(text.size(), is_coloured ? colour::unknown : colour::plain);
    if (!is_coloured) return colours;
    std::vector<syntax::Diagnostic> ignored;
    const syntax::Tokens tokens = syntax::Lexer(text, ignored).run();
    for (const syntax::Token& token : tokens.list) {
        const std::size_t end = std::min<std::size_t>(token.end, text.size());
        for (std::size_t at = token.begin; at < end; ++at) colours[at] = colour_of(token.kind);
    }
    // What no token covers is space, a comment or the body of a heredoc.
    char gap = colour::plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (colours[at] != colour::unknown || text[at] == '\n') {
            gap = colour::plain;
        } else if (gap == colour::plain && text[at] != ' ' && text[at] != '\t') {
            gap = text[at] == '#' ? colour::comment : colour::string;
        }
        if (colours[at] == colour::unknown) colours[at] = gap;
    }
    return colours;
}

void write_lines(snapshot::JsonWriter& json, std::string_view text) {
    const std::string colours = colours_of(text);
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::size_t line_end = std::min(text.find('\n', at), text.size());
        json.array(snapshot::Layout::OneLine, [&] {
            while (at < line_end) {
                const std::size_t first = at;
                while (at < line_end && colours[at] == colours[first]) ++at;
                json.string(colours[first] + std::string(text.substr(first, at - first)));
            }
        });
    }
}

}  // namespace

void write_sources(snapshot::JsonWriter& json, const snapshot::Image& image) {
    json.array(snapshot::Layout::OneLine, [&] {
        for (std::size_t file = 0; file < image.srcs.size(); ++file) {
            json.object(snapshot::Layout::OneLine, [&] {
                json.field("path").string(image.srcs[file]);
                const std::optional<std::string_view> text = snapshot::source_text(image, file);
                if (!text) return json.field("lines").null();
                json.field("lines").array(snapshot::Layout::OneLine,
                                          [&] { write_lines(json, *text); });
            });
        }
    });
}

}  // namespace caspian::cli::page
