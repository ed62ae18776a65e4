#include "cli/swap/file_watch.hpp"

#include <sys/stat.h>

#include <utility>

namespace caspian::cli {

FileWatch::Stamp FileWatch::stamp_of(const std::string& path) {
    struct stat info {};
    if (stat(path.c_str(), &info) != 0) return {};
    return {static_cast<std::int64_t>(info.st_ino), info.st_size, info.st_ctim.tv_sec,
            info.st_ctim.tv_nsec};
}

void FileWatch::add(const std::vector<std::string>& paths) {
    for (const std::string& path : paths) stamps_.try_emplace(path, stamp_of(path));
}

bool FileWatch::has_saved(const std::vector<std::string>& paths) {
    bool has_moved = false;
    for (const std::string& path : paths) {
        const Stamp stamp = stamp_of(path);
        has_moved |= std::exchange(stamps_[path], stamp) != stamp;
    }
    return std::exchange(is_changing_, has_moved) && !has_moved;
}

}  // namespace caspian::cli
