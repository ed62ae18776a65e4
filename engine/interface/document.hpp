// Types, functions and interfaces, as read from the interface language. The language and its hashes
// are those of Pack (github.com/colinrozzi/pack).
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/interface/digest.hpp"

namespace caspian::interface {

/// A place in `Document::types`.
using TypeId = std::uint32_t;
inline constexpr TypeId no_type = UINT32_MAX;

/// Each value is the code or tag that the type is hashed with.
enum class Kind : std::uint8_t {
    Bool = 0x01,
    U8,
    U16,
    U32,
    U64,
    S8,
    S16,
    S32,
    S64,
    F32,
    F64,
    Char,
    String,
    List = 0x10,  // a map is a list of pairs
    Option,
    Result,
    Tuple,
    Record,
    Variant,  // an enum is one without payloads
    Function,
    Flags = 0x18,
};

inline bool is_primitive(Kind kind) {
    return kind <= Kind::String;
}
std::string_view keyword_of(Kind kind);

/// A field, case, flag, parameter, result or element.
struct Member {
    std::string name;
    /// `no_type` for a flag, and for a case without a payload.
    TypeId type = no_type;
};

/// Names are resolved and aliases gone, so types form a graph. It may have cycles, and chains as
/// long as the text: walk it with a loop.
struct Type {
    Kind kind = Kind::Tuple;
    /// Fields, cases and flags are sorted by name. A function's results follow its parameters.
    std::vector<Member> members;
    std::uint32_t parameters = 0;
    /// What it was declared as, if anything. Only messages use it.
    std::string name;
    Digest hash{};
    /// Equal for types that contain each other.
    std::uint32_t component = 0;

    /// Of a record, variant or flags; null if it has none of that name.
    const Member* find(std::string_view member_name) const;
};

/// A declared type or function.
struct Binding {
    std::string name;
    TypeId type = no_type;
    /// The offset of its name in the text.
    std::uint32_t at = 0;
};

struct Interface {
    std::string name;
    std::uint32_t at = 0;
    /// In text order.
    std::vector<Binding> bindings;
    Digest hash{};
};

struct Document {
    std::vector<Type> types;
    /// Those outside any interface. Both lists are in text order.
    std::vector<Binding> bindings;
    std::vector<Interface> interfaces;

    const Interface* find(std::string_view interface_name) const;
    /// As it might be written, cut short if long; a type with a name is just that name.
    std::string spell(TypeId type) const;
    /// The same, but showing what the name stands for.
    std::string spell_out(TypeId type) const;
};

}  // namespace caspian::interface
