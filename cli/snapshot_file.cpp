#include "cli/snapshot_file.hpp"

#include <unistd.h>

#include "cli/files.hpp"
#include "snapshot/load.hpp"

namespace caspian::cli {

snapshot::Image read_snapshot(const std::string& path) {
    return path == "-" ? snapshot::load_descriptor(STDIN_FILENO, display_name(path))
                       : snapshot::load_file(path);
}

Exit invalid_snapshot(const std::string& path, const snapshot::Invalid& fault) {
    return Exit(status::bad_input,
                display_name(path) + " is not a valid snapshot: " + fault.what());
}

snapshot::Image load_snapshot(const std::string& path) {
    try {
        return read_snapshot(path);
    } catch (const snapshot::Invalid& fault) {
        throw invalid_snapshot(path, fault);
    }
}

}  // namespace caspian::cli
