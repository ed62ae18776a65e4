#include "snapshot/image.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>
#include "snapshot/json_value.hpp"

namespace caspian::snapshot {

namespace {

constexpr std::array<std::string_view, builtin_class::count> builtin_class_names{
    "puck.uno/variable", "puck.uno/hash_element", "puck.uno/null",   "puck.uno/false",
    "puck.uno/true",     "puck.uno/number",       "puck.uno/string", "puck.uno/hash",
    "puck.uno/array",    "puck.uno/function",     "puck.uno/closure"};

constexpr unsigned length_bits = 7;
constexpr unsigned more_length = 1U << length_bits;

std::uint32_t table_position(std::size_t size) {
    if (size >= no_row) throw std::length_error("the snapshot has too many records");
    return static_cast<std::uint32_t>(size);
}

}  // namespace

Image::Image() : extras_(1), pool_(1, '\0') {
    for (const std::string_view name : builtin_class_names) intern_class(name);
}

Image::Image(Image&&) noexcept = default;
Image& Image::operator=(Image&&) noexcept = default;
Image::~Image() = default;

void Image::reserve(std::size_t objects) {
    objects_.reserve(objects);
    platters_.reserve(objects);
}

Object& Image::add_object(Id id, Kind kind, std::uint64_t payload) {
    Object& object = objects_.emplace_back();
    object.id = id;
    object.kind = kind;
    object.payload = payload;
    object.platters.first = table_position(platters_.size());
    return object;
}

void Image::add_container(Id id, Kind kind) {
    add_object(id, kind, std::bit_cast<std::uint64_t>(Range{table_position(entries_.size()), 0}));
}

void Image::add_element(Id id, Id parent, std::string_view key, Id target) {
    Object& element = add_object(id, Kind::Element, target);
    element.parent = parent;
    element.key_bits = add_text(key).offset;
}

void Image::add_array_element(Id id, Id parent, std::uint64_t index, Id target) {
    Object& element = add_object(id, Kind::Element, target);
    element.parent = parent;
    element.key_bits = index;
    element.indexed = true;
}

void Image::add_integer(Id id, std::int64_t value) {
    add_object(id, Kind::Integer, static_cast<std::uint64_t>(value));
}

void Image::add_double(Id id, double value) {
    add_object(id, Kind::Double, std::bit_cast<std::uint64_t>(value));
}

void Image::add_string(Id id, std::string_view value) {
    add_object(id, Kind::String, add_text(value).offset);
}

void Image::add_entry(std::string_view key, Id id) {
    entries_.push_back({add_text(key), id});
    std::uint64_t& payload = objects_.back().payload;
    auto range = std::bit_cast<Range>(payload);
    range.count = table_position(entries_.size()) - range.first;
    payload = std::bit_cast<std::uint64_t>(range);
}

void Image::add_platter(Id id, ClassId class_id) {
    platters_.push_back({id, class_id, 0});
    ++objects_.back().platters.count;
}

void Image::set_shadow_holds(std::span<const Id> ids) {
    store_holds(objects_.back().shadow_extra, ids);
}

void Image::set_holds(std::span<const Id> ids) {
    store_holds(platters_.back().extra, ids);
}

void Image::set_origin(const Origin& origin) {
    Extra& extra = extra_for(platters_.back().extra);
    extra.has_origin = true;
    extra.src = origin.src;
    if (origin.name) extra.name = add_text(*origin.name);
}

Image::Extra& Image::extra_for(std::uint32_t& slot) {
    if (slot == 0) {
        slot = table_position(extras_.size());
        extras_.emplace_back();
    }
    return extras_[slot];
}

void Image::store_holds(std::uint32_t& slot, std::span<const Id> ids) {
    if (ids.empty()) return;
    extra_for(slot).holds = {table_position(holds_.size()), table_position(ids.size())};
    holds_.insert(holds_.end(), ids.begin(), ids.end());
}

Text Image::add_text(std::string_view text) {
    if (text.empty()) return {};
    const Text added{pool_.size()};
    std::size_t length = text.size();
    for (; length >= more_length; length >>= length_bits) {
        pool_ += static_cast<char>(length | more_length);
    }
    pool_ += static_cast<char>(length);
    pool_ += text;
    return added;
}

std::string_view Image::text(Text text) const {
    const char* at = pool_.data() + text.offset;
    std::size_t length = 0;
    for (unsigned shift = 0;; shift += length_bits) {
        const auto byte = static_cast<unsigned char>(*at++);
        length |= std::size_t{byte % more_length} << shift;
        if (byte < more_length) return {at, length};
    }
}

ClassId Image::intern_class(std::string_view name) {
    if (const auto found = class_ids_.find(name); found != class_ids_.end()) return found->second;
    const ClassId id = table_position(class_names_.size());
    class_names_.emplace_back(name);
    class_ids_.emplace(name, id);
    return id;
}

void Image::finish() {
    const auto by_id = [](const Object& a, const Object& b) { return a.id < b.id; };
    if (!std::is_sorted(objects_.begin(), objects_.end(), by_id)) {
        std::stable_sort(objects_.begin(), objects_.end(), by_id);
    }
    const Id last = objects_.empty() ? no_id : objects_.back().id;
    directory_shift_ = 0;
    while ((last >> directory_shift_) > 2 * objects_.size()) ++directory_shift_;
    directory_.assign((last >> directory_shift_) + 2, 0);
    for (const Object& object : objects_) ++directory_[(object.id >> directory_shift_) + 1];
    std::partial_sum(directory_.begin(), directory_.end(), directory_.begin());
}

Row Image::row_of(Id id) const {
    const Id run = id >> directory_shift_;
    if (directory_.empty() || run >= directory_.size() - 1) return no_row;
    const auto end = objects_.begin() + directory_[run + 1];
    const auto found = std::partition_point(objects_.begin() + directory_[run], end,
                                            [id](const Object& object) { return object.id < id; });
    return found != end && found->id == id ? static_cast<Row>(found - objects_.begin()) : no_row;
}

const Object* Image::find(Id id) const {
    const Row row = row_of(id);
    return row == no_row ? nullptr : &objects_[row];
}

std::span<const Entry> Image::entries(const Object& object) const {
    if (!object.has_entries()) return {};
    const auto range = std::bit_cast<Range>(object.payload);
    return {entries_.data() + range.first, range.count};
}

std::span<const Id> Image::holds_in(std::uint32_t extra) const {
    const Range range = extras_[extra].holds;
    return {holds_.data() + range.first, range.count};
}

std::span<const Id> Image::shadow_holds(const Object& object) const {
    return holds_in(object.shadow_extra);
}

std::span<const Id> Image::holds(const Platter& platter) const {
    return holds_in(platter.extra);
}

std::optional<Origin> Image::origin(const Platter& platter) const {
    const Extra& extra = extras_[platter.extra];
    if (!extra.has_origin) return std::nullopt;
    Origin origin{std::nullopt, extra.src};
    if (extra.name) origin.name = text(*extra.name);
    return origin;
}

}  // namespace caspian::snapshot
