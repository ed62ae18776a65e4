// Effect rows: the capabilities that code names.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codebase/identity/format.hpp"

namespace caspian::identity {

/// In the order of their names. Store the names, not these numbers.
enum class Effect : std::uint8_t {
    Argv,
    Env,
    Fs,
    Host,
    /// Code that could not be seen, and so may do anything: an import by a computed path, or of a
    /// file or hash that was unavailable.
    Import,
    Now,
    Process,
    Random,
    Stderr,
    Stdin,
    Stdout,
};

class Effects {
public:
    constexpr Effects() = default;
    constexpr Effects(Effect effect) : bits_(1U << static_cast<unsigned>(effect)) {}

    /// What one node of the canonical form names by itself.
    static Effects named_by(Tag tag, std::string_view text);
    /// The inverse of `text`; nothing if a name is unknown.
    static std::optional<Effects> parse(std::string_view text);

    bool empty() const { return bits_ == 0; }
    bool has(Effect effect) const { return (bits_ & Effects(effect).bits_) != 0; }
    Effects without(Effects others) const {
        others.bits_ = bits_ & ~others.bits_;
        return others;
    }
    Effects& operator|=(Effects others) {
        bits_ |= others.bits_;
        return *this;
    }
    friend Effects operator|(Effects one, Effects other) { return one |= other; }
    bool operator==(const Effects&) const = default;

    /// Sorted.
    std::vector<std::string_view> names() const;
    /// As in `fs, stdout`; empty if there are none.
    std::string text() const;

private:
    unsigned bits_ = 0;
};

}  // namespace caspian::identity
