// The files of a debugged program, and the lines where it can stop.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/dap/debugger/plan.hpp"
#include "engine/vm/module.hpp"

namespace caspian::cli::dap {

class StatementLines {
public:
    static constexpr syntax::Offset none = UINT32_MAX;

    StatementLines(const syntax::Source& source, const syntax::Tree& tree);

    /// Where the first statement of `line` starts.
    syntax::Offset first_on(std::uint32_t line) const { return firsts_[line]; }
    /// The first line from `line` on where a statement starts.
    std::optional<std::uint32_t> line_from(std::uint64_t line) const;
    std::size_t size() const { return firsts_.size(); }

private:
    std::vector<syntax::Offset> firsts_;
};

/// One name for every path of a file, whether or not it exists.
std::string canonical_path(const std::string& path);
bool is_named(const vm::Module& module, const FileName& name);
/// The decoded text; nothing if there is no such regular file, or it is not text.
std::optional<std::string> text_on_disk(const std::string& path);

}  // namespace caspian::cli::dap
