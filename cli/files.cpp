#include "cli/files.hpp"

#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "cli/status.hpp"

namespace caspian::cli {

std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

std::string read_file(const std::string& path, std::uint64_t max_bytes, std::string_view what) {
    const auto refusal = [&](const std::string& cause) {
        return Exit(status::bad_input, "cannot read " + display_name(path) + ": " + cause);
    };
    const auto check_size = [&](std::uint64_t size) {
        if (size <= max_bytes) return;
        throw refusal("it is larger than the limit of " + std::to_string(max_bytes >> 20U) +
                      " MiB for " + std::string(what));
    };
    const auto close = [](std::FILE* file) {
        if (file != stdin) std::fclose(file);
    };
    const std::unique_ptr<std::FILE, decltype(close)> file(
        path == "-" ? stdin : std::fopen(path.c_str(), "rbe"), close);
    if (!file) throw refusal(std::strerror(errno));

    std::string bytes;
    struct stat facts {};
    if (fstat(fileno(file.get()), &facts) == 0 && S_ISREG(facts.st_mode)) {
        check_size(static_cast<std::uint64_t>(facts.st_size));
        bytes.reserve(static_cast<std::size_t>(facts.st_size));
    }
    std::array<char, 16384> piece;
    while (std::feof(file.get()) == 0) {
        const std::size_t size = std::fread(piece.data(), 1, piece.size(), file.get());
        if (std::ferror(file.get()) != 0) throw refusal(std::strerror(errno));
        check_size(bytes.size() + size);
        bytes.append(piece.data(), size);
    }
    return bytes;
}

}  // namespace caspian::cli
