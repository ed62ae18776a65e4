// Each check takes its path as a function, so that no path is built for a sound snapshot.

#include "snapshot/validate.hpp"

#include <algorithm>
#include <utility>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

namespace {

std::string named(Id id) {
    return "ID " + std::to_string(id);
}

std::string platter_path(const Object& object, const Platter& platter) {
    return object_path(object.id) + ".stack" + id_step(platter.id);
}

/// Finds a repeated key by sorting, which no choice of keys can make slow.
class KeySet {
public:
    void add(std::string_view key) { keys_.emplace_back(std::hash<std::string_view>()(key), key); }

    template <typename Path>
    void check_and_clear(Path path) {
        std::sort(keys_.begin(), keys_.end());
        const auto repeated = std::adjacent_find(keys_.begin(), keys_.end());
        if (repeated != keys_.end()) {
            throw Invalid(path() + member_step(repeated->second), "the key appears twice");
        }
        keys_.clear();
    }

private:
    std::vector<std::pair<std::size_t, std::string_view>> keys_;
};

class Validator {
public:
    explicit Validator(const Image& image)
        : image_(image), objects_(image.objects()), listed_(objects_.size()) {}

    void run() {
        check_object_ids();
        check_platter_ids();
        for (std::size_t index = 0; index < image_.frames.size(); ++index) check_frame(index);
        for (const Object& object : objects_) {
            if (object.is_reference()) check_target(object);
            if (object.has_entries()) check_entries(object);
            check_stack(object);
        }
        check_elements_are_listed();
        check_errors("$.pending_exceptions", image_.pending_exceptions);
        check_errors("$.gc_errors", image_.gc_errors);
        check_reachability();
    }

private:
    template <typename Path>
    Row row_of(Id id, Path path) const {
        const Row row = image_.row_of(id);
        if (row == no_row) throw Invalid(path(), named(id) + " is missing from objects");
        return row;
    }

    template <typename Path>
    void check_below_sequence(Id id, Path path) const {
        if (id < image_.sequence) return;
        throw Invalid(path(), named(id) + " is not below sequence, which is " +
                                  std::to_string(image_.sequence));
    }

    template <typename Path>
    void check_src(const std::optional<Src>& src, Path path) const {
        if (!src || src->file < image_.srcs.size()) return;
        throw Invalid(path() + ".src[0]", cited(src_key(src->file)) + " is not a key of srcs");
    }

    template <typename Path>
    void check_variable(Id id, Path path) const {
        if (objects_[row_of(id, path)].kind == Kind::Variable) return;
        throw Invalid(path(), named(id) + " is not a variable");
    }

    /// An element that `holder` holds and is the parent of is a field of one of its platters.
    template <typename Path>
    void check_holds(std::span<const Id> ids, Id holder, Path path) {
        for (std::size_t index = 0; index < ids.size(); ++index) {
            const Row row =
                row_of(ids[index], [&] { return path() + ".holds" + index_step(index); });
            if (objects_[row].parent == holder) listed_[row] = true;
        }
    }

    void check_object_ids() const {
        Id previous = no_id;
        for (const Object& object : objects_) {
            const auto path = [&] { return object_path(object.id); };
            if (object.id == previous) throw Invalid(path(), named(object.id) + " is used twice");
            check_below_sequence(object.id, path);
            previous = object.id;
        }
    }

    void check_platter_ids() const {
        std::vector<std::pair<Id, Id>> owners;
        owners.reserve(objects_.size());
        for (const Object& object : objects_) {
            for (const Platter& platter : image_.platters(object)) {
                const auto path = [&] { return platter_path(object, platter); };
                check_below_sequence(platter.id, path);
                if (image_.row_of(platter.id) != no_row) {
                    throw Invalid(path(), named(platter.id) + " is used twice: also by an object");
                }
                owners.emplace_back(platter.id, object.id);
            }
        }
        if (!std::is_sorted(owners.begin(), owners.end())) std::sort(owners.begin(), owners.end());
        const auto first = std::ranges::adjacent_find(owners, {}, &std::pair<Id, Id>::first);
        if (first == owners.end()) return;
        throw Invalid(object_path(first[1].second) + ".stack" + id_step(first->first),
                      named(first->first) + " is used twice: also by a platter of object " +
                          std::to_string(first->second));
    }

    void check_frame(std::size_t index) {
        const Frame& frame = image_.frames[index];
        const auto path = [&] { return "$.call_stack" + index_step(index); };
        if (frame.lexical_parent && *frame.lexical_parent >= index) {
            throw Invalid(path() + ".lexical_parent", "expected null or an earlier frame's index");
        }
        check_src(frame.src, path);
        for (const Local& local : frame.locals) {
            check_variable(local.variable,
                           [&] { return path() + ".locals" + member_step(local.name); });
            keys_.add(local.name);
        }
        keys_.check_and_clear([&] { return path() + ".locals"; });
        check_holds(frame.holds, id_limit, path);
    }

    void check_target(const Object& reference) const {
        const auto path = [&] { return reference_path(reference.id); };
        const Id target = reference.target();
        if (target == no_id) {
            if (reference.kind == Kind::Variable) return;
            throw Invalid(path(), "the row is missing; only a variable can be unbound");
        }
        if (objects_[row_of(target, path)].is_reference()) {
            throw Invalid(path(), named(target) + " is itself a reference");
        }
    }

    bool is_code(const Object& object) const {
        return std::ranges::any_of(image_.platters(object), [](const Platter& platter) {
            return platter.class_id == builtin_class::function ||
                   platter.class_id == builtin_class::closure;
        });
    }

    void check_entries(const Object& container) {
        const bool is_array = container.kind == Kind::Array;
        const bool captures = is_code(container);
        const auto bucket_path = [&] { return object_path(container.id) + ".bucket"; };
        const std::span<const Entry> entries = image_.entries(container);
        for (std::size_t index = 0; index < entries.size(); ++index) {
            const Id id = entries[index].id;
            const std::string_view key = image_.text(entries[index].key);
            const auto path = [&] {
                return bucket_path() + (is_array ? id_step(index) : member_step(key));
            };
            if (!is_array) keys_.add(key);
            if (captures) check_variable(id, path);
            const Row row = row_of(id, path);
            if (objects_[row].kind == Kind::Element) {
                check_place(objects_[row], container, index, key);
                listed_[row] = true;
            } else if (container.kind != Kind::Other) {
                throw Invalid(path(), named(id) + " is not an element");
            }
        }
        keys_.check_and_clear(bucket_path);
    }

    std::string place_path(const Object& element) const {
        const std::span<const Platter> platters = image_.platters(element);
        const auto platter =
            std::ranges::find(platters, builtin_class::element, &Platter::class_id);
        if (platter == platters.end()) return object_path(element.id);
        return platter_path(element, *platter) + ".bucket";
    }

    void check_place(const Object& element, const Object& container, std::size_t index,
                     std::string_view key) const {
        if (element.parent != container.id) {
            throw Invalid(place_path(element) + ".parent",
                          "the parent is " + std::to_string(element.parent) + ", but object " +
                              std::to_string(container.id) + " lists this element");
        }
        const bool is_array = container.kind == Kind::Array;
        if (element.indexed == is_array &&
            (is_array ? element.index() == index : image_.text(element.key()) == key)) {
            return;
        }
        throw Invalid(place_path(element) + ".key",
                      "object " + std::to_string(container.id) + " lists this element under " +
                          (is_array ? "the number " + std::to_string(index) : cited(key)));
    }

    void check_stack(const Object& object) {
        check_holds(image_.shadow_holds(object), object.id,
                    [&] { return object_path(object.id) + ".stack.shadow"; });
        for (const Platter& platter : image_.platters(object)) {
            if (platter.extra == 0) continue;
            const auto path = [&] { return platter_path(object, platter); };
            check_holds(image_.holds(platter), object.id, path);
            if (const std::optional<Origin> origin = image_.origin(platter)) {
                check_src(origin->src, [&] { return path() + ".bucket"; });
            }
        }
    }

    void check_elements_are_listed() const {
        for (Row row = 0; row < objects_.size(); ++row) {
            const Object& object = objects_[row];
            if (object.kind != Kind::Element || listed_[row]) continue;
            const auto path = [&] { return place_path(object) + ".parent"; };
            row_of(object.parent, path);
            throw Invalid(
                path(), "object " + std::to_string(object.parent) + " does not list this element");
        }
    }

    void check_errors(const std::string& path, const std::vector<ErrorRecord>& errors) const {
        for (std::size_t index = 0; index < errors.size(); ++index) {
            check_src(errors[index].src, [&] { return path + index_step(index); });
        }
    }

    void check_reachability() const {
        std::vector<bool> reached(objects_.size());
        std::vector<Row> pending;
        const auto reach = [&](Id id) {
            const Row row = image_.row_of(id);
            if (reached[row]) return;
            reached[row] = true;
            pending.push_back(row);
        };
        image_.for_each_root(reach);
        while (!pending.empty()) {
            const Row row = pending.back();
            pending.pop_back();
            image_.for_each_edge(objects_[row], reach);
        }
        const auto lost = std::find(reached.begin(), reached.end(), false);
        if (lost == reached.end()) return;
        throw Invalid(object_path(objects_[lost - reached.begin()].id),
                      "the object is unreachable from every frame");
    }

    const Image& image_;
    std::span<const Object> objects_;
    /// For each element, whether its parent has it.
    std::vector<bool> listed_;
    KeySet keys_;
};

}  // namespace

void validate(const Image& image) {
    Validator(image).run();
}

}  // namespace caspian::snapshot
