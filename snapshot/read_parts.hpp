// The pieces of the loader. Each reads the value that comes next and checks its form; what needs
// the whole document is left to `validate`.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "snapshot/image.hpp"
#include "snapshot/json_stream.hpp"

namespace caspian::snapshot {

/// An object in `resume` may have this many keys. It is searched linearly, so more could be slow.
inline constexpr std::size_t max_resume_keys = 256;

/// Walks a JSON object that has fixed keys, in any order.
class Fields {
public:
    /// The first `required` of `names` must be there.
    Fields(JsonReader& json, std::span<const std::string_view> names, std::size_t required);

    /// Moves to the next member's value; false at the end.
    bool next();
    /// The member's position in `names`.
    std::size_t index() const { return index_; }
    std::string_view name() const { return names_[index_]; }
    bool seen(std::size_t index) const { return (seen_ >> index & 1U) != 0; }

private:
    [[noreturn]] void reject_key() const;

    JsonReader& json_;
    std::span<const std::string_view> names_;
    std::size_t required_;
    std::size_t index_ = 0;
    std::uint32_t seen_ = 0;
};

/// Decimal without a sign or leading zeros, and below `id_limit`.
std::optional<std::uint64_t> parse_natural(std::string_view text);
/// `no_id` if the text is none.
inline Id parse_id(std::string_view text) {
    return parse_natural(text).value_or(no_id);
}
std::string not_an_id(std::string_view text);

Id read_id(JsonReader& json);
/// The current member's key as an ID.
Id key_as_id(const JsonReader& json);
/// Appends to `ids`.
void read_ids(JsonReader& json, std::vector<Id>& ids);
std::int64_t read_integer(JsonReader& json, std::int64_t least, std::int64_t most);
std::optional<std::string> read_string_or_null(JsonReader& json);
std::optional<Src> read_src(JsonReader& json);

std::vector<Frame> read_frames(JsonReader& json);
void read_objects(JsonReader& json, Image& image);
void read_resume(JsonReader& json, Image& image);
Image read_document(const ByteSource& source);

}  // namespace caspian::snapshot
