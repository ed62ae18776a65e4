// Reads `objects`. A bucket's meaning depends on the stack, which may follow it, so each record is
// first gathered in buffers that all records share.

#include <array>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/read_parts.hpp"

namespace caspian::snapshot {

namespace {

/// A run of the record's text or of its holds.
struct Slice {
    std::size_t first = 0;
    std::size_t size = 0;
};

struct BucketMember {
    Slice key;
    JsonType type = JsonType::Null;
    bool truth = false;
    JsonNumber number;
    Slice text;
};

/// The keys that a platter's bucket can have, and the sets of them that go together.
constexpr std::array<std::string_view, 4> platter_bucket_keys{"parent", "key", "name", "src"};
enum PlatterBucket : unsigned { empty = 0, location = 0b0011, origin = 0b1100, absent = 0b10000 };

struct PlatterRecord {
    Id id = no_id;
    ClassId class_id = 0;
    unsigned bucket = absent;
    Id parent = no_id;
    std::optional<std::uint64_t> index;
    /// An element's key or a function's name.
    std::optional<Slice> text;
    std::optional<Src> src;
    Slice holds;
};

/// Whether the class decides what its object's bucket holds.
bool is_primitive(ClassId class_id) {
    return class_id <= builtin_class::array;
}

class ObjectReader {
public:
    ObjectReader(JsonReader& json, Image& image) : json_(json), image_(image) {}

    void read(Id id) {
        static constexpr std::array<std::string_view, 2> names{"bucket", "stack"};
        id_ = id;
        text_.clear();
        holds_.clear();
        bucket_.clear();
        platters_.clear();
        for (Fields fields(json_, names, names.size()); fields.next();) {
            fields.index() == 0 ? read_bucket() : read_stack();
        }
        add_object();
        image_.set_shadow_holds(holds_of(shadow_holds_));
        for (const PlatterRecord& platter : platters_) add_platter(platter);
    }

private:
    Slice keep(std::string_view text) {
        const Slice slice{text_.size(), text.size()};
        text_ += text;
        return slice;
    }
    std::string_view text_of(Slice slice) const { return {text_.data() + slice.first, slice.size}; }
    std::span<const Id> holds_of(Slice slice) const {
        return {holds_.data() + slice.first, slice.size};
    }

    Slice read_holds() {
        const std::size_t first = holds_.size();
        read_ids(json_, holds_);
        return {first, holds_.size() - first};
    }

    void read_bucket() {
        json_.begin_object();
        while (json_.next_member()) {
            BucketMember& member = bucket_.emplace_back();
            member.key = keep(json_.key());
            switch (member.type = json_.peek()) {
                case JsonType::String: member.text = keep(json_.string()); break;
                case JsonType::Number: member.number = json_.number(); break;
                case JsonType::Boolean: member.truth = json_.boolean(); break;
                case JsonType::Null: json_.skip_null(); break;
                default: json_.fail("expected an ID or a scalar's value, found a collection");
            }
        }
    }

    void read_stack() {
        static constexpr std::array<std::string_view, 1> shadow_names{"holds"};
        bool has_shadow = false;
        shadow_holds_ = {};
        json_.begin_object();
        while (json_.next_member()) {
            if (json_.key() != "shadow") {
                read_platter();
                continue;
            }
            if (has_shadow) json_.fail("the key appears twice");
            has_shadow = true;
            for (Fields fields(json_, shadow_names, 0); fields.next();)
                shadow_holds_ = read_holds();
        }
        if (!has_shadow) json_.fail("the shadow platter is missing");
        if (platters_.empty()) json_.fail("there is no platter with a class");
    }

    void read_platter() {
        static constexpr std::array<std::string_view, 3> names{"class", "bucket", "holds"};
        PlatterRecord& platter = platters_.emplace_back();
        platter.id = key_as_id(json_);
        for (Fields fields(json_, names, 1); fields.next();) {
            switch (fields.index()) {
                case 0: platter.class_id = image_.intern_class(json_.string()); break;
                case 1: read_platter_bucket(platter); break;
                default: platter.holds = read_holds();
            }
        }
        check_platter_bucket(platter);
    }

    void read_platter_bucket(PlatterRecord& platter) {
        platter.bucket = empty;
        for (Fields fields(json_, platter_bucket_keys, 0); fields.next();) {
            platter.bucket |= 1U << fields.index();
            const std::string_view name = fields.name();
            if (name == "parent") {
                platter.parent = read_id(json_);
            } else if (name == "src") {
                platter.src = read_src(json_);
            } else if (name == "key" && json_.peek() == JsonType::Number) {
                platter.index = read_integer(json_, 0, id_limit - 1);
            } else if (name == "key" || !json_.skip_null()) {
                platter.text = keep(json_.string());
            }
        }
    }

    void check_platter_bucket(const PlatterRecord& platter) const {
        const auto require = [&](bool holds, const char* bucket) {
            if (holds) return;
            json_.fail("a platter of class " + cited(image_.class_name(platter.class_id)) +
                       " has " + bucket);
        };
        if (platter.class_id == builtin_class::variable) {
            require(platter.bucket == empty, "an empty bucket");
        } else if (platter.class_id == builtin_class::element) {
            require(platter.bucket == location, "a bucket with parent and key");
        } else if (is_primitive(platter.class_id)) {
            require(platter.bucket == absent, "no bucket");
        } else {
            require(platter.bucket == absent || platter.bucket == origin,
                    "no bucket, or one with name and src");
        }
    }

    [[noreturn]] void fail(const std::string& steps, const std::string& problem) const {
        throw Invalid(object_path(id_) + steps, problem);
    }
    [[noreturn]] void fail(const BucketMember& member, const std::string& problem) const {
        fail(".bucket" + member_step(text_of(member.key)), problem);
    }

    const PlatterRecord* primitive_platter() const {
        const PlatterRecord* found = nullptr;
        for (const PlatterRecord& platter : platters_) {
            if (!is_primitive(platter.class_id)) continue;
            if (found != nullptr) {
                fail(".stack" + id_step(platter.id),
                     "the object is already a " + std::string(image_.class_name(found->class_id)));
            }
            found = &platter;
        }
        return found;
    }

    void add_object() {
        const PlatterRecord* platter = primitive_platter();
        if (platter == nullptr) {
            image_.add_other(id_);
            return add_entries();
        }
        switch (platter->class_id) {
            case builtin_class::hash: image_.add_hash(id_); return add_entries();
            case builtin_class::array: return add_array();
            case builtin_class::variable:
            case builtin_class::element: return add_reference(*platter);
            default: return add_scalar(platter->class_id);
        }
    }

    void add_reference(const PlatterRecord& platter) {
        if (!bucket_.empty()) fail(bucket_.front(), "the bucket of a reference is empty");
        if (platter.index) {
            image_.add_array_element(id_, platter.parent, *platter.index, no_id);
        } else if (platter.text) {
            image_.add_element(id_, platter.parent, text_of(*platter.text), no_id);
        } else {
            image_.add_variable(id_, no_id);
        }
    }

    void add_scalar(ClassId class_id) {
        if (bucket_.size() != 1 || text_of(bucket_.front().key) != "value") {
            fail(".bucket", "the bucket of a scalar has the one key \"value\"");
        }
        if (platters_.size() > 1 || !holds_.empty()) {
            fail(".stack", "a scalar has one class and holds nothing");
        }
        const ClassId fitting = add_value(bucket_.front());
        if (fitting == class_id) return;
        fail(bucket_.front(), "the value is a " + std::string(image_.class_name(fitting)) +
                                  ", but the object's class is " +
                                  std::string(image_.class_name(class_id)));
    }

    /// Gives the class that such a value has.
    ClassId add_value(const BucketMember& value) {
        switch (value.type) {
            case JsonType::String:
                image_.add_string(id_, text_of(value.text));
                return builtin_class::string;
            case JsonType::Boolean:
                image_.add_boolean(id_, value.truth);
                return value.truth ? builtin_class::true_value : builtin_class::false_value;
            case JsonType::Number:
                if (const auto* integer = std::get_if<std::int64_t>(&value.number)) {
                    image_.add_integer(id_, *integer);
                } else {
                    const auto widen = [](auto number) { return static_cast<double>(number); };
                    image_.add_double(id_, std::visit(widen, value.number));
                }
                return builtin_class::number;
            default: image_.add_null(id_); return builtin_class::null;
        }
    }

    Id id_in(const BucketMember& member) const {
        if (member.type != JsonType::String) fail(member, "expected an ID in quotes");
        const Id id = parse_id(text_of(member.text));
        if (id == no_id) fail(member, not_an_id(text_of(member.text)));
        return id;
    }

    void add_entries() {
        for (const BucketMember& member : bucket_) {
            image_.add_entry(text_of(member.key), id_in(member));
        }
    }

    void add_array() {
        elements_.assign(bucket_.size(), no_id);
        for (const BucketMember& member : bucket_) {
            const std::optional<std::uint64_t> index = parse_natural(text_of(member.key));
            if (!index || *index >= elements_.size()) {
                fail(member,
                     "the keys of this array must be 0 to " + std::to_string(elements_.size() - 1));
            }
            if (elements_[*index] != no_id) fail(member, "the key appears twice");
            elements_[*index] = id_in(member);
        }
        image_.add_array(id_);
        for (const Id element : elements_) image_.add_array_entry(element);
    }

    void add_platter(const PlatterRecord& platter) {
        image_.add_platter(platter.id, platter.class_id);
        image_.set_holds(holds_of(platter.holds));
        if (platter.bucket != origin) return;
        Origin where{std::nullopt, platter.src};
        if (platter.text) where.name = text_of(*platter.text);
        image_.set_origin(where);
    }

    JsonReader& json_;
    Image& image_;
    Id id_ = no_id;
    std::string text_;
    std::vector<Id> holds_;
    Slice shadow_holds_;
    std::vector<BucketMember> bucket_;
    std::vector<PlatterRecord> platters_;
    std::vector<Id> elements_;
};

}  // namespace

void read_objects(JsonReader& json, Image& image) {
    ObjectReader reader(json, image);
    json.begin_object();
    while (json.next_member()) reader.read(key_as_id(json));
}

}  // namespace caspian::snapshot
