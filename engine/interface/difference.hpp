// Where two interfaces differ, found by following the hashes that differ.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/interface/document.hpp"

namespace caspian::interface {

struct Difference {
    enum class Change : std::uint8_t {
        Added,
        Removed,
        Changed,
        /// The place holds a named type whose own differences are listed elsewhere.
        Affected,
    };
    Change change = Change::Changed;
    /// Such as `geo.move(points)[].x`.
    std::string path;
    /// What stands there on each side; empty on a side that lacks it.
    std::string before;
    std::string after;

    /// One line, without its end.
    std::string text() const;
};

/// Empty exactly if the two have the same names with the same hashes. If each has just one
/// interface, those are compared even if their names differ.
std::vector<Difference> compare(const Document& before, const Document& after);
/// Empty exactly if the two hashes are equal.
std::vector<Difference> compare(const Document& before, const Interface& one, const Document& after,
                                const Interface& other);

/// For a message: the first few, each after a line end and an indent.
std::string summary(const std::vector<Difference>& differences);

}  // namespace caspian::interface
