#include "codebase/cache/folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <ctime>
#include <vector>
#include "engine/support/descriptor.hpp"

namespace caspian::cache {

namespace {

namespace fs = std::filesystem;
using Status = struct stat;

constexpr std::array shelves{Shelf::Files, Shelf::Tests};
constexpr std::uint64_t block_bytes = 4096;
/// Measuring the folder means visiting every entry, so that waits until this much was added.
constexpr std::uint64_t growth_between_trims = max_cache_bytes / 8;
/// Its length is the number of blocks added since then. Appending needs no lock.
constexpr const char* growth_file = "growth";
constexpr std::uint64_t max_entry_bytes = max_cache_bytes / 2;
constexpr std::time_t seconds_between_touches = 3600;
constexpr int safe_open = O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;

const char* name_of(Shelf shelf) {
    return shelf == Shelf::Files ? "files" : "tests";
}

std::uint64_t in_whole_blocks(std::uint64_t bytes) {
    return (bytes + block_bytes - 1) / block_bytes * block_bytes;
}

/// Empty if it cannot be read. With `is_use`, its time of change becomes its time of last use.
std::string read_bytes(const fs::path& path, bool is_use) {
    const support::Descriptor file(open(path.c_str(), O_RDONLY | safe_open));
    if (!file.is_open()) return {};
    std::string bytes;
    Status status{};
    if (fstat(file.number(), &status) == 0 && S_ISREG(status.st_mode) &&
        static_cast<std::uint64_t>(status.st_size) <= max_entry_bytes) {
        bytes.resize(static_cast<std::size_t>(status.st_size));
        if (read(file.number(), bytes.data(), bytes.size()) != status.st_size) bytes.clear();
        const bool is_due = std::time(nullptr) - status.st_mtime > seconds_between_touches;
        if (is_use && is_due) futimens(file.number(), nullptr);
    }
    return bytes;
}

/// Entries hold names from the user's code, so only the user can enter.
void make_private_folders(const fs::path& folder) {
    fs::path made;
    for (const fs::path& part : folder) mkdir((made /= part).c_str(), 0700);
}

struct Listed {
    fs::path path;
    Shelf shelf = Shelf::Files;
    std::uint64_t bytes = 0;
    std::time_t used = 0;
};

/// With the temporary files, whose names start as their entries' do.
std::vector<Listed> list_entries(const fs::path& root) {
    std::vector<Listed> listed;
    for (const Shelf shelf : shelves) {
        std::error_code error;
        for (fs::directory_iterator at(root / name_of(shelf), error), end; !error && at != end;
             at.increment(error)) {
            Status status{};
            if (!Hash::parse(at->path().stem().string()) ||
                lstat(at->path().c_str(), &status) != 0 || S_ISDIR(status.st_mode)) {
                continue;
            }
            listed.push_back({at->path(), shelf, in_whole_blocks(status.st_size), status.st_mtime});
        }
    }
    return listed;
}

void count(Tally& tally, const Listed& entry) {
    ++tally.entries;
    tally.bytes += entry.bytes;
}

}  // namespace

/// The build is part of the name, so that two builds in use do not evict each other.
fs::path Folder::path_of(Shelf shelf, const Hash& key) const {
    return root_ / name_of(shelf) /
           identity::Digest().add(build_).add(key).finish().text().substr(1);
}

std::optional<std::string> Folder::get(Shelf shelf, const Hash& key) const {
    const std::string bytes = read_bytes(path_of(shelf, key), true);
    const std::optional<Entry> entry = read_entry(bytes);
    if (!entry || entry->build != build_ || entry->key != key) return std::nullopt;
    return std::string(entry->payload);
}

/// It does not wait for the disk: an entry that a power cut tears fails its checksum.
void Folder::put(Shelf shelf, const Hash& key, std::string_view payload) {
    const std::string bytes = write_entry({build_, key, payload});
    if (bytes.size() > max_entry_bytes) return;
    const fs::path path = path_of(shelf, key);
    std::string temporary;
    const auto create = [&] {
        temporary = path.string() + ".XXXXXX";
        return mkostemp(temporary.data(), O_CLOEXEC);
    };
    int file = create();
    if (file < 0 && errno == ENOENT) {
        make_private_folders(path.parent_path());
        file = create();
    }
    if (file < 0) return;
    const bool is_whole = support::write_all(file, bytes) == 0;
    if (close(file) == 0 && is_whole && rename(temporary.c_str(), path.c_str()) == 0) {
        if ((bytes_written_ += in_whole_blocks(bytes.size())) >= growth_between_trims) trim();
    } else {
        unlink(temporary.c_str());
    }
}

void Folder::trim() {
    const std::uint64_t blocks = bytes_written_.exchange(0) / block_bytes;
    if (blocks == 0) return;
    const fs::path growth = root_ / growth_file;
    const support::Descriptor file(
        open(growth.c_str(), O_WRONLY | O_APPEND | O_CREAT | safe_open, 0600));
    const bool can_wait = file.is_open() &&
                          support::write_all(file.number(), std::string(blocks, '.')) == 0 &&
                          static_cast<std::uint64_t>(lseek(file.number(), 0, SEEK_END)) <
                              growth_between_trims / block_bytes;
    if (can_wait) return;

    unlink(growth.c_str());
    std::vector<Listed> entries = list_entries(root_);
    std::ranges::sort(entries, std::greater(), &Listed::used);
    std::uint64_t total = 0;
    for (const Listed& entry : entries) {
        total += entry.bytes;
        if (total > max_cache_bytes - growth_between_trims) unlink(entry.path.c_str());
    }
}

Survey Folder::survey() const {
    Survey survey;
    for (const Listed& listed : list_entries(root_)) {
        const std::string bytes = read_bytes(listed.path, false);
        const std::optional<Entry> entry = read_entry(bytes);
        const bool is_usable =
            entry && entry->build == build_ && listed.path == path_of(listed.shelf, entry->key);
        count(is_usable ? survey.usable[static_cast<std::size_t>(listed.shelf)] : survey.stale,
              listed);
    }
    return survey;
}

Tally Folder::clean() const {
    Tally removed;
    for (const Listed& entry : list_entries(root_)) {
        if (fs::remove(entry.path)) count(removed, entry);
    }
    unlink((root_ / growth_file).c_str());
    for (const Shelf shelf : shelves) rmdir((root_ / name_of(shelf)).c_str());
    return removed;
}

}  // namespace caspian::cache
