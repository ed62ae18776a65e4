#include "snapshot/dot.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "snapshot/notation.hpp"
#include "snapshot/paths.hpp"

namespace caspian::snapshot {

namespace {

constexpr std::size_t most_parallel_arrows = 10;

class GraphWriter {
public:
    GraphWriter(const Image& image, const Sink& sink)
        : image_(image), out_(sink), drawn_(image.objects().size()) {}

    void write(std::size_t max_values) {
        out_ << "digraph snapshot {\n  rankdir=LR;\n"
                "  node [shape=box, style=rounded, fontname=monospace];\n"
                "  edge [fontname=monospace];\n";
        const std::vector<Row> values = choose_values(max_values);
        write_frames(max_values);
        for (const Row row : values) write_value(image_.objects()[row]);
        leave_out(arrows_left_out_, "more arrow");
        if (!left_out_.empty()) out_ << "  label=\"" << left_out_ << " not shown\";\n";
        out_ << "}\n";
        out_.flush();
    }

private:
    std::vector<Row> choose_values(std::size_t most) {
        const ShortestPaths paths(image_);
        std::vector<Row> values = paths.nearest_first();
        std::erase_if(values, [&](Row row) { return image_.objects()[row].is_reference(); });
        if (values.size() > most) {
            leave_out(values.size() - most, "more value");
            values.resize(most);
        }
        for (const Row row : values) drawn_[row] = true;
        return values;
    }

    /// The outermost, since the values that are drawn start from those.
    void write_frames(std::size_t most) {
        const std::size_t frames = image_.frames.size();
        for (std::size_t index = 0; index < std::min(frames, most); ++index) write_frame(index);
        leave_out(frames - std::min(frames, most), "more frame");
    }

    void leave_out(std::size_t count, std::string_view noun) {
        if (count > 0) left_out_ += (left_out_.empty() ? "" : ", ") + counted(count, noun);
    }

    /// Graphviz reads escapes and HTML entities in a label, so program text must show as neither.
    void write_label(std::string_view text) {
        out_ << " [label=\"";
        for (const char byte : text) {
            if (byte == '"' || byte == '\\' || byte == '\n') out_ << '\\';
            out_ << (byte == '\n' ? 'n' : byte);
            if (byte == '&') out_ << "amp;";
        }
        out_ << '"';
    }

    template <typename Label>
    void write_edge(const std::string& from, Id to, bool is_hold, Label label) {
        const Object* value = image_.value_of(to);
        if (value == nullptr || !drawn_[image_.row_of(value->id)]) return;
        // Graphviz cannot lay out the arrows from a long array that repeats one value.
        if (++arrows_[{from, value->id}] > most_parallel_arrows) {
            ++arrows_left_out_;
            return;
        }
        out_ << "  " << from << " -> " << node_of(*value);
        write_label(label());
        out_ << (is_hold ? ", style=dashed];\n" : "];\n");
    }

    void write_hold(const std::string& from, Id to) {
        write_edge(from, to, true, [] { return "holds"; });
    }

    void write_frame(std::size_t index) {
        const Frame& frame = image_.frames[index];
        const std::string node = "frame" + std::to_string(index);
        out_ << "  " << node;
        write_label(title_of(frame) + "\n" + place_of(image_, frame.src));
        out_ << ", style=filled];\n";
        for (const Local& local : frame.locals) {
            write_edge(node, local.variable, false, [&] { return "$" + printable(local.name); });
        }
        for (const Id id : frame.holds) write_hold(node, id);
    }

    void write_value(const Object& value) {
        const std::string node = node_of(value);
        out_ << "  " << node;
        write_label(summary_of(image_, value) + "\nID " + std::to_string(value.id));
        out_ << (value.is_scalar() ? ", shape=plaintext];\n" : "];\n");
        const std::span<const Entry> entries = image_.entries(value);
        for (std::size_t edge = 0; edge < entries.size(); ++edge) {
            write_edge(node, entries[edge].id, false, [&] {
                const std::string step = edge_step(image_, value, edge);
                return step.substr(step.starts_with('.') ? 1 : 0);
            });
        }
        image_.for_each_hold(value, [&](Id id) { write_hold(node, id); });
    }

    static std::string node_of(const Object& value) { return "object" + std::to_string(value.id); }

    const Image& image_;
    TextOutput out_;
    std::vector<bool> drawn_;
    std::map<std::pair<std::string, Id>, std::size_t> arrows_;
    std::size_t arrows_left_out_ = 0;
    std::string left_out_;
};

}  // namespace

void write_dot(const Image& image, const Sink& sink, std::size_t max_values) {
    GraphWriter(image, sink).write(max_values);
}

}  // namespace caspian::snapshot
