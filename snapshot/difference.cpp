// Walks both heaps from their frames in step, nearest first, and pairs the objects that are met at
// the same path. An object is paired at most once, so the walk is linear and ends on cycles, and
// meeting one again with another partner is a change of aliasing.

#include "snapshot/difference.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <map>

#include "engine/syntax/utf8.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/paths.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

namespace {

/// The same thing for each snapshot: before, then after.
template <typename T>
using Both = std::array<T, 2>;
using Side = std::size_t;

template <typename Make>
auto on_both(Make make) {
    return Both<decltype(make(0))>{make(0), make(1)};
}

using Keys = std::vector<std::string_view>;

/// An object, and the way by which the walk came to it.
struct Place {
    Id id;
    PathTree::Path path;
};

/// Long texts may differ only past the point where they are clipped, so start near the difference.
Both<std::string> literals_at_difference(Both<std::string_view> texts) {
    constexpr std::size_t context = 16;
    const auto same =
        static_cast<std::size_t>(std::ranges::mismatch(texts[0], texts[1]).in1 - texts[0].begin());
    std::size_t start = same + context > longest_shown_text ? same - context : 0;
    while (start > 0 && syntax::utf8::is_continuation(texts[0][start])) --start;
    return on_both([&](Side side) {
        return (start > 0 ? "..." : "") + string_literal(texts[side].substr(start));
    });
}

std::string order_of(const Keys& keys, std::size_t first) {
    const std::size_t last = std::min(keys.size(), first + 5);
    std::string text = first > 0 ? "in the order ..., " : "in the order ";
    for (std::size_t index = first; index < last; ++index) {
        text += (index > first ? ", " : "") + key_literal(keys[index]);
    }
    return last < keys.size() ? text + ", ..." : text;
}

bool same_call(const Frame& a, const Frame& b) {
    return a.action == b.action && a.function == b.function && a.receiver_type == b.receiver_type &&
           a.method == b.method && a.iterator == b.iterator;
}

class Comparison {
public:
    Comparison(const Image& before, const Image& after, std::size_t max_changes)
        : heaps_{Heap(before), Heap(after)}, max_changes_(max_changes) {}

    Difference run() {
        compare_lists("srcs", &Image::srcs, [&](Side side, std::size_t index) {
            return json_string(image(side).srcs[index]);
        });
        compare_frames();
        compare_errors("pending_exceptions", &Image::pending_exceptions);
        compare_errors("gc_errors", &Image::gc_errors);
        compare_pending();
        // These come last, so that whatever a variable reaches is named after the variable.
        const std::size_t frames = std::min(image(0).frames.size(), image(1).frames.size());
        for (std::size_t index = 0; index < frames; ++index) compare_frame_holds(index);
        compare_pending();
        return std::move(difference_);
    }

private:
    struct Pairing {
        Row partner = no_row;
        PathTree::Path path = 0;
    };
    struct Heap {
        explicit Heap(const Image& of) : image(of), paths(of), pairings(of.objects().size()) {}

        const Image& image;
        PathTree paths;
        std::vector<Pairing> pairings;
    };

    const Image& image(Side side) const { return heaps_[side].image; }
    std::string path_of(const Both<Place>& places) const {
        return heaps_[1].paths.text(places[1].path);
    }

    // Reporting. Texts come from functions, so that a change past the limit costs only its count.

    Change* new_change() {
        if (difference_.changes.size() < max_changes_) return &difference_.changes.emplace_back();
        ++difference_.omitted;
        return nullptr;
    }

    template <typename Path, typename Show>
    void report(Path path, Show show) {
        if (Change* change = new_change()) *change = {path(), show(0), show(1)};
    }

    template <typename Path, typename Show>
    void report_only(Side side, Path path, Show show) {
        Change* change = new_change();
        if (change == nullptr) return;
        change->path = path();
        (side == 0 ? change->before : change->after) = show();
    }

    void report_only(Side side, Place place) {
        report_only(
            side, [&] { return heaps_[side].paths.text(place.path); },
            [&] { return summary(side, place.id); });
    }

    std::string summary(Side side, Id id) const {
        const Object* value = image(side).value_of(id);
        return value == nullptr ? "<unbound>" : summary_of(image(side), *value);
    }

    // Lists and tables.

    /// Calls `both(index)` where both sides have an item and `only(side, index)` for the rest.
    template <typename InBoth, typename InOne>
    static void match_by_position(Both<std::size_t> sizes, InBoth both, InOne only) {
        const Side longer = sizes[1] > sizes[0] ? 1 : 0;
        for (std::size_t index = 0; index < sizes[longer]; ++index) {
            index < sizes[1 - longer] ? both(index) : only(longer, index);
        }
    }

    /// `place(side, index)` gives each item.
    template <typename PlaceOf>
    void match_places(Both<std::size_t> sizes, PlaceOf place) {
        match_by_position(
            sizes,
            [&](std::size_t index) {
                pending_.push_back({place(0, index), place(1, index)});
            },
            [&](Side side, std::size_t index) { report_only(side, place(side, index)); });
    }

    template <typename Path, typename PlaceOf>
    void match_by_key(const Both<Keys>& keys, Path path, PlaceOf place) {
        if (keys[0] == keys[1]) return match_places({keys[0].size(), keys[1].size()}, place);
        std::map<std::string_view, std::size_t> earlier;
        for (std::size_t index = 0; index < keys[0].size(); ++index)
            earlier[keys[0][index]] = index;
        Both<Keys> common;
        for (std::size_t index = 0; index < keys[1].size(); ++index) {
            if (const auto found = earlier.extract(keys[1][index])) {
                pending_.push_back({place(0, found.mapped()), place(1, index)});
                common[1].push_back(found.key());
            } else {
                report_only(1, place(1, index));
            }
        }
        for (std::size_t index = 0; index < keys[0].size(); ++index) {
            if (earlier.contains(keys[0][index])) {
                report_only(0, place(0, index));
            } else {
                common[0].push_back(keys[0][index]);
            }
        }
        const auto moved = std::ranges::mismatch(common[0], common[1]).in1;
        if (moved == common[0].end()) return;
        report(path, [&](Side side) { return order_of(common[side], moved - common[0].begin()); });
    }

    template <typename Item, typename Show>
    void compare_lists(const std::string& name, std::vector<Item> Image::*list, Show show) {
        const auto both = [&](std::size_t index) {
            if ((image(0).*list)[index] == (image(1).*list)[index]) return;
            report([&] { return name + index_step(index); },
                   [&](Side side) { return show(side, index); });
        };
        const auto only = [&](Side side, std::size_t index) {
            report_only(
                side, [&] { return name + index_step(index); }, [&] { return show(side, index); });
        };
        match_by_position({(image(0).*list).size(), (image(1).*list).size()}, both, only);
    }

    void compare_errors(const std::string& name, std::vector<ErrorRecord> Image::*list) {
        compare_lists(name, list, [&](Side side, std::size_t index) {
            return summary_of(image(side), (image(side).*list)[index]);
        });
    }

    // Frames.

    void compare_frames() {
        const auto only = [&](Side side, std::size_t index) {
            const Frame& frame = image(side).frames[index];
            report_only(
                side, [&] { return "frame" + index_step(index); },
                [&] { return title_of(frame) + ", " + place_of(image(side), frame.src); });
        };
        const auto sizes = on_both([&](Side side) { return image(side).frames.size(); });
        match_by_position(
            sizes, [&](std::size_t index) { compare_frame(index); }, only);
    }

    void compare_frame(std::size_t index) {
        const auto frames = on_both([&](Side side) { return &image(side).frames[index]; });
        const auto path = [index](const char* part) {
            return [=] { return "frame" + index_step(index) + part; };
        };
        if (!same_call(*frames[0], *frames[1])) {
            report(path(""), [&](Side side) { return title_of(*frames[side]); });
        }
        if (frames[0]->role != frames[1]->role) {
            report(path(".role"),
                   [&](Side side) { return std::string(name_of(frames[side]->role)); });
        }
        if (frames[0]->lexical_parent != frames[1]->lexical_parent) {
            report(path(".lexical_parent"), [&](Side side) {
                const auto& parent = frames[side]->lexical_parent;
                return parent ? std::to_string(*parent) : "null";
            });
        }
        if (frames[0]->src != frames[1]->src) {
            report(path(".src"),
                   [&](Side side) { return place_of(image(side), frames[side]->src); });
        }

        Both<Keys> names;
        for (const Side side : {0, 1}) {
            for (const Local& local : frames[side]->locals) names[side].push_back(local.name);
        }
        match_by_key(names, path(".locals"), [&](Side side, std::size_t edge) {
            return Place{frames[side]->locals[edge].variable,
                         heaps_[side].paths.from_frame(index, edge)};
        });
    }

    void compare_frame_holds(std::size_t index) {
        const auto frames = on_both([&](Side side) { return &image(side).frames[index]; });
        match_places(
            {frames[0]->holds.size(), frames[1]->holds.size()}, [&](Side side, std::size_t hold) {
                const std::size_t edge = frames[side]->locals.size() + hold;
                return Place{frames[side]->holds[hold], heaps_[side].paths.from_frame(index, edge)};
            });
    }

    // Objects.

    void compare_pending() {
        for (; !pending_.empty(); pending_.pop_front()) compare_objects(pending_.front());
    }

    void compare_objects(const Both<Place>& places) {
        const auto rows = on_both([&](Side side) { return image(side).row_of(places[side].id); });
        const auto objects = on_both([&](Side side) { return &image(side).objects()[rows[side]]; });
        const auto pairings =
            on_both([&](Side side) { return &heaps_[side].pairings[rows[side]]; });
        if (pairings[0]->partner == rows[1]) return;

        const auto path = [&] { return path_of(places); };
        const bool has_scalar = objects[0]->is_scalar() || objects[1]->is_scalar();
        if (has_scalar && !same_scalar(objects)) return report_values(places, objects);
        if (pairings[0]->partner != no_row || pairings[1]->partner != no_row) {
            report(path,
                   [&](Side side) { return aliasing(side, *objects[side], *pairings[side]); });
            // The values of two variables may differ as well as who shares them.
            if (objects[0]->is_reference() && objects[1]->is_reference()) follow(places, objects);
            return;
        }
        if (objects[0]->kind != objects[1]->kind) return report_values(places, objects);

        for (const Side side : {0, 1}) *pairings[side] = {rows[1 - side], places[side].path};
        if (has_scalar) return;
        compare_stacks(places, objects);
        if (objects[0]->is_reference()) follow(places, objects);
        compare_entries(places, objects);
        compare_holds(places, objects);
    }

    bool same_scalar(Both<const Object*> objects) const {
        if (objects[0]->kind != objects[1]->kind) return false;
        if (objects[0]->kind != Kind::String) return objects[0]->payload == objects[1]->payload;
        return image(0).text(objects[0]->string()) == image(1).text(objects[1]->string());
    }

    void report_values(const Both<Place>& places, Both<const Object*> objects) {
        const auto show = [&](Side side) {
            if (objects[0]->kind != Kind::String || objects[1]->kind != Kind::String) {
                return summary_of(image(side), *objects[side]);
            }
            return literals_at_difference(
                on_both([&](Side of) { return image(of).text(objects[of]->string()); }))[side];
        };
        report([&] { return path_of(places); }, show);
    }

    std::string aliasing(Side side, const Object& object, const Pairing& pairing) const {
        const std::string what = object.is_reference() ? "variable" : "object";
        if (pairing.partner != no_row) {
            return "the same " + what + " as " + heaps_[side].paths.text(pairing.path);
        }
        return "a separate " + what + " (" + summary(side, object.id) + ")";
    }

    void follow(const Both<Place>& places, Both<const Object*> references) {
        const auto targets = on_both([&](Side side) { return references[side]->target(); });
        if (targets[0] != no_id && targets[1] != no_id) {
            pending_.push_back(on_both([&](Side side) {
                return Place{targets[side], places[side].path};
            }));
        } else if (targets[0] != targets[1]) {
            report([&] { return path_of(places); },
                   [&](Side side) { return summary(side, places[side].id); });
        }
    }

    void compare_stacks(const Both<Place>& places, Both<const Object*> objects) {
        const auto stacks =
            on_both([&](Side side) { return image(side).platters(*objects[side]); });
        const auto origin = [&](Side side, const Platter& platter) {
            return image(side).origin(platter).value_or(Origin{});
        };
        const auto same_class = [&](const Platter& a, const Platter& b) {
            return image(0).class_name(a.class_id) == image(1).class_name(b.class_id) &&
                   origin(0, a).name == origin(1, b).name;
        };
        if (!std::ranges::equal(stacks[0], stacks[1], same_class)) {
            return report(
                [&] { return path_of(places); },
                [&](Side side) { return "<" + title_of(image(side), *objects[side]) + ">"; });
        }
        for (std::size_t index = 0; index < stacks[0].size(); ++index) {
            const auto srcs =
                on_both([&](Side side) { return origin(side, stacks[side][index]).src; });
            if (srcs[0] == srcs[1]) continue;
            report([&] { return path_of(places) + ".src"; },
                   [&](Side side) { return place_of(image(side), srcs[side]); });
        }
    }

    void compare_entries(const Both<Place>& places, Both<const Object*> objects) {
        const auto entries =
            on_both([&](Side side) { return image(side).entries(*objects[side]); });
        const auto place = [&](Side side, std::size_t edge) {
            return Place{entries[side][edge].id,
                         heaps_[side].paths.extend(places[side].path, *objects[side], edge)};
        };
        if (objects[0]->kind == Kind::Array) {
            return match_places({entries[0].size(), entries[1].size()}, place);
        }
        Both<Keys> keys;
        for (const Side side : {0, 1}) {
            for (const Entry& entry : entries[side])
                keys[side].push_back(image(side).text(entry.key));
        }
        match_by_key(
            keys, [&] { return path_of(places); }, place);
    }

    void compare_holds(const Both<Place>& places, Both<const Object*> objects) {
        Both<std::vector<Id>> holds;
        for (const Side side : {0, 1}) {
            image(side).for_each_hold(*objects[side], [&](Id id) { holds[side].push_back(id); });
        }
        match_places({holds[0].size(), holds[1].size()}, [&](Side side, std::size_t hold) {
            const std::size_t edge = first_hold_edge(image(side), *objects[side]) + hold;
            return Place{holds[side][hold],
                         heaps_[side].paths.extend(places[side].path, *objects[side], edge)};
        });
    }

    Both<Heap> heaps_;
    std::size_t max_changes_;
    std::deque<Both<Place>> pending_;
    Difference difference_;
};

}  // namespace

Difference compare(const Image& before, const Image& after, std::size_t max_changes) {
    return Comparison(before, after, max_changes).run();
}

}  // namespace caspian::snapshot
