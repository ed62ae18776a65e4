// The ways in which work on a codebase fails. Nothing is stored after any of them.
#pragma once

#include <stdexcept>

namespace caspian::store {

/// A wrong request, or a codebase or remote that cannot be read or written.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Code that failed a check: it has no hash, is not what its hash says, or collides.
struct Rejected : Error {
    using Error::Error;
};

/// A prefix that matches several hashes.
struct Ambiguous : Error {
    using Error::Error;
};

}  // namespace caspian::store
