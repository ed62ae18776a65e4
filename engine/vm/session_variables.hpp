// The top-level variables of an interactive session. Each is a cell that the session holds, and
// that an input captures as a closure would, so that it outlasts the input's frame.
#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/vm/values.hpp"

namespace caspian::vm {

/// Names are interned.
class SessionVariables {
public:
    using Entry = std::pair<const String*, gc::Cell*>;

    explicit SessionVariables(gc::Heap& heap) : heap_(heap) {}

    /// False once it is ending, and in a snapshot that is only resumed.
    bool is_open = false;

    /// Null if there is none.
    gc::Cell* find(const String& name) const;
    /// A new one is unbound, and has no ID.
    gc::Cell& find_or_add(const String& name);
    void restore(const String& name, gc::Cell& cell);
    void release(const String& name);
    /// Releases one, in the order of a file's end. False if none is left.
    bool release_next();

    /// As they were declared.
    std::vector<Entry> in_order() const;

    /// Whether it holds a sealed function, a class or a module.
    static bool is_definition(const gc::Cell& cell);

private:
    gc::Heap& heap_;
    std::unordered_map<const String*, gc::Cell*> cells_;
    /// The next to be released is last.
    std::vector<Entry> leaving_;
};

}  // namespace caspian::vm
