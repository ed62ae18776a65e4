// The cache on disk: one file for each entry, renamed into place, so that it needs no lock. Any
// failure to read or write is a miss.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <filesystem>

#include "codebase/cache/entry.hpp"

namespace caspian::cache {

enum class Shelf : std::uint8_t { Files, Tests };

inline constexpr std::uint64_t max_cache_bytes = std::uint64_t{128} << 20U;

struct Tally {
    std::uint64_t entries = 0;
    /// In whole blocks of 4 KiB.
    std::uint64_t bytes = 0;
};

struct Survey {
    /// By `Shelf`.
    std::array<Tally, 2> usable;
    /// Another build's, damaged or half written.
    Tally stale;
};

/// Any number of threads and processes may use one folder.
class Folder {
public:
    /// `root` is absolute, and is made at the first `put`.
    Folder(std::filesystem::path root, Hash build) : root_(std::move(root)), build_(build) {}

    const std::filesystem::path& root() const { return root_; }

    std::optional<std::string> get(Shelf shelf, const Hash& key) const;
    void put(Shelf shelf, const Hash& key, std::string_view payload);
    /// Call it after the last `put`. It drops the entries used longest ago if they are too many.
    void trim();

    Survey survey() const;
    /// Removes the entries and nothing else. Throws `std::filesystem::filesystem_error`.
    Tally clean() const;

private:
    std::filesystem::path path_of(Shelf shelf, const Hash& key) const;

    std::filesystem::path root_;
    Hash build_;
    std::atomic<std::uint64_t> bytes_written_ = 0;
};

}  // namespace caspian::cache
