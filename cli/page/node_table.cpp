#include "cli/page/node_table.hpp"

#include <unordered_map>

#include "snapshot/dominators.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/paths.hpp"

namespace caspian::cli::page {

namespace {

using namespace snapshot;

constexpr std::size_t ranked_values = 20;
constexpr std::uint64_t frame_kind = static_cast<std::uint64_t>(Kind::Other) + 1;

void put(std::string& bytes, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7U) bytes += static_cast<char>(number | 0x80U);
    bytes += static_cast<char>(number);
}

class Tabulator {
public:
    explicit Tabulator(const Image& image)
        : image_(image), paths_(image), sizes_(retained_sizes(image)) {}

    NodeTable run() && {
        intern("");
        for (ClassId id = 0; id < image_.class_count(); ++id) {
            classes_.push_back(intern(image_.class_name(id)));
        }
        for (const Object& object : image_.objects()) add_object(object);
        for (const Frame& frame : image_.frames) add_frame(frame);
        table_.top = top_retainers(image_, sizes_, ranked_values);
        return std::move(table_);
    }

private:
    std::size_t intern(std::string_view text) {
        if (const auto known = indexes_.find(text); known != indexes_.end()) return known->second;
        const std::size_t index = table_.texts.size();
        indexes_.emplace(table_.texts.emplace_back(text), index);
        return index;
    }

    void add(std::uint64_t number) { put(table_.bytes, number); }
    void add_node(std::size_t other) {
        add(other >= node_ ? 2 * (other - node_) : 2 * (node_ - other) - 1);
    }
    void add_edge(Id to, std::size_t step, bool is_hold) {
        add_node(image_.row_of(to));
        add(2 * step + (is_hold ? 1 : 0));
        ++table_.edges;
    }

    /// A string, or an element's key, if its literal is shortened or has escapes.
    std::size_t full_text(const Object& object) {
        const bool has_key = object.kind == Kind::Element && !object.indexed;
        if (!has_key && object.kind != Kind::String) return 0;
        const std::string_view text = image_.text(has_key ? object.key() : object.string());
        return string_literal(text).find(text) == 1 ? 0 : intern(text);
    }

    void add_object(const Object& object) {
        const auto row = static_cast<Row>(node_);
        add(static_cast<std::uint64_t>(object.kind));
        add(object.is_reference() ? 0 : intern(summary_of(image_, object)));
        add(full_text(object));
        const Row holder = paths_.holder_of(row);
        add_node(holder != no_row ? holder : image_.objects().size() + paths_.frame_of(row));
        add(sizes_[row].objects);
        add(sizes_[row].bytes);
        add_edges(object);
        add_platters(object);
        ++node_;
    }

    /// The way to a target has no step, and the page numbers an array's steps itself.
    void add_edges(const Object& object) {
        std::size_t count = 0;
        image_.for_each_edge(object, [&](Id) { ++count; });
        add(count);
        const std::size_t first_hold = first_hold_edge(image_, object);
        const bool has_names = object.has_entries() && object.kind != Kind::Array;
        std::size_t edge = 0;
        image_.for_each_edge(object, [&](Id to) {
            const bool is_hold = edge >= first_hold;
            add_edge(to, is_hold || has_names ? intern(edge_step(image_, object, edge)) : 0,
                     is_hold);
            ++edge;
        });
    }

    void add_platters(const Object& object) {
        std::string rest;
        put(rest, object.id);
        put(rest, image_.shadow_holds(object).size());
        put(rest, object.platters.count);
        for (const Platter& platter : image_.platters(object)) {
            put(rest, platter.id);
            put(rest, classes_[platter.class_id]);
            put(rest, image_.holds(platter).size());
            const std::optional<Origin> origin = image_.origin(platter);
            put(rest, origin ? 1 : 0);
            if (!origin) continue;
            put(rest, intern(origin->name.value_or("")));
            put(rest, origin->src ? origin->src->file + 1 : 0);
            put(rest, origin->src ? origin->src->line : 0);
        }
        add(rest.size());
        table_.bytes += rest;
    }

    void add_frame(const Frame& frame) {
        add(frame_kind);
        add(intern(title_of(frame)));
        // It has no full text, is its own holder, and is given no size.
        table_.bytes.append(4, '\0');
        add(frame.locals.size() + frame.holds.size());
        for (const Local& local : frame.locals) {
            add_edge(local.variable, intern(".$" + printable(local.name)), false);
        }
        for (std::size_t index = 0; index < frame.holds.size(); ++index) {
            add_edge(frame.holds[index], intern(".holds[" + std::to_string(index) + "]"), true);
        }
        add(0);
        ++node_;
    }

    const Image& image_;
    ShortestPaths paths_;
    std::vector<Retained> sizes_;
    NodeTable table_;
    std::unordered_map<std::string_view, std::size_t> indexes_;
    std::vector<std::size_t> classes_;
    std::size_t node_ = 0;
};

}  // namespace

NodeTable tabulate(const Image& image) {
    return Tabulator(image).run();
}

}  // namespace caspian::cli::page
