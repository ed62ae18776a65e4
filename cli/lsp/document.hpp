// One version of one file, parsed as far as it can be, with an index of its names.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "cli/lsp/positions.hpp"
#include "codebase/identity/definition.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/text_decoding.hpp"

namespace caspian::cli::lsp {

using identity::Range;
using syntax::Offset;

/// A place where a name is written.
struct Mention {
    enum class Kind : std::uint8_t {
        Variable,  // any use or declaration
        Send,      // `.name`; `node` is the call
        Method,    // its declaration; `node` is the function
        Field,     // `field :name`, `@name` or the parameter `@name`
        Import,    // the path or hash; `node` is the import
        Word,      // a command or global
    };
    Kind kind = Kind::Variable;
    /// Without a sigil.
    std::string_view name{};
    Range range{};
    /// Where its sigil starts, if it has one.
    Offset start = 0;
    /// For a parameter, its function.
    const syntax::Node* node = nullptr;
    /// Null for an unknown name.
    const syntax::Variable* variable = nullptr;
    /// The class that it is written in.
    const syntax::Class* owner = nullptr;
    /// For a field: `field`, or else the first place in its class that stores into it.
    bool declares = false;
    /// Of what it declares.
    Range whole{};
    /// For a field that `field` declares.
    const syntax::Class::Field* field = nullptr;
};

class Document {
public:
    /// `bytes` are a file's, or with `is_buffer` an editor's. `path` is empty if there is no file.
    Document(std::string its_uri, const std::string& path, std::string bytes, bool is_buffer);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;

    Position position_of(Offset offset) const;
    Offset offset_of(Position position) const;
    std::string_view text(Range range) const;
    identity::File file() const { return {&source, &parsed.tree}; }

    /// The one that `offset` is in or just after; null if there is none.
    const Mention* mention_at(Offset offset) const;
    const std::vector<const Mention*>& mentions_of(std::string_view name) const;
    const Mention* declaration_of(const syntax::Variable& variable) const;
    /// What it is declared with; null for a parameter or handle.
    const syntax::Node* value_of(const syntax::Variable& variable) const;
    /// The declaration of a definition; null if there is none of that name.
    const Mention* definition_named(std::string_view name) const;

    const std::string uri;
    /// If there is one, the source is empty.
    std::optional<syntax::DecodeError> decode_error;

private:
    /// An editor that keeps the byte order mark in its buffer counts it as a character.
    const bool has_mark_;

public:
    const syntax::Source source;
    const syntax::Parsed parsed;
    /// In text order.
    const std::vector<Mention> mentions;

private:
    std::string decoded(std::string bytes);

    /// Of the characters that take two UTF-16 units.
    std::vector<Offset> wide_characters_;
    std::unordered_map<std::string_view, std::vector<const Mention*>> by_name_;
    std::unordered_map<const syntax::Variable*, const Mention*> declarations_;
};

std::vector<Mention> find_mentions(const syntax::Source& source, const syntax::Tree& tree);

/// The scopes directly inside `node`.
std::vector<const syntax::Body*> bodies_of(const syntax::Node& node);

}  // namespace caspian::cli::lsp
