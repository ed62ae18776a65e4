// The canonical form's tags and layout, as docs/hashes.md sets them out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace caspian::identity {

/// The first byte of everything that is hashed.
inline constexpr std::uint8_t format_version = 1;

/// The numbers belong to the format: changing one changes hashes.
enum class Tag : std::uint8_t {
    Null = 1,
    True = 2,
    False = 3,
    Integer = 4,
    Float = 5,
    String = 6,
    Interpolation = 7,
    Pattern = 8,
    Array = 9,
    Hash = 10,
    Keyed = 11,
    Spread = 12,
    KeyedSpread = 13,
    Local = 16,
    Outer = 17,
    Own = 18,
    Unbound = 19,
    Reference = 20,
    Member = 21,
    Handle = 22,
    Field = 23,
    Self = 24,
    Global = 25,
    Declare = 32,
    DeclareOr = 33,
    Assign = 34,
    Update = 35,
    Not = 36,
    And = 37,
    Or = 38,
    Ternary = 39,
    NullChain = 40,
    NullGuard = 41,
    Send = 48,
    Invoke = 49,
    Command = 50,
    Super = 51,
    Yield = 52,
    Import = 53,
    Load = 54,
    Expects = 55,
    Body = 64,
    If = 65,
    While = 66,
    BeginWhile = 67,
    Begin = 68,
    Catch = 69,
    Before = 70,
    Between = 71,
    After = 72,
    Noloop = 73,
    Break = 74,
    Next = 75,
    Return = 76,
    Raise = 77,
    Exit = 78,
    Function = 80,
    Closure = 81,
    Block = 82,
    SealedBlock = 83,
    Method = 84,
    PrivateMethod = 85,
    Handler = 86,
    Parameter = 87,
    Default = 88,
    Annotation = 89,
    Class = 96,
    Inherits = 97,
    FieldDeclaration = 98,
    ShadowMethod = 99,
    TopLevel = 112,
    Define = 113,
    Module = 114,
    Entry = 115,
    Exports = 116,
};

/// The bits in the number of a `Body`, `Parameter`, `Class`, `FieldDeclaration` or `Super`.
namespace flag {
inline constexpr unsigned handle = 1;
inline constexpr unsigned rest = 1;
inline constexpr unsigned named_rest = 2;
inline constexpr unsigned optional = 4;
inline constexpr unsigned abstract = 1;
inline constexpr unsigned get = 1;
inline constexpr unsigned set = 2;
inline constexpr unsigned forwards = 1;
}  // namespace flag

enum class Payload : std::uint8_t { None, Number, Word, Text, NumberAndText, Hash };

/// What follows a tag: its payload, a count if the number of children can vary, and the children.
struct TagLayout {
    Tag tag{};
    /// Empty for a byte that is no tag.
    std::string_view name;
    Payload payload = Payload::None;
    std::uint32_t least_children = 0;
    std::uint32_t most_children = 0;

    bool has_number() const {
        return payload == Payload::Number || payload == Payload::NumberAndText;
    }
    bool has_text() const { return payload == Payload::Text || payload == Payload::NumberAndText; }
    bool has_count() const { return least_children != most_children; }
};

const TagLayout& layout_of(Tag tag);

/// Seven bits to a byte, the lowest first; every byte but the last has its top bit set.
void append_number(std::string& bytes, std::uint64_t number);
/// Big-endian, so that bytes compare as the numbers do.
void append_fixed(std::string& bytes, std::uint64_t number, std::size_t width);

}  // namespace caspian::identity
