// The words of the `resume` section, which capture writes and restore reads. They are part of the
// format: docs/snapshots.md describes it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

#include "engine/vm/module.hpp"

namespace caspian::snapshot::terms {

inline constexpr std::uint64_t format = 1;

/// By `syntax::Function::Form`.
inline constexpr std::array<std::string_view, 8> forms{
    "file", "function", "method", "dofunc", "closure", "block", "on_close", "field_default"};
/// By `vm::Use`.
inline constexpr std::array<std::string_view, 3> uses{"result", "unused", "receiver"};
/// By `vm::Code::Kind`.
inline constexpr std::array<std::string_view, 4> frame_kinds{"code", "builtin", "pass", "end"};
/// By `vm::Jump::Kind`.
inline constexpr std::array<std::string_view, 8> jumps{"",       "leave", "next", "break",
                                                       "return", "raise", "exit", "timeout"};

/// Of standard input.
inline constexpr std::array<std::string_view, 5> encodings{"utf-8", "utf-16le", "utf-16be",
                                                           "utf-32le", "utf-32be"};

/// The holds of a function object, other than its captured variables.
inline constexpr std::array<std::pair<const char*, std::uint32_t vm::HoldLayout::*>, 5>
    function_holds{{
        {"self", &vm::HoldLayout::subject},
        {"owner", &vm::HoldLayout::owner},
        {"blocks", &vm::HoldLayout::blocks},
        {"next", &vm::HoldLayout::next},
        {"passes", &vm::HoldLayout::passes},
    }};

template <class Enum, std::size_t count>
std::string_view word(const std::array<std::string_view, count>& words, Enum value) {
    return words[static_cast<std::size_t>(value)];
}

}  // namespace caspian::snapshot::terms
