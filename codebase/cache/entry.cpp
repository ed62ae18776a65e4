#include "codebase/cache/entry.hpp"

namespace caspian::cache {

namespace {

constexpr std::string_view signature = "caspian cache 1\n";

Hash take_hash(std::string_view& bytes) {
    const Hash hash = Hash::from_bytes(bytes.substr(0, Hash::size)).value_or(Hash{});
    bytes.remove_prefix(Hash::size);
    return hash;
}

}  // namespace

std::string write_entry(const Entry& entry) {
    std::string bytes(signature);
    bytes.append(entry.build.view()).append(entry.key.view()).append(entry.payload);
    const Hash checksum = Hash::of(bytes);
    return bytes.append(checksum.view());
}

std::optional<Entry> read_entry(std::string_view bytes) {
    if (bytes.size() < signature.size() + 3 * Hash::size || !bytes.starts_with(signature)) {
        return std::nullopt;
    }
    std::string_view body = bytes.substr(0, bytes.size() - Hash::size);
    if (!bytes.ends_with(Hash::of(body).view())) return std::nullopt;
    body.remove_prefix(signature.size());
    Entry entry;
    entry.build = take_hash(body);
    entry.key = take_hash(body);
    entry.payload = body;
    return entry;
}

}  // namespace caspian::cache
