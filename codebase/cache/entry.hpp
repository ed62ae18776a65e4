// The bytes of one entry: a signature, the build that wrote it, its key, its payload, and the
// BLAKE3 of all that. No other build reads an entry, so the layout may change freely.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "codebase/identity/hash.hpp"

namespace caspian::cache {

using identity::Hash;

struct Entry {
    Hash build;
    Hash key;
    std::string_view payload;
};

std::string write_entry(const Entry& entry);
/// Takes any bytes, and gives nothing unless they are a whole entry. The payload points into them.
std::optional<Entry> read_entry(std::string_view bytes);

}  // namespace caspian::cache
