#include "cli/golden/discovery.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "cli/status.hpp"
#include "cli/text.hpp"

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;

/// Golden snapshots by the stem of their test.
using SnapshotNames = std::map<std::string, std::vector<std::string>>;

/// `NAME` for `NAME.snapshot.json` and `NAME.snapshot.2.json`.
std::optional<std::string> test_of_snapshot(fs::path name) {
    if (name.extension() != ".json") return std::nullopt;
    name = name.stem();
    const std::string ending = name.extension();
    if (!ending.empty() && parse_number<unsigned>(ending.substr(1))) name = name.stem();
    if (name.extension() != ".snapshot") return std::nullopt;
    return name.stem();
}

SnapshotNames snapshots_in(const fs::path& folder) {
    SnapshotNames names;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        const fs::path name = entry.path().filename();
        if (const auto test = test_of_snapshot(name)) names[*test].push_back(name);
    }
    for (auto& [test, list] : names) std::ranges::sort(list);
    return names;
}

std::vector<fs::path> programs_below(const fs::path& folder) {
    std::vector<fs::path> programs;
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
        if (entry->path().filename().string().starts_with('.')) {
            entry.disable_recursion_pending();
        } else if (entry->path().extension() == ".casp" && entry->is_regular_file()) {
            programs.push_back(entry->path());
        }
    }
    std::ranges::sort(programs);
    return programs;
}

}  // namespace

std::string TestFile::snapshot_name(std::size_t index, std::size_t marks) const {
    return companion(marks == 1 ? ".snapshot.json"
                                : ".snapshot." + std::to_string(index + 1) + ".json");
}

std::vector<TestFile> find_test_files(const std::vector<std::string>& paths,
                                      const std::string& filter) {
    std::vector<TestFile> files;
    std::set<fs::path> seen;
    std::map<fs::path, SnapshotNames> folders;
    const auto add = [&](const fs::path& given, bool named) {
        const std::string name = given.lexically_normal();
        if (name.find(filter) == std::string::npos) return;
        const fs::path folder = fs::canonical(fs::absolute(given).parent_path());
        const fs::path path = folder / given.filename();
        if (!seen.insert(path).second) return;
        if (!folders.contains(folder)) folders[folder] = snapshots_in(folder);
        files.push_back({name, path, named, folders[folder][path.stem()]});
    };
    for (const std::string& path : paths) {
        try {
            if (!fs::is_directory(fs::canonical(path))) {
                add(path, true);
                continue;
            }
            for (const fs::path& program : programs_below(path)) add(program, false);
        } catch (const fs::filesystem_error& error) {
            const std::string culprit = error.path1().empty() ? path : error.path1().string();
            throw Exit(status::bad_input,
                       concat("cannot read ", culprit, ": ", error.code().message()));
        }
    }
    return files;
}

}  // namespace caspian::cli
