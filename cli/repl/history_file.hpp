// The lines typed in earlier sessions: plain text, which sessions that run at once all append to.
// History is a convenience, so a file that cannot be read or written is passed over.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace caspian::cli {

class HistoryFile {
public:
    static constexpr std::size_t kept_lines = 1000;

    /// Under `XDG_STATE_HOME`.
    HistoryFile();

    /// Oldest first. It also shortens a file that has grown long.
    std::vector<std::string> load() const;
    void append(const std::string& line) const;

private:
    /// Empty if there is no home.
    std::string path_;
};

}  // namespace caspian::cli
