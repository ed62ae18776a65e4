// An outline as bytes. Numbers take four bytes, low first; texts and lists start with their length.
#include <algorithm>
#include <array>

#include "codebase/cache/outline.hpp"

namespace caspian::cache {

namespace {

constexpr std::array part_hashes{&Part::meaning, &Part::parameters, &Part::wording,
                                 &Part::positions};

void put_number(std::string& bytes, std::size_t number) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(number >> shift);
}

void put_text(std::string& bytes, std::string_view text) {
    put_number(bytes, text.size());
    bytes += text;
}

/// Past the end it gives zeros, and remembers.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

    bool is_done() const { return rest_.empty() && !overrun_; }

    std::string_view take(std::size_t size) {
        overrun_ |= size > rest_.size();
        const std::string_view taken = rest_.substr(0, overrun_ ? 0 : size);
        rest_.remove_prefix(overrun_ ? rest_.size() : size);
        return taken;
    }
    std::uint32_t number() {
        std::uint32_t value = 0;
        unsigned shift = 0;
        for (const unsigned char byte : take(4)) {
            value |= std::uint32_t{byte} << shift;
            shift += 8;
        }
        return value;
    }
    std::string_view text() { return take(number()); }

    /// It grows as items arrive, so a false length takes no memory.
    template <class T, class Read>
    void list(std::vector<T>& items, Read read) {
        for (std::uint32_t left = number(); left > 0 && !overrun_; --left)
            read(items.emplace_back());
    }

private:
    std::string_view rest_;
    bool overrun_ = false;
};

}  // namespace

std::string write_outline(const Outline& outline) {
    std::string bytes;
    put_number(bytes, outline.parts.size());
    for (const Part& part : outline.parts) {
        put_text(bytes, part.name);
        put_number(bytes, part.traits);
        put_number(bytes, part.is_module ? 1 : 0);
        for (const auto hash : part_hashes) bytes += (part.*hash).view();
        put_number(bytes, part.uses.size());
        for (const std::uint32_t place : part.uses) put_number(bytes, place);
        put_number(bytes, part.links.size());
        for (const Link& link : part.links) {
            put_text(bytes, link.path);
            put_number(bytes, link.gives_value ? 1 : 0);
            put_number(bytes, link.members.size());
            for (const std::string& member : link.members) put_text(bytes, member);
        }
    }
    return bytes;
}

std::optional<Outline> read_outline(std::string_view bytes) {
    ByteReader reader(bytes);
    Outline outline;
    reader.list(outline.parts, [&](Part& part) {
        part.name = reader.text();
        part.traits = static_cast<std::uint8_t>(reader.number());
        part.is_module = reader.number() != 0;
        for (const auto hash : part_hashes) {
            part.*hash = Hash::from_bytes(reader.take(Hash::size)).value_or(Hash{});
        }
        reader.list(part.uses, [&](std::uint32_t& place) { place = reader.number(); });
        reader.list(part.links, [&](Link& link) {
            link.path = reader.text();
            link.gives_value = reader.number() != 0;
            reader.list(link.members, [&](std::string& member) { member = reader.text(); });
        });
    });
    const auto is_sound = [&](const Part& part) {
        return (!part.is_module || part.links.size() == 1) &&
               std::ranges::all_of(part.uses,
                                   [&](std::uint32_t at) { return at < outline.parts.size(); });
    };
    if (!reader.is_done() || !std::ranges::all_of(outline.parts, is_sound)) return std::nullopt;
    return outline;
}

}  // namespace caspian::cache
