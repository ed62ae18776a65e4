// Standard output and standard error.
#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

namespace caspian::cli {

/// Buffered. These two throw Exit if standard output cannot be written.
void print(std::string_view text);
void flush_output();

/// Writes to standard error, after whatever is waiting for standard output.
void print_error(std::string_view text);
/// One message, after the program's name.
void print_problem(std::string_view message);

enum class Style : std::uint8_t { Bold, Dim, Red, Green, Yellow, Cyan };

/// Colour for one stream: none unless it is a terminal and `NO_COLOR` is unset or empty.
class Palette {
public:
    explicit Palette(std::FILE* stream);

    std::string paint(Style style, std::string_view text) const;

private:
    bool enabled_;
};

}  // namespace caspian::cli
