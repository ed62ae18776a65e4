#include "cli/repl/history_file.hpp"

#include <fcntl.h>

#include <filesystem>

#include "cli/console_host.hpp"
#include "cli/files.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"

namespace caspian::cli {

namespace {

/// Only its owner can read it, as it holds whatever was typed.
void write_history(const std::string& path, int mode, std::string_view text) {
    std::error_code ignored;
    std::filesystem::create_directories(folder_of(path), ignored);
    const support::Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0600));
    if (file.is_open()) support::write_all(file.number(), text);
}

}  // namespace

HistoryFile::HistoryFile() {
    std::string folder = environment_variable("XDG_STATE_HOME").value_or("");
    if (!folder.starts_with('/')) {
        const std::string home = environment_variable("HOME").value_or("");
        if (home.empty()) return;
        folder = home + "/.local/state";
    }
    path_ = folder + "/caspian/history";
}

std::vector<std::string> HistoryFile::load() const {
    std::string text;
    try {
        text = read_file(path_, std::uint64_t{64} << 20U, "a history");
    } catch (const Exit&) {
        return {};
    }
    const std::vector<std::string_view> lines = split(text, '\n');
    const auto first = lines.end() - std::min(lines.size(), kept_lines);
    if (lines.size() > 2 * kept_lines) {
        write_history(path_, O_TRUNC, std::string_view(text).substr(first->data() - text.data()));
    }
    return {first, lines.end()};
}

void HistoryFile::append(const std::string& line) const {
    if (!path_.empty()) write_history(path_, O_APPEND, line + "\n");
}

}  // namespace caspian::cli
