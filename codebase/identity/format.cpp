#include "codebase/identity/format.hpp"

#include <array>

namespace caspian::identity {

namespace {

constexpr std::uint32_t many = ~std::uint32_t{0};

constexpr auto tag_layouts = std::to_array<TagLayout>({
    {Tag::Null, "null", Payload::None, 0, 0},
    {Tag::True, "true", Payload::None, 0, 0},
    {Tag::False, "false", Payload::None, 0, 0},
    {Tag::Integer, "integer", Payload::Word, 0, 0},
    {Tag::Float, "float", Payload::Word, 0, 0},
    {Tag::String, "string", Payload::Text, 0, 0},
    {Tag::Interpolation, "interpolation", Payload::None, 1, many},
    {Tag::Pattern, "pattern", Payload::Text, 1, 1},
    {Tag::Array, "array", Payload::None, 0, many},
    {Tag::Hash, "hash", Payload::None, 0, many},
    {Tag::Keyed, "keyed", Payload::None, 2, 2},
    {Tag::Spread, "spread", Payload::None, 1, 1},
    {Tag::KeyedSpread, "keyed spread", Payload::None, 1, 1},
    {Tag::Local, "local", Payload::Number, 0, 0},
    {Tag::Outer, "outer", Payload::Number, 0, 1},
    {Tag::Own, "own", Payload::None, 0, 0},
    {Tag::Unbound, "unbound", Payload::Text, 0, 0},
    {Tag::Reference, "reference", Payload::Hash, 0, 0},
    {Tag::Member, "member", Payload::None, 0, 0},
    {Tag::Handle, "handle", Payload::None, 1, 1},
    {Tag::Field, "field", Payload::Text, 0, 0},
    {Tag::Self, "self", Payload::None, 0, 0},
    {Tag::Global, "global", Payload::Text, 0, 0},
    {Tag::Declare, "declare", Payload::None, 1, 1},
    {Tag::DeclareOr, "declare or", Payload::None, 1, 1},
    {Tag::Assign, "assign", Payload::None, 2, 2},
    {Tag::Update, "update", Payload::Text, 2, 2},
    {Tag::Not, "not", Payload::None, 1, 1},
    {Tag::And, "and", Payload::None, 2, 2},
    {Tag::Or, "or", Payload::None, 2, 2},
    {Tag::Ternary, "ternary", Payload::None, 3, 3},
    {Tag::NullChain, "null chain", Payload::None, 1, 1},
    {Tag::NullGuard, "null guard", Payload::None, 1, 1},
    {Tag::Send, "send", Payload::Text, 1, many},
    {Tag::Invoke, "invoke", Payload::None, 1, many},
    {Tag::Command, "command", Payload::Text, 0, many},
    {Tag::Super, "super", Payload::Number, 0, many},
    {Tag::Yield, "yield", Payload::None, 0, many},
    {Tag::Import, "import", Payload::None, 1, 1},
    {Tag::Load, "load", Payload::None, 1, 2},
    {Tag::Expects, "expects", Payload::Text, 1, 1},
    {Tag::Body, "body", Payload::Number, 0, many},
    {Tag::If, "if", Payload::None, 2, many},
    {Tag::While, "while", Payload::None, 2, 4},
    {Tag::BeginWhile, "begin while", Payload::None, 2, 4},
    {Tag::Begin, "begin", Payload::None, 1, 2},
    {Tag::Catch, "catch", Payload::None, 1, many},
    {Tag::Before, "before", Payload::None, 1, 1},
    {Tag::Between, "between", Payload::None, 1, 1},
    {Tag::After, "after", Payload::None, 1, 1},
    {Tag::Noloop, "noloop", Payload::None, 1, 1},
    {Tag::Break, "break", Payload::Number, 0, 0},
    {Tag::Next, "next", Payload::Number, 0, 0},
    {Tag::Return, "return", Payload::None, 0, 1},
    {Tag::Raise, "raise", Payload::None, 1, 1},
    {Tag::Exit, "exit", Payload::None, 0, 1},
    {Tag::Function, "function", Payload::None, 1, many},
    {Tag::Closure, "closure", Payload::None, 1, many},
    {Tag::Block, "block", Payload::None, 1, many},
    {Tag::SealedBlock, "sealed block", Payload::None, 1, many},
    {Tag::Method, "method", Payload::Text, 1, many},
    {Tag::PrivateMethod, "private method", Payload::Text, 1, many},
    {Tag::Handler, "handler", Payload::None, 1, many},
    {Tag::Parameter, "parameter", Payload::NumberAndText, 0, 2},
    {Tag::Default, "default", Payload::None, 1, 1},
    {Tag::Annotation, "annotation", Payload::None, 1, 1},
    {Tag::Class, "class", Payload::Number, 0, many},
    {Tag::Inherits, "inherits", Payload::None, 1, 1},
    {Tag::FieldDeclaration, "field declaration", Payload::NumberAndText, 0, 1},
    {Tag::ShadowMethod, "shadow method", Payload::None, 2, 2},
    {Tag::TopLevel, "top level", Payload::None, 0, many},
    {Tag::Define, "define", Payload::None, 1, 1},
    {Tag::Module, "module", Payload::None, 1, many},
    {Tag::Entry, "entry", Payload::Text, 1, 1},
    {Tag::Exports, "exports", Payload::Text, 0, 0},
});

constexpr auto layouts_by_byte = [] {
    std::array<const TagLayout*, 256> table{};
    for (const TagLayout& layout : tag_layouts)
        table[static_cast<std::size_t>(layout.tag)] = &layout;
    return table;
}();

}  // namespace

const TagLayout& layout_of(Tag tag) {
    static constexpr TagLayout no_tag;
    const TagLayout* layout = layouts_by_byte[static_cast<std::size_t>(tag)];
    return layout != nullptr ? *layout : no_tag;
}

void append_number(std::string& bytes, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7U) bytes += static_cast<char>(number | 0x80U);
    bytes += static_cast<char>(number);
}

void append_fixed(std::string& bytes, std::uint64_t number, std::size_t width) {
    while (width-- > 0) bytes += static_cast<char>(number >> (8 * width));
}

}  // namespace caspian::identity
