// The parts of a snapshot as a Caspian programmer would write them. All of it is short, on one line
// and free of control characters, whatever the snapshot holds.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

inline constexpr std::size_t longest_shown_text = 60;

/// `text` with its control characters escaped, and clipped to `code_points`.
std::string printable(std::string_view text, std::size_t code_points = longest_shown_text);
/// `'Picard'`, or in double quotes if it needs escapes.
std::string string_literal(std::string_view text, std::size_t code_points = longest_shown_text);
/// A key as in a hash literal: `name` or `'first name'`.
std::string key_literal(std::string_view key);
/// `1 item`, `2 items`
std::string counted(std::size_t count, std::string_view noun);

/// `main.casp:4`
std::string place_of(const Image& image, const std::optional<Src>& src);
/// `top level`, `&total`, `array.each (position 0 of 2)`, `if block`
std::string title_of(const Frame& frame);
/// `puck.uno/error/runtime: too late (main.casp:4)`
std::string summary_of(const Image& image, const ErrorRecord& error);

/// Its classes, top down and without `puck.uno/`: `hash`, `node+logged`.
std::string classes_of(const Image& image, const Object& object);
/// Its classes and, for a function or class, its name: `function &total`, `class node`.
std::string title_of(const Image& image, const Object& object);
/// A scalar's literal; for anything else its title and size, without its contents.
std::string summary_of(const Image& image, const Object& object);

}  // namespace caspian::snapshot
