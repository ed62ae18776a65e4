// Notices that files have been saved. It polls, which also works on network and container mounts
// and whichever way an editor replaces a file.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace caspian::cli {

class FileWatch {
public:
    /// Whether one of `paths` has changed, and has now stayed the same since the last call, so that
    /// a save in progress is not taken for a finished one. A path that is new counts as changed.
    bool has_saved(const std::vector<std::string>& paths);
    /// Takes those that are new as they are now.
    void add(const std::vector<std::string>& paths);

private:
    /// All zeros for a file that is not there.
    using Stamp = std::array<std::int64_t, 4>;
    static Stamp stamp_of(const std::string& path);

    std::map<std::string, Stamp> stamps_;
    bool is_changing_ = false;
};

}  // namespace caspian::cli
