// Text from a host, which may be any bytes.
#pragma once

#include <string>
#include <string_view>

namespace caspian::embed {

/// Throws `BadValue`, naming `what` and the byte.
void require_utf8(std::string_view text, std::string_view what);
/// With U+FFFD for each byte that is not UTF-8.
std::string repaired(std::string_view text);
/// What the exception in flight has to say, as UTF-8.
std::string current_message();
/// The bytes of a file as the parser takes them. Throws `Syntax`.
std::string decode_source(std::string bytes, const std::string& path);

}  // namespace caspian::embed
