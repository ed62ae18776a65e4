// What the lexer hands to the parser.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

enum class TokenKind : std::uint8_t {
    EndOfFile,
    Invalid,  // the lexer has reported it

    Number,
    String,   // also one run of text between `StringOpen` and `StringClose`
    Symbol,   // :word
    Pattern,  // its text, then its flags, are in `Tokens::texts`
    StringOpen,
    StringClose,
    InterpolationOpen,
    InterpolationClose,
    Variable,  // $v
    Handle,    // $$v
    Field,     // @f
    Global,    // %name
    Callee,    // &f

    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    LeftBrace,
    RightBrace,
    Comma,
    Semicolon,
    Colon,
    Arrow,
    Question,
    Dot,
    SafeDot,
    Ampersand,
    Bang,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Power,
    Append,
    Ordering,  // < <= > >=
    Equality,  // == !=
    Pipe,
    SafePipe,
    AndAnd,
    OrOr,
    Increment,  // ++ --
    Assign,
    OperatorAssign,
    OrAssign,
    AndAssign,

    // Words come last. A method's name is always a `Word`, however it is spelt.
    Word,
    After,
    And,
    As,
    Before,
    Begin,
    Between,
    Break,
    Catch,
    Class,
    Closure,
    Do,
    Dofunc,
    Else,
    Elsif,
    End,
    Ensure,
    Exit,
    False,
    Function,
    If,
    Instance,
    Method,
    Next,
    Noloop,
    Not,
    Null,
    Or,
    Raise,
    Return,
    Self,
    Super,
    Then,
    True,
    Unless,
    Until,
    While,
    Yield,
};

struct Token {
    TokenKind kind = TokenKind::EndOfFile;
    bool after_space : 1 = false;
    /// Line ends are not tokens, since only the parser knows which of them end a statement.
    bool starts_line : 1 = false;
    /// Of the line that it stands on.
    std::uint16_t indent = 0;
    Offset begin = 0;
    Offset end = 0;
    /// A string's place in `Tokens::texts`; for an opening bracket, the index of the token that
    /// closes it, or 0 if none does.
    std::uint32_t link = 0;

    bool is_word() const { return kind >= TokenKind::Word; }
};

/// A `# CAPTURED HERE` comment, placed among the tokens.
struct CaptureComment {
    Offset at = 0;
    /// The first token on its line; `next_token` if it stands alone.
    std::uint32_t line_token = 0;
    std::uint32_t next_token = 0;
};

struct Tokens {
    /// Ends with `EndOfFile`. A heredoc's tokens stand where it opens, so offsets may go back.
    std::vector<Token> list;
    std::vector<std::string> texts;
    std::vector<CaptureComment> captures;
    /// From where each heredoc opens to its first line.
    std::unordered_map<Offset, Offset> heredocs;
    /// False if the lexer gave up part way.
    bool complete = true;
};

/// The keyword that `word` spells, else `Word`.
TokenKind keyword_kind(std::string_view word);

}  // namespace caspian::syntax
