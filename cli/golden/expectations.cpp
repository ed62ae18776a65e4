#include "cli/golden/expectations.hpp"

#include <algorithm>

#include "cli/text.hpp"
#include "engine/syntax/lexer.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/source.hpp"

namespace caspian::cli {

namespace {

// Only the lexer can tell a comment from a `#` in a string, heredoc or pattern, and the only
// comments that it reports are marks. So whatever may be an expectation is dressed as a mark.
constexpr std::string_view disguise = "#CAPTURED HERE=";

std::string with_disguises(std::string_view source) {
    std::string text;
    for (std::size_t hash = 0; (hash = source.find('#')) != std::string_view::npos;) {
        text.append(source.substr(0, hash));
        source.remove_prefix(hash + 1);
        const std::size_t word = source.find_first_not_of(" \t");
        const bool candidate = word != std::string_view::npos && (source[word] | 0x20) == 'e';
        text.append(candidate ? disguise : "#");
    }
    return text.append(source);
}

std::string without_disguises(std::string_view comment) {
    std::string text;
    for (std::size_t at = 0; (at = comment.find(disguise)) != std::string_view::npos;) {
        text.append(comment.substr(0, at + 1));
        comment.remove_prefix(at + disguise.size());
    }
    return text.append(comment);
}

std::optional<std::string> intended_label(std::string_view label) {
    // `# except:`, `# export:` and `# expects:` are ordinary prose.
    const bool starts_alike = label.starts_with("expe") || label.starts_with("Expe");
    if (!starts_alike || label.substr(1) == "xpects") return std::nullopt;
    return syntax::nearest_name(label,
                                {"expect", "expect error", "expect warning", "expect status"});
}

void read_comment(std::string_view comment, std::uint32_t line, Expectations& into) {
    const std::size_t colon = comment.find(':');
    if (colon == std::string_view::npos) return;
    const std::string_view label = trim(comment.substr(0, colon));
    std::string_view text = trim_end(comment.substr(colon + 1));
    // Further spaces are the line's indent.
    if (text.starts_with(' ')) text.remove_prefix(1);

    if (label == "expect") {
        into.output.push_back({line, std::string(text)});
    } else if (label == "expect error") {
        into.errors.push_back({line, std::string(trim(text))});
    } else if (label == "expect warning") {
        into.warnings.push_back({line, std::string(trim(text))});
    } else if (label == "expect status") {
        const auto status = parse_number<std::uint8_t>(trim(text));
        if (!status) into.faults.push_back({line, "'# expect status:' takes a number up to 255"});
        if (into.status) into.faults.push_back({line, "a second '# expect status:'"});
        if (status) into.status = *status;
    } else if (const auto meant = intended_label(label)) {
        into.faults.push_back(
            {line, concat("'# ", label, ":' checks nothing; did you mean '# ", *meant, ":'?")});
    }
}

}  // namespace

Expectations read_expectations(std::string_view source) {
    // Most files that are no tests need not be lexed.
    const auto holds = [&](std::string_view word) { return source.find(word) != source.npos; };
    if (!holds("xpe") && !holds("CAPTURED")) return {};
    const syntax::Source dressed("", with_disguises(source));
    const std::string_view text = dressed.text();
    std::vector<syntax::Diagnostic> ignored;
    std::vector<syntax::CaptureComment> comments = syntax::Lexer(text, ignored).run().captures;
    std::ranges::sort(comments, {}, &syntax::CaptureComment::at);

    Expectations expectations;
    for (const syntax::CaptureComment& found : comments) {
        const std::uint32_t line = dressed.line_of(found.at);
        const std::string_view comment =
            text.substr(found.at, text.find('\n', found.at) - found.at);
        if (comment.starts_with(disguise)) {
            read_comment(without_disguises(comment.substr(disguise.size())), line, expectations);
        } else {
            expectations.marks.push_back(line);
        }
    }
    return expectations;
}

}  // namespace caspian::cli
