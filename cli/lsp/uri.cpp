#include "cli/lsp/uri.hpp"

#include <filesystem>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::lsp {

std::string path_of_uri(std::string_view uri) {
    for (const std::string_view start : {"file://localhost/", "file:///", "file:/"}) {
        if (!uri.starts_with(start)) continue;
        uri.remove_prefix(start.size());
        // What is left of `file://host/`.
        if (start == "file:/" && uri.starts_with('/')) return {};
        std::string path = "/";
        for (std::size_t at = 0; at < uri.size(); ++at) {
            const bool is_escape = uri[at] == '%' && at + 2 < uri.size() &&
                                   syntax::digit_value(uri[at + 1]) < 16 &&
                                   syntax::digit_value(uri[at + 2]) < 16;
            if (is_escape) {
                path += static_cast<char>(syntax::digit_value(uri[at + 1]) * 16 +
                                          syntax::digit_value(uri[at + 2]));
                at += 2;
            } else {
                path += uri[at];
            }
        }
        if (path.find('\0') != std::string::npos) return {};
        return std::filesystem::path(path).lexically_normal();
    }
    return {};
}

std::string uri_of_path(std::string_view path) {
    std::string uri = "file://";
    for (const char byte : path) {
        if (syntax::is_ascii_letter(byte) || syntax::is_digit(byte) ||
            std::string_view("/-.~").find(byte) != std::string_view::npos) {
            uri += byte;
        } else {
            uri += "%" + syntax::utf8::hex(static_cast<unsigned char>(byte), 2);
        }
    }
    return uri;
}

}  // namespace caspian::cli::lsp
