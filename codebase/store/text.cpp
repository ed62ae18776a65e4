#include "codebase/store/text.hpp"

#include <algorithm>

#include "codebase/identity/format.hpp"
#include "codebase/store/errors.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/text_decoding.hpp"

namespace caspian::store {

namespace {

constexpr std::string_view text_magic = "CASP";
constexpr std::uint8_t text_format = 1;
constexpr unsigned idle_flag = 1;
constexpr unsigned twin_flag = 2;

bool is_clean_text(std::string_view text) {
    const syntax::DecodedText decoded = syntax::decode_text(" " + std::string(text));
    return !decoded.error && std::string_view(decoded.text).substr(1) == text;
}

class TextReader {
public:
    explicit TextReader(std::string_view bytes) : bytes_(bytes) {}

    void require(bool holds, const std::string& problem) const {
        if (!holds) throw Rejected(problem + " at byte " + std::to_string(at_));
    }
    bool at_end() const { return at_ == bytes_.size(); }

    std::string_view take(std::size_t count) {
        require(count <= bytes_.size() - at_, "it is cut short");
        at_ += count;
        return bytes_.substr(at_ - count, count);
    }
    std::uint32_t number(std::uint32_t least = 0, std::uint32_t most = UINT32_MAX) {
        std::uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            const auto byte = static_cast<std::uint8_t>(take(1)[0]);
            require(shift < 35 && (byte != 0 || shift == 0), "a number is too long");
            value |= std::uint64_t{byte & 0x7FU} << shift;
            if (byte < 0x80) break;
        }
        require(value >= least && value <= most, "a number is out of range");
        return static_cast<std::uint32_t>(value);
    }
    std::string text() { return std::string(take(number())); }
    Hash hash() { return Hash::from_bytes(take(Hash::size)).value_or(Hash{}); }

private:
    std::string_view bytes_;
    std::size_t at_ = 0;
};

bool may_hold(Kind kind, Link::Form form) {
    using Form = Link::Form;
    if (kind == Kind::Module) return form == Form::Home || form == Form::Entry;
    if (form == Form::Path) return true;
    if (kind == Kind::TopLevel) {
        return (form != Form::Name && form <= Form::Load) || form == Form::Holder;
    }
    return form <= Form::Import || form == Form::Home;
}

Link read_link(TextReader& input, const Text& text) {
    Link link;
    link.form = static_cast<Link::Form>(input.number(1, 14));
    input.require(may_hold(text.kind, link.form), "a link is out of place");
    link.at = input.number(text.links.empty() ? 0 : text.links.back().at, text.source.size());
    link.target = input.hash();
    link.is_pinned = input.number(0, 1) != 0;
    link.name = input.text();
    const bool defines = link.is_statement() || link.form == Link::Form::Entry;
    input.require(link.name.empty() || is_printable_name(link.name), "a link's name is no text");
    input.require(!defines || is_function_name(link.name), "a link lacks a name");
    input.require(link.form != Link::Form::Name || link.target == text.id, "it names another");
    return link;
}

}  // namespace

const TextId* Text::home() const {
    const bool has_one = !links.empty() && links.front().form == Link::Form::Home;
    return has_one ? &links.front().target : nullptr;
}

std::string Text::fill(const std::function<std::string(const Link&)>& spell) const {
    std::string filled;
    std::size_t copied = 0;
    for (const Link& link : links) {
        if (link.form == Link::Form::Home) continue;
        filled.append(source, copied, link.at - copied).append(spell(link));
        copied = link.at;
    }
    return filled.append(source, copied);
}

std::vector<Parameter> parameters_of(const Text& text) {
    std::vector<Parameter> parameters;
    if (text.kind != Kind::Function) return parameters;
    const syntax::Source source(
        "", text.fill([](const Link& link) { return spelling(link.form, "f"); }));
    const syntax::Parsed parsed = syntax::parse(source);
    if (!parsed.ok() || parsed.tree.functions.size() < 2) return parameters;
    for (const syntax::Parameter& one : parsed.tree.functions[1]->parameters) {
        using Takes = syntax::Parameter::Kind;
        const char* stars = one.kind == Takes::Plain ? "" : one.kind == Takes::Rest ? "*" : "**";
        parameters.push_back(
            {one.variable->name, stars, one.optional || one.default_value != nullptr});
    }
    return parameters;
}

std::string_view name_of(Kind kind) {
    switch (kind) {
        case Kind::Function: return "function";
        case Kind::Class: return "class";
        case Kind::Import: return "import";
        case Kind::TopLevel: return "program";
        default: return "module";
    }
}

std::string spelling(Link::Form form, const std::string& name) {
    switch (form) {
        case Link::Form::Name: return name;
        case Link::Form::Callee: return "&" + name;
        case Link::Form::Call: return "$" + name + ".call";
        case Link::Form::Handle: return "$$" + name;
        case Link::Form::OfModule: return "%module." + name;
        case Link::Form::Path: return "'" + name + "'";
        default: return "$" + name;
    }
}

bool names_file(const std::string& name, const Text& text) {
    return text.is_file() &&
           (text.kind == Kind::TopLevel || name == text.origin || !is_function_name(name));
}

bool is_plain_name(std::string_view name) {
    return is_printable_name(name) && syntax::name_length(name) == name.size();
}

bool is_function_name(std::string_view name) {
    return is_printable_name(name) && syntax::method_name_length(name) == name.size();
}

bool is_printable_name(std::string_view name) {
    if (name.empty() || std::ranges::any_of(name, [](unsigned char c) { return c < ' '; })) {
        return false;
    }
    return std::ranges::all_of(name, [](unsigned char c) { return c < 0x7F; }) ||
           is_clean_text(name);
}

std::string write_text(const Text& text) {
    std::string bytes(text_magic);
    const auto number = [&](auto value) {
        identity::append_number(bytes, static_cast<std::uint64_t>(value));
    };
    const auto words = [&](const std::string& value) {
        number(value.size());
        bytes += value;
    };
    number(text_format);
    bytes.append(text.hash.view()).append(text.id.view()).append(text.kin.view());
    number(text.kind);
    number((text.is_idle ? idle_flag : 0) | (text.is_twin ? twin_flag : 0));
    words(text.name);
    words(text.origin);
    number(text.line);
    words(text.source);
    number(text.links.size());
    for (const Link& link : text.links) {
        number(link.form);
        number(link.at);
        bytes += link.target.view();
        number(link.is_pinned);
        words(link.name);
    }
    return bytes;
}

Text read_text(std::string_view bytes) {
    TextReader input(bytes);
    input.require(bytes.starts_with(text_magic), "it is no stored definition");
    input.take(text_magic.size());
    if (const std::uint32_t format = input.number(); format != text_format) {
        throw Rejected("it has format " + std::to_string(format) +
                       ", and this version of caspian reads only format 1");
    }
    Text text;
    text.hash = input.hash();
    text.id = input.hash();
    text.kin = input.hash();
    text.kind = static_cast<Kind>(input.number(1, 5));
    const std::uint32_t flags = input.number(0, idle_flag | twin_flag);
    text.is_idle = (flags & idle_flag) != 0;
    text.is_twin = (flags & twin_flag) != 0;
    text.name = input.text();
    input.require(text.is_file() ? is_printable_name(text.name) : is_function_name(text.name),
                  "it lacks a name");
    text.origin = input.text();
    input.require(is_printable_name(text.origin), "it lacks a file's name");
    text.line = input.number();
    text.source = input.text();
    input.require(is_clean_text(text.source), "its source is not UTF-8 text");
    for (std::uint32_t left = input.number(); left > 0; --left) {
        text.links.push_back(read_link(input, text));
    }
    input.require(text.kind != Kind::Module || text.home() != nullptr, "it lacks a top level");
    input.require(input.at_end(), "more follows its end");
    return text;
}

}  // namespace caspian::store
