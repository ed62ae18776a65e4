// Between `file:` URIs and paths.
#pragma once

#include <string>
#include <string_view>

namespace caspian::cli::lsp {

/// Absolute and without `.` or `..`; empty unless `uri` names a file of this machine.
std::string path_of_uri(std::string_view uri);
std::string uri_of_path(std::string_view path);

}  // namespace caspian::cli::lsp
