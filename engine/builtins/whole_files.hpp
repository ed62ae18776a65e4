// Reading and writing whole files.
//
// Every path here is a resolved one, and is opened a folder at a time without following a link, so
// that a link made after the permission was checked leads nowhere. Only regular files are opened: a
// pipe or a device could block for ever. Failures throw `std::system_error` or `FileRefused`.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::builtins {

struct FileRefused {
    std::string reason;
};

/// Tells `admit` the size so far before it takes memory for it; `admit` may throw.
std::string read_whole_file(const std::string& path, const std::function<void(std::size_t)>& admit);
/// After a failure the file is as it was.
void replace_whole_file(const std::string& path, std::string_view bytes);
/// After a failure the file has its old contents.
void append_to_file(const std::string& path, std::string_view bytes);
bool file_exists(const std::string& path);
/// Sorted by their bytes.
std::vector<std::string> names_in_folder(const std::string& path);
void delete_file(const std::string& path);

}  // namespace caspian::builtins
