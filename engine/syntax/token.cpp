#include "engine/syntax/token.hpp"

#include <algorithm>
#include <array>

namespace caspian::syntax {

namespace {

struct Keyword {
    std::string_view word;
    TokenKind kind;
};

constexpr auto keyword_tokens = std::to_array<Keyword>({
    {"after", TokenKind::After},   {"and", TokenKind::And},
    {"as", TokenKind::As},         {"before", TokenKind::Before},
    {"begin", TokenKind::Begin},   {"between", TokenKind::Between},
    {"break", TokenKind::Break},   {"catch", TokenKind::Catch},
    {"class", TokenKind::Class},   {"closure", TokenKind::Closure},
    {"do", TokenKind::Do},         {"dofunc", TokenKind::Dofunc},
    {"else", TokenKind::Else},     {"elseif", TokenKind::Elsif},
    {"elsif", TokenKind::Elsif},   {"end", TokenKind::End},
    {"ensure", TokenKind::Ensure}, {"exit", TokenKind::Exit},
    {"false", TokenKind::False},   {"function", TokenKind::Function},
    {"if", TokenKind::If},         {"instance", TokenKind::Instance},
    {"method", TokenKind::Method}, {"next", TokenKind::Next},
    {"nil", TokenKind::Null},      {"noloop", TokenKind::Noloop},
    {"not", TokenKind::Not},       {"null", TokenKind::Null},
    {"or", TokenKind::Or},         {"raise", TokenKind::Raise},
    {"return", TokenKind::Return}, {"self", TokenKind::Self},
    {"super", TokenKind::Super},   {"then", TokenKind::Then},
    {"throw", TokenKind::Raise},   {"true", TokenKind::True},
    {"unless", TokenKind::Unless}, {"until", TokenKind::Until},
    {"while", TokenKind::While},   {"yield", TokenKind::Yield},
});
static_assert(std::ranges::is_sorted(keyword_tokens, {}, &Keyword::word));

}  // namespace

TokenKind keyword_kind(std::string_view word) {
    const auto* found = std::ranges::lower_bound(keyword_tokens, word, {}, &Keyword::word);
    return found != keyword_tokens.end() && found->word == word ? found->kind : TokenKind::Word;
}

}  // namespace caspian::syntax
