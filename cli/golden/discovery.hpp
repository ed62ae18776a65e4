// Finding the programs that may be tests, and the files that belong to each.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace caspian::cli {

/// For each file beside a test.
inline constexpr std::uint64_t max_companion_bytes = std::uint64_t{256} << 20U;

struct TestFile {
    /// The path as the user gave it.
    std::string name;
    /// Absolute.
    std::filesystem::path path;
    /// Whether the user named it, rather than a folder above it.
    bool named = false;
    /// The names of the golden snapshots that lie beside it.
    std::vector<std::string> snapshots;

    std::filesystem::path beside(const std::string& file) const {
        return path.parent_path() / file;
    }
    /// `NAME.out` for `.out`.
    std::string companion(const std::string& ending) const { return path.stem().string() + ending; }
    /// For the mark at `index` of `marks`.
    std::string snapshot_name(std::size_t index, std::size_t marks) const;
};

/// Each named file, and every `.casp` file below each folder in order of path, whose name holds
/// `filter`. Hidden folders and links to folders are not entered. Throws Exit.
std::vector<TestFile> find_test_files(const std::vector<std::string>& paths,
                                      const std::string& filter);

}  // namespace caspian::cli
