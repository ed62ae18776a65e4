#include "tests/snapshot/mutator.hpp"

#include <cstdlib>
#include <set>

namespace caspian::snapshot::test {

namespace {

constexpr const char* odd_numbers[] = {"0",
                                       "-1",
                                       "0.5",
                                       "1e300",
                                       "4294967296",
                                       "36028797018963967",
                                       "9223372036854775807",
                                       "2147483647",
                                       "7",
                                       "18446744073709551615"};

constexpr const char* odd_values[] = {R"({"value":null})", R"({"value":3})",  R"({"value":-2.5})",
                                      R"({"value":"("})",  R"({"list":[]})",  R"({"absent":true})",
                                      R"({"value":true})", R"({"value":-9})", "null"};

struct PlainObject {
    const char* bucket;
    const char* type;
};
constexpr PlainObject plain_objects[] = {{R"({"value":null})", "null"},
                                         {R"({"value":true})", "true"},
                                         {R"({"value":-3})", "number"},
                                         {R"({"value":1e99})", "number"},
                                         {R"({"value":"é"})", "string"},
                                         {"{}", "array"},
                                         {"{}", "hash"}};

bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

std::size_t string_end(std::string_view text, std::size_t at) {
    while (text[++at] != '"') at += text[at] == '\\' ? 1 : 0;
    return at + 1;
}

}  // namespace

Mutator::Mutator(const std::vector<std::string>& samples, std::uint64_t seed) : random_(seed) {
    std::set<std::string> seen;
    for (const std::string& sample : samples) {
        for (const Span& span : scan(sample)) {
            const std::string member = sample.substr(span.member, span.end - span.member);
            if (!seen.insert(span.role + member).second) continue;
            values_[span.role].push_back(member.substr(span.begin - span.member));
            members_[span.role.substr(0, span.role.rfind('/'))].push_back(member);
        }
    }
    for (const char* flag : {R"("frozen":true)", R"("closed":true)", R"("home":0)"}) {
        members_["/resume/objects/"].emplace_back(flag);
    }
}

/// In the order of the text, without the document itself.
std::vector<Mutator::Span> Mutator::scan(std::string_view text) {
    std::vector<Span> spans;
    std::vector<std::size_t> open;
    for (std::size_t at = 1; text[at] != '}' || !open.empty();) {
        if (text[at] == ',') ++at;
        if (text[at] == '}' || text[at] == ']') {
            spans[open.back()].end = ++at;
            open.pop_back();
            continue;
        }
        Span span{at, at, 0, (open.empty() ? "" : spans[open.back()].role) + "/"};
        if (open.empty() || text[spans[open.back()].begin] == '{') {
            span.begin = string_end(text, at) + 1;
            if (!is_digit(text[at + 1])) span.role += text.substr(at + 1, span.begin - at - 3);
        }
        const char first = text[span.begin];
        if (first == '{' || first == '[') {
            open.push_back(spans.size());
            at = span.begin + 1;
        } else {
            at = span.end =
                first == '"' ? string_end(text, span.begin) : text.find_first_of(",]}", span.begin);
        }
        spans.push_back(std::move(span));
    }
    return spans;
}

std::string Mutator::edited(const std::string& text) {
    text_ = text;
    spans_ = scan(text);
    const Span& span = choose();
    switch (below(12)) {
        case 0:
        case 1:
        case 2: return exchanged(span, peer_of(span));
        case 3: return removed(span);
        case 4: return extended(span);
        case 5: return moved_position();
        case 6: return retyped_scalar();
        case 7: return replace(span.begin, span.end, text_of(peer_of(span)));
        default: return replace(span.begin, span.end, changed(span));
    }
}

/// Mostly from the parts whose meaning only restoring can check.
const Mutator::Span& Mutator::choose() {
    constexpr const char* parts[] = {"/resume/frames/",   "/resume/frames//working/",
                                     "/resume/frames/",   "/resume/frames//working/",
                                     "/resume/objects/",  "/resume/objects/",
                                     "/resume/pass/",     "/resume/",
                                     "/references/",      "/call_stack//locals/",
                                     "/objects//bucket/", "/"};
    const char* part = any(parts);
    std::vector<const Span*> inside;
    for (const Span& span : spans_) {
        if (span.role.starts_with(part)) inside.push_back(&span);
    }
    return inside.empty() ? any(spans_) : *any(inside);
}

Mutator::Span Mutator::peer_of(const Span& span) {
    const bool any_id = is_id(span) && below(2) == 0;
    std::vector<const Span*> peers;
    for (const Span& other : spans_) {
        if (any_id ? is_id(other) && !other.role.starts_with("/objects")
                   : other.role == span.role) {
            peers.push_back(&other);
        }
    }
    return peers.empty() ? span : *any(peers);
}

std::string_view Mutator::text_of(const Span& span) const {
    return text_.substr(span.begin, span.end - span.begin);
}

bool Mutator::is_id(const Span& span) const {
    return text_[span.begin] == '"' && is_digit(text_[span.begin + 1]);
}

std::string Mutator::replace(std::size_t begin, std::size_t end, std::string_view with) const {
    return std::string(text_).replace(begin, end - begin, with);
}

std::string Mutator::changed(const Span& span) {
    if (is_digit(text_[span.begin]) && below(4) != 0) {
        const auto number = std::strtoull(&text_[span.begin], nullptr, 10);
        return below(3) == 0 ? any(odd_numbers) : std::to_string(number + below(4) - 1);
    }
    if (span.role.starts_with("/resume") && span.role.ends_with('/') && below(2) == 0) {
        return any(odd_values);
    }
    const auto known = values_.find(span.role);
    return known != values_.end() ? any(known->second) : any(odd_values);
}

std::string Mutator::exchanged(const Span& one, const Span& other) const {
    const Span& first = one.begin < other.begin ? one : other;
    const Span& second = one.begin < other.begin ? other : one;
    if (first.end > second.member) return std::string(text_);
    return replace(second.begin, second.end, text_of(first))
        .replace(first.begin, first.end - first.begin, text_of(second));
}

std::string Mutator::removed(const Span& span) const {
    if (text_[span.end] == ',') return replace(span.member, span.end + 1, "");
    return replace(span.member - (text_[span.member - 1] == ',' ? 1 : 0), span.end, "");
}

/// Puts a copy of an item, or something that a sample has in such a place, before it.
std::string Mutator::extended(const Span& span) {
    const auto known = members_.find(span.role.substr(0, span.role.rfind('/')));
    const bool is_item = span.member == span.begin;
    std::string added(text_.substr(span.member, span.end - span.member));
    if (known != members_.end() && (!is_item || below(2) == 0)) {
        const std::string& found = any(known->second);
        const bool has_key = found[0] == '"' && string_end(found, 0) < found.size();
        if (has_key != is_item) added = found;
    }
    return replace(span.member, span.member, added + ",");
}

/// Gives a frame the place and act of another, which seldom agree if changed one at a time.
std::string Mutator::moved_position() {
    const std::string& donor = any(values_["/resume/frames/"]);
    const std::size_t from = donor.find(R"("at":)");
    const std::size_t to = donor.find(R"(,"scopes")");
    const Span frame = peer_of({0, 0, 0, "/resume/frames/"});
    const std::size_t begin = text_.find(R"("at":)", frame.begin);
    const std::size_t end = text_.find(R"(,"scopes")", frame.begin);
    if (to == std::string::npos || from > to || end > frame.end || begin > end) {
        return std::string(text_);
    }
    return replace(begin, end, donor.substr(from, to - from));
}

std::string Mutator::retyped_scalar() {
    const Span value = peer_of({0, 0, 0, "/objects//bucket/value"});
    constexpr std::string_view prefix = "puck.uno/";
    const std::size_t name = text_.find(prefix, value.end);
    if (value.end == 0 || name == std::string::npos || text_[value.member - 1] != '{' ||
        text_[value.end] != '}') {
        return std::string(text_);
    }
    const PlainObject& plain = any(plain_objects);
    return replace(name + prefix.size(), text_.find('"', name), plain.type)
        .replace(value.member - 1, value.end - value.member + 2, plain.bucket);
}

}  // namespace caspian::snapshot::test
