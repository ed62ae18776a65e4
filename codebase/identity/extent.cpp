#include "codebase/identity/extent.hpp"

namespace caspian::identity {

namespace {

constexpr std::string_view blanks = " \t";

std::size_t line_start(std::string_view text, std::size_t at) {
    return at == 0 ? 0 : text.rfind('\n', at - 1) + 1;
}

}  // namespace

Range name_range_of(const syntax::VariableUse& use) {
    return {static_cast<syntax::Offset>(use.end - use.name.size()), use.end};
}

syntax::Offset comments_above(const syntax::Source& source, syntax::Offset begin,
                              syntax::Offset floor) {
    const std::string_view text = source.text();
    std::size_t line = begin;
    while (line > 0 && blanks.find(text[line - 1]) != std::string_view::npos) --line;
    if (line > 0 && text[line - 1] != '\n') return begin;
    while (line > 0) {
        line = line_start(text, line - 1);
        const std::size_t first = text.find_first_not_of(blanks, line);
        const bool is_shebang = line == 0 && text.starts_with("#!");
        if (line < floor || text[first] != '#' || is_shebang) break;
        begin = static_cast<syntax::Offset>(first);
    }
    return begin;
}

Range member_range(const syntax::Source& source, const syntax::Node& receiver, syntax::Offset end) {
    const std::string_view text = source.text();
    std::size_t unopened = 0;
    for (std::size_t at = receiver.end; at < end; ++at) {
        if (text[at] == '#')
            at = text.find('\n', at) - 1;
        else if (text[at] == ')')
            ++unopened;
        else if (text[at] == '(')
            --unopened;
    }
    std::size_t begin = receiver.begin;
    for (; unopened > 0 && begin > 0; --unopened) begin = text.rfind('(', begin - 1);
    return {static_cast<syntax::Offset>(begin), end};
}

}  // namespace caspian::identity
