#include "codebase/cache/outlines.hpp"

namespace caspian::cache {

const KnownFile& Outlines::find(std::string text) {
    const Hash content = Hash::of(text);
    std::unique_lock lock(mutex_);
    Slot& slot = slots_[content];
    lock.unlock();

    const std::scoped_lock filling(slot.filling);
    KnownFile& file = slot.file;
    if (slot.is_filled) return file;
    file.content = content;
    if (auto stored = read_outline(folder_.get(Shelf::Files, content).value_or(""))) {
        file.outline = std::move(*stored);
    } else {
        file.outline = outline_of(std::move(text));
        folder_.put(Shelf::Files, content, write_outline(file.outline));
    }
    const std::vector<Part>& parts = file.outline.parts;
    file.by_name.reserve(parts.size());
    for (std::uint32_t place = 1; place < parts.size(); ++place) {
        file.by_name.emplace(parts[place].name, place);
    }
    slot.is_filled = true;
    return file;
}

}  // namespace caspian::cache
