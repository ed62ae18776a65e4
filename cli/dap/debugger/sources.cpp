#include "cli/dap/debugger/sources.hpp"

#include <algorithm>
#include <filesystem>

#include "cli/program.hpp"
#include "cli/status.hpp"

namespace caspian::cli::dap {

StatementLines::StatementLines(const syntax::Source& source, const syntax::Tree& tree)
    : firsts_(source.line_of(static_cast<syntax::Offset>(source.text().size())) + 1, none) {
    for (const auto& body : tree.bodies) {
        for (const syntax::Statement& statement : body->statements) {
            syntax::Offset& first = firsts_[source.line_of(statement.begin)];
            first = std::min(first, statement.begin);
        }
    }
}

std::optional<std::uint32_t> StatementLines::line_from(std::uint64_t line) const {
    while (line < firsts_.size() && firsts_[line] == none) ++line;
    if (line >= firsts_.size()) return std::nullopt;
    return static_cast<std::uint32_t>(line);
}

std::string canonical_path(const std::string& path) {
    std::error_code error;
    const auto canonical =
        std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    return error ? path : canonical.string();
}

bool is_named(const vm::Module& module, const FileName& name) {
    if (name.number != 0) return name.number == module.index + 1;
    return canonical_path(module.source.path()) == name.path;
}

std::optional<std::string> text_on_disk(const std::string& path) {
    std::error_code ignored;
    if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
    try {
        syntax::DecodedText decoded = syntax::decode_text(read_source_bytes(path));
        if (decoded.ok()) return std::move(decoded.text);
        return std::nullopt;
    } catch (const Exit&) {
        return std::nullopt;
    }
}

}  // namespace caspian::cli::dap
