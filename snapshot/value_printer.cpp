#include "snapshot/value_printer.hpp"

#include <utility>

#include "snapshot/notation.hpp"

namespace caspian::snapshot {

namespace {

/// This also bounds the recursion.
constexpr std::size_t deepest_shown = 4;
/// No entry is begun once a line has this many bytes.
constexpr std::size_t full_line = 100;

std::pair<std::string, std::string> brackets_of(const Image& image, const Object& value) {
    if (value.kind == Kind::Other) {
        return {"<" + title_of(image, value) + (image.entries(value).empty() ? "" : " "), ">"};
    }
    const std::string opening = value.kind == Kind::Array ? "[" : "{";
    const std::string closing = value.kind == Kind::Array ? "]" : "}";
    if (value.platters.count == 1) return {opening, closing};
    return {"<" + title_of(image, value) + " " + opening, closing + ">"};
}

}  // namespace

std::string ValuePrinter::show_root(std::size_t frame, std::size_t edge) {
    const Frame& owner = image_.frames[frame];
    const std::size_t locals = owner.locals.size();
    show(edge < locals ? owner.locals[edge].variable : owner.holds[edge - locals],
         paths_.from_frame(frame, edge), 0);
    return std::exchange(line_, {});
}

void ValuePrinter::show(Id id, PathTree::Path path, std::size_t depth) {
    const Object* value = image_.value_of(id);
    if (value == nullptr || value->is_scalar()) {
        line_ += value == nullptr ? "<unbound>" : summary_of(image_, *value);
        return;
    }
    const Row row = image_.row_of(value->id);
    if (const auto earlier = shown_.find(row); earlier != shown_.end()) {
        line_ += earlier->second.is_open ? "<cycle to " : "<same as ";
        line_ += paths_.text(earlier->second.path) + ">";
        return;
    }
    const auto [opening, closing] = brackets_of(image_, *value);
    line_ += opening;
    if (depth < deepest_shown || image_.entries(*value).empty()) {
        shown_[row] = {path, true};
        show_entries(*value, path, depth + 1);
        shown_[row].is_open = false;
    } else {
        line_ += "...";
    }
    line_ += closing;
}

void ValuePrinter::show_entries(const Object& container, PathTree::Path path, std::size_t depth) {
    const std::span<const Entry> entries = image_.entries(container);
    for (std::size_t index = 0; index < entries.size(); ++index) {
        if (index > 0) line_ += ", ";
        if (line_.size() >= full_line) {
            line_ += "... " + std::to_string(entries.size() - index) + " more";
            return;
        }
        show_key(container, entries[index]);
        show(entries[index].id, paths_.extend(path, container, index), depth);
    }
}

void ValuePrinter::show_key(const Object& container, const Entry& entry) {
    if (container.kind == Kind::Array) return;
    if (container.kind == Kind::Other) {
        const Kind kind = image_.at(entry.id).kind;
        if (kind == Kind::Variable) line_ += '$';
        if (kind == Kind::Element) line_ += '@';
    }
    line_ += key_literal(image_.text(entry.key)) + ": ";
}

}  // namespace caspian::snapshot
