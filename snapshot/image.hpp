// A snapshot in memory: the JSON document as flat tables, knowing nothing of the machine.
//
// To fill one, add each object and straight after it its entries and platters; then call `finish`.
//
//     image.add_hash(2);
//     image.add_entry("name", 3);
//     image.add_platter(9, builtin_class::hash);
//     image.add_element(3, 2, "name", 4);
//     image.add_platter(10, builtin_class::element);
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "snapshot/frame.hpp"

namespace caspian::snapshot {

/// A string in an image's pool: see `Image::text`. The default is the empty string.
struct Text {
    std::uint64_t offset = 0;
};

/// A run of rows in one of an image's tables.
struct Range {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
};

/// An interned class name.
using ClassId = std::uint32_t;

/// The classes that the format itself gives a meaning. Every image has them under these numbers.
namespace builtin_class {
enum : ClassId {
    variable,
    element,
    null,
    false_value,
    true_value,
    number,
    string,
    hash,
    array,
    function,
    closure,
    count,
};
}  // namespace builtin_class

/// What an object's bucket holds.
enum class Kind : std::uint8_t {
    Variable,
    Element,
    Null,
    False,
    True,
    Integer,
    Double,
    String,
    Hash,
    Array,
    Other,  // an instance, function, closure, class, block or helper: names to IDs
};

/// One row of a bucket. In an array the key is the row's position, and `key` is unused.
struct Entry {
    Text key;
    Id id = no_id;
};

struct Platter {
    Id id = no_id;
    ClassId class_id = 0;
    /// For `Image::holds` and `Image::origin`; most platters have neither, and 0 here.
    std::uint32_t extra = 0;
};

/// The bucket of a function's, closure's or class's platter. What is absent is written as null.
struct Origin {
    std::optional<std::string_view> name;
    std::optional<Src> src;
};

struct Object {
    Id id = no_id;
    /// Read through the accessors below, as `kind` says.
    std::uint64_t payload = 0;
    std::uint64_t key_bits = 0;
    /// An element's container.
    Id parent = no_id;
    Range platters;
    std::uint32_t shadow_extra = 0;
    Kind kind = Kind::Other;
    /// Whether an element's key is `index()` rather than `key()`.
    bool indexed = false;

    bool is_reference() const { return kind <= Kind::Element; }
    bool is_scalar() const { return kind >= Kind::Null && kind <= Kind::String; }
    bool has_entries() const { return kind >= Kind::Hash; }

    /// `no_id` for an unbound variable.
    Id target() const { return payload; }
    std::int64_t integer() const { return static_cast<std::int64_t>(payload); }
    double real() const { return std::bit_cast<double>(payload); }
    Text string() const { return {payload}; }
    Text key() const { return {key_bits}; }
    std::uint64_t index() const { return key_bits; }
};

/// An object's position in `Image::objects`, handy as an index into side tables.
using Row = std::uint32_t;
inline constexpr Row no_row = ~Row{0};

class JsonValue;

class Image {
public:
    Image();
    Image(Image&&) noexcept;
    Image& operator=(Image&&) noexcept;
    ~Image();

    /// Paths, in the order of their keys `a`, `b`, ...
    std::vector<std::string> srcs;
    std::vector<Frame> frames;
    Id sequence = 1;
    std::vector<ErrorRecord> pending_exceptions;
    std::vector<ErrorRecord> gc_errors;
    /// Null in a bare snapshot.
    std::unique_ptr<JsonValue> resume;

    // Filling. Objects may come in any order.

    void reserve(std::size_t objects);
    /// `target` is `no_id` while the variable is unbound.
    void add_variable(Id id, Id target) { add_object(id, Kind::Variable, target); }
    void add_element(Id id, Id parent, std::string_view key, Id target);
    void add_array_element(Id id, Id parent, std::uint64_t index, Id target);
    void add_null(Id id) { add_object(id, Kind::Null, 0); }
    void add_boolean(Id id, bool value) { add_object(id, value ? Kind::True : Kind::False, 0); }
    void add_integer(Id id, std::int64_t value);
    void add_double(Id id, double value);
    void add_string(Id id, std::string_view value);
    void add_hash(Id id) { add_container(id, Kind::Hash); }
    void add_array(Id id) { add_container(id, Kind::Array); }
    void add_other(Id id) { add_container(id, Kind::Other); }

    /// These add to the newest object, its platters top down.
    void add_entry(std::string_view key, Id id);
    void add_array_entry(Id id) { add_entry({}, id); }
    void add_platter(Id id, ClassId class_id);
    void set_shadow_holds(std::span<const Id> ids);
    /// These complete the newest platter.
    void set_holds(std::span<const Id> ids);
    void set_origin(const Origin& origin);

    ClassId intern_class(std::string_view name);
    /// Sorts the objects by ID and makes `find` work.
    void finish();

    // Reading. A view lasts until something is added.

    std::span<const Object> objects() const { return objects_; }
    /// Constant time for IDs that are evenly spread, logarithmic at worst. `no_row` if missing.
    Row row_of(Id id) const;
    /// Null if missing.
    const Object* find(Id id) const;
    /// For an ID that is known to be there, as every ID in a loaded image is.
    const Object& at(Id id) const { return objects_[row_of(id)]; }
    /// The value that such an ID is or points at; null for an unbound variable.
    const Object* value_of(Id id) const {
        const Object& object = at(id);
        return object.is_reference() ? find(object.target()) : &object;
    }

    std::string_view text(Text text) const;
    /// Empty for references and scalars.
    std::span<const Entry> entries(const Object& object) const;
    /// Top down, without the shadow.
    std::span<const Platter> platters(const Object& object) const {
        return {platters_.data() + object.platters.first, object.platters.count};
    }
    std::span<const Id> shadow_holds(const Object& object) const;
    std::span<const Id> holds(const Platter& platter) const;
    std::optional<Origin> origin(const Platter& platter) const;
    std::string_view class_name(ClassId id) const { return class_names_[id]; }
    std::size_t class_count() const { return class_names_.size(); }

    /// Calls `visit(Id)` for every frame's variables and holds.
    template <typename Visit>
    void for_each_root(Visit visit) const {
        for (const Frame& frame : frames) {
            for (const Local& local : frame.locals) visit(local.variable);
            for (const Id id : frame.holds) visit(id);
        }
    }
    /// Calls `visit(Id)` for everything that `object` keeps alive.
    template <typename Visit>
    void for_each_edge(const Object& object, Visit visit) const {
        if (object.is_reference() && object.target() != no_id) visit(object.target());
        for (const Entry& entry : entries(object)) visit(entry.id);
        for_each_hold(object, visit);
    }
    template <typename Visit>
    void for_each_hold(const Object& object, Visit visit) const {
        if (object.shadow_extra != 0) {
            for (const Id id : shadow_holds(object)) visit(id);
        }
        for (const Platter& platter : platters(object)) {
            if (platter.extra == 0) continue;
            for (const Id id : holds(platter)) visit(id);
        }
    }

    // Amending, also after `finish`.

    /// Lets platter IDs be drawn last, once the objects are in ID order.
    Platter& platter_at(const Object& object, std::size_t position) {
        return platters_[object.platters.first + position];
    }
    void set_target(Row reference, Id target) { objects_[reference].payload = target; }

private:
    struct Extra {
        Range holds;
        bool has_origin = false;
        std::optional<Text> name;
        std::optional<Src> src;
    };

    Object& add_object(Id id, Kind kind, std::uint64_t payload);
    void add_container(Id id, Kind kind);
    Text add_text(std::string_view text);
    Extra& extra_for(std::uint32_t& slot);
    void store_holds(std::uint32_t& slot, std::span<const Id> ids);
    std::span<const Id> holds_in(std::uint32_t extra) const;

    std::vector<Object> objects_;
    std::vector<Platter> platters_;
    std::vector<Entry> entries_;
    std::vector<Extra> extras_;
    std::vector<Id> holds_;
    /// Each string follows its length, written seven bits to a byte.
    std::string pool_;
    std::vector<std::string> class_names_;
    std::map<std::string, ClassId, std::less<>> class_ids_;
    /// The first row of each run of IDs that agree but for their last `directory_shift_` bits.
    std::vector<Row> directory_;
    unsigned directory_shift_ = 0;
};

}  // namespace caspian::snapshot
