// `replace`, for a text and for a pattern.

#include <algorithm>

#include "engine/builtins/matcher.hpp"
#include "engine/builtins/string_support.hpp"
#include "engine/builtins/unicode.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Value;

namespace {

enum class Which : std::uint8_t { All, First, Last };

Which which_argument(const Call& call) {
    if (!call.has(2)) return Which::All;
    if (!call.argument(2).is_string()) call.reject(2, ":all, :first or :last");
    const std::string_view word = call.string(2).view();
    if (word == "all") return Which::All;
    if (word == "first") return Which::First;
    if (word == "last") return Which::Last;
    refuse(call, Builtin::ArgumentError,
           "needs :all, :first or :last as its third argument, not " + in_quotes(word));
}

/// The receiver, copied from left to right with stretches of it swapped for other text.
class Rewrite {
public:
    explicit Rewrite(Call& call) : call_(call), text_(charged_text(call)) {}

    std::string_view text() const { return text_; }

    /// Copies up to `start`, and leaves out the bytes from there to `end`.
    void cut(std::size_t start, std::size_t end) {
        append(text_.substr(copied_, start - copied_));
        copied_ = end;
    }

    void append(std::string_view piece) {
        const std::size_t size = result_.size() + piece.size();
        if (size > result_.capacity()) call_.heap().pool.require(size);
        call_.charge(1 + piece.size() / vm::bytes_per_unit);
        result_ += piece;
    }

    Value finish() {
        cut(text_.size(), text_.size());
        return call_.runtime.make_string(result_);
    }

private:
    Call& call_;
    std::string_view text_;
    std::size_t copied_ = 0;
    std::string result_;
};

/// `rfind` can take quadratic time.
std::size_t find_last(std::string_view text, std::string_view wanted) {
    if (wanted.size() > text.size()) return nowhere;
    const std::size_t from_end = find_text(std::string(text.rbegin(), text.rend()),
                                           std::string(wanted.rbegin(), wanted.rend()), 0);
    return from_end == nowhere ? nowhere : text.size() - from_end - wanted.size();
}

void replace_text(Rewrite& rewrite, std::string_view old, std::string_view fresh, Which which) {
    const std::string_view text = rewrite.text();
    std::size_t at = which == Which::Last ? find_last(text, old) : find_text(text, old, 0);
    while (at != nowhere) {
        rewrite.cut(at, at + old.size());
        rewrite.append(fresh);
        if (which != Which::All || at == text.size()) break;
        at = find_text(text, old, old.empty() ? next_code_point(text, at) : at + old.size());
    }
}

/// Appends `fresh` with `\0` to `\9`, `\k<name>` and `\\` filled in.
void expand(const Call& call, Rewrite& rewrite, const Matcher& matcher, std::string_view fresh) {
    for (std::size_t at = fresh.find('\\'); at != nowhere; at = fresh.find('\\')) {
        rewrite.append(fresh.substr(0, at));
        fresh.remove_prefix(at + 1);
        std::size_t used = 1;
        std::size_t group = nowhere;
        if (!fresh.empty() && fresh[0] >= '0' && fresh[0] <= '9') {
            group = static_cast<std::size_t>(fresh[0] - '0');
        } else if (fresh.starts_with("k<")) {
            used = std::min(fresh.find('>'), fresh.size() - 1) + 1;
            if (fresh[used - 1] == '>') group = matcher.group_named(fresh.substr(2, used - 3));
        } else {
            rewrite.append("\\");
            if (fresh.starts_with('\\')) fresh.remove_prefix(1);
            continue;
        }
        if (group > matcher.group_count()) {
            refuse(call, Builtin::PatternError,
                   "cannot fill in " + in_quotes("\\" + std::string(fresh.substr(0, used))) +
                       ": the pattern has no such group; write \\\\ for a backslash");
        }
        rewrite.append(matcher.group(group).value_or(""));
        fresh.remove_prefix(used);
    }
    rewrite.append(fresh);
}

void replace_pattern(Call& call, Rewrite& rewrite, std::string_view fresh, Which which) {
    Matcher matcher(call, call.argument(0), rewrite.text());
    bool is_found = which == Which::Last ? matcher.find_last() : matcher.find_next();
    for (; is_found; is_found = which == Which::All && matcher.find_next()) {
        rewrite.cut(matcher.start(), matcher.end());
        expand(call, rewrite, matcher, fresh);
    }
}

}  // namespace

Value string_replace(Call& call) {
    const Value old = call.argument(0);
    if (!old.is_string() && vm::as_record(old, Builtin::Pattern) == nullptr) {
        call.reject(0, "a string or a pattern");
    }
    const std::string_view fresh = call.string(1).view();
    const Which which = which_argument(call);
    Rewrite rewrite(call);
    if (old.is_string()) {
        replace_text(rewrite, old.as_string()->view(), fresh, which);
    } else {
        replace_pattern(call, rewrite, fresh, which);
    }
    return rewrite.finish();
}

}  // namespace caspian::builtins
