// The one file of a remote that changes: what it holds, and under which names.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

struct RemoteIndex {
    static constexpr const char* file_name = "caspian-index";
    static constexpr std::size_t max_bytes = std::size_t{256} << 20U;

    struct Entry {
        Hash hash;
        TextId id;
        /// Of the bytes of its file, and their number.
        Hash digest;
        std::size_t size = 0;

        std::string file_name() const { return digest.text().substr(1) + ".def"; }
    };

    /// In the order in which they were first stored.
    std::vector<Entry> entries;
    std::map<std::string, Binding> names;
    /// What each name has stood for, which tells a side that is behind from one that conflicts.
    std::set<std::pair<std::string, TextId>> former;
};

std::string write_index(const RemoteIndex& index);
/// Takes any bytes, and throws `Rejected` unless they are a whole index.
RemoteIndex read_index(std::string_view bytes);

}  // namespace caspian::store
