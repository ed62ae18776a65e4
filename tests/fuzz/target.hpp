// The fuzz targets: one for each reader of untrusted bytes. docs/fuzzing.md gives the method.
#pragma once

#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::fuzz {

using Inputs = std::vector<std::string>;
using Random = std::mt19937_64;

struct Target {
    std::string_view name;
    /// Takes any bytes. Whatever it throws is a finding.
    void (*check)(std::string_view input);
    /// Made from the project's tests.
    Inputs (*seeds)();
    /// An edit that knows the format; empty if it has none for this input.
    std::string (*edit)(const std::string& input, const Inputs& seeds, Random& random);
};

extern const Target source_target;
extern const Target snapshot_target;
extern const Target interface_target;
extern const Target stored_target;
extern const Target cache_target;
extern const Target protocol_target;

/// Throws `std::invalid_argument`, naming the targets.
const Target& target_named(std::string_view name);

/// Throws `std::logic_error` unless it holds.
void require(bool holds, const std::string& promise);

/// The contents of the files in and below a folder of the checkout, in order of path.
Inputs files_in(const std::string& folder, std::string_view suffix);
std::string contents_of(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);
/// This process's own, which is removed at its exit.
const std::filesystem::path& scratch_folder();

/// Brings in a line or a word of some seed, drops or repeats a line, or makes a number extreme.
std::string edit_text(const std::string& input, const Inputs& seeds, Random& random);

}  // namespace caspian::fuzz
