#include "engine/vm/session_variables.hpp"

#include <algorithm>

namespace caspian::vm {

gc::Cell* SessionVariables::find(const String& name) const {
    const auto found = cells_.find(&name);
    return found == cells_.end() ? nullptr : found->second;
}

gc::Cell& SessionVariables::find_or_add(const String& name) {
    if (gc::Cell* cell = find(name)) return *cell;
    return *cells_.emplace(&name, &heap_.make_cell()).first->second;
}

void SessionVariables::restore(const String& name, gc::Cell& cell) {
    cells_.emplace(&name, &cell);
    retain(Value::of(&cell));
}

void SessionVariables::release(const String& name) {
    heap_.references.release(Value::of(cells_.extract(&name).mapped()));
}

bool SessionVariables::release_next() {
    if (cells_.empty()) return false;
    if (leaving_.empty()) {
        leaving_ = in_order();
        std::stable_partition(leaving_.begin(), leaving_.end(),
                              [](const Entry& entry) { return is_definition(*entry.second); });
    }
    release(*leaving_.back().first);
    leaving_.pop_back();
    return true;
}

std::vector<SessionVariables::Entry> SessionVariables::in_order() const {
    std::vector<Entry> entries(cells_.begin(), cells_.end());
    std::ranges::sort(entries, {}, [](const Entry& entry) { return entry.second->id; });
    return entries;
}

bool SessionVariables::is_definition(const gc::Cell& cell) {
    const Builtin type = type_of(cell.own.value);
    return type == Builtin::Function || type == Builtin::Class || type == Builtin::Module;
}

}  // namespace caspian::vm
