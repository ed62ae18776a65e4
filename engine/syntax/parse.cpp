#include "engine/syntax/parse.hpp"

#include <algorithm>
#include <utility>

#include "engine/syntax/lexer.hpp"
#include "engine/syntax/parser.hpp"
#include "engine/syntax/resolver.hpp"

namespace caspian::syntax {

Parsed parse(const Source& source, const EarlierNames* earlier) {
    Parsed parsed;
    if (source.text().size() > max_source_bytes) {
        parsed.errors.push_back({Diagnostic::Kind::SyntaxError, 0,
                                 "the file is larger than " +
                                     std::to_string(max_source_bytes >> 20U) +
                                     " MiB, which is the limit: split it into modules"});
        return parsed;
    }
    Tokens tokens = Lexer(source.text(), parsed.errors).run();
    if (tokens.complete && Parser(source, std::move(tokens), parsed).run(earlier)) {
        resolve(source, parsed, earlier);
    }

    std::ranges::stable_sort(parsed.errors, {}, &Diagnostic::at);
    const auto same_place = [](const Diagnostic& a, const Diagnostic& b) { return a.at == b.at; };
    parsed.errors.erase(std::unique(parsed.errors.begin(), parsed.errors.end(), same_place),
                        parsed.errors.end());
    return parsed;
}

std::string format(const Source& source, const Diagnostic& diagnostic) {
    const Location place = source.locate(diagnostic.at);
    const char* severity = diagnostic.kind == Diagnostic::Kind::Warning ? "warning" : "error";
    return source.path() + ":" + std::to_string(place.line) + ":" + std::to_string(place.column) +
           ": " + severity + ": " + diagnostic.message + "\n" + source.excerpt(diagnostic.at);
}

}  // namespace caspian::syntax
