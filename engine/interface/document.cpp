#include "engine/interface/document.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "engine/syntax/utf8.hpp"

namespace caspian::interface {

namespace {

constexpr std::size_t longest_spelling = 100;

/// Every level adds text and none is entered past `longest_spelling`, which bounds the recursion.
class Speller {
public:
    explicit Speller(const Document& document) : document_(document) {}

    std::string run(TypeId id) {
        structure(document_.types[id]);
        return syntax::utf8::clip(text_, longest_spelling);
    }

private:
    void members(std::span<const Member> list, Kind owner) {
        for (const Member& member : list) {
            if (syntax::utf8::count(text_) > longest_spelling) return;
            if (&member != list.data()) text_ += ", ";
            const bool is_named = owner >= Kind::Record && !member.name.empty();
            if (is_named) text_ += member.name;
            if (member.type == no_type) continue;
            if (is_named) text_ += owner == Kind::Variant ? "(" : ": ";
            const Type& type = document_.types[member.type];
            text_ += type.name;
            if (type.name.empty()) structure(type);
            if (owner == Kind::Variant) text_ += ")";
        }
    }

    void enclose(const char* open, std::span<const Member> list, Kind owner, const char* close) {
        text_ += open;
        members(list, owner);
        text_ += close;
    }

    void structure(const Type& type) {
        text_ += keyword_of(type.kind);
        if (is_primitive(type.kind)) return;
        const std::span<const Member> all = type.members;
        if (type.kind < Kind::Record) return enclose("<", all, type.kind, ">");
        if (type.kind != Kind::Function) return enclose(" { ", all, type.kind, " }");
        enclose("(", all.first(type.parameters), type.kind, ")");
        const std::span<const Member> results = all.subspan(type.parameters);
        if (results.size() == 1) enclose(" -> ", results, Kind::Tuple, "");
        if (results.size() > 1) enclose(" -> (", results, type.kind, ")");
    }

    const Document& document_;
    std::string text_;
};

}  // namespace

std::string_view keyword_of(Kind kind) {
    static constexpr std::array<std::string_view, 25> keywords{
        "",       "bool",  "u8",     "u16",     "u32",    "u64", "s8",   "s16",  "s32",
        "s64",    "f32",   "f64",    "char",    "string", "",    "",     "list", "option",
        "result", "tuple", "record", "variant", "func",   "",    "flags"};
    return keywords[static_cast<std::size_t>(kind)];
}

const Member* Type::find(std::string_view member_name) const {
    const auto found = std::ranges::lower_bound(members, member_name, {}, [](const Member& member) {
        return std::string_view(member.name);
    });
    return found != members.end() && found->name == member_name ? &*found : nullptr;
}

const Interface* Document::find(std::string_view interface_name) const {
    const auto found = std::ranges::find(interfaces, interface_name, &Interface::name);
    return found != interfaces.end() ? &*found : nullptr;
}

std::string Document::spell(TypeId type) const {
    const std::string& name = types[type].name;
    return name.empty() ? spell_out(type) : syntax::utf8::clip(name, longest_spelling);
}

std::string Document::spell_out(TypeId type) const {
    return Speller(*this).run(type);
}

}  // namespace caspian::interface
