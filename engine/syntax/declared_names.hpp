// The parser's own view of scope. `$xs.each($x)` opens a block only if `$x` is not yet declared,
// so the parser has to know that much before the resolver runs.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace caspian::syntax {

class DeclaredNames {
public:
    struct Mark {
        std::size_t changes = 0;
        int seal = 0;
    };

    Mark open_scope(bool sealed = false) {
        const Mark mark{changes_.size(), seal_};
        if (sealed) ++seal_;
        return mark;
    }
    void close_scope(Mark mark) {
        for (; changes_.size() > mark.changes; changes_.pop_back()) {
            *changes_.back().slot = changes_.back().before;
        }
        seal_ = mark.seal;
    }

    /// `name` must outlive this object.
    void declare(std::string_view name, bool is_definition = false) {
        int& slot = seals_[name];
        if (slot == seal_ && !is_definition) return;
        changes_.push_back({&slot, slot});
        slot = is_definition ? everywhere : seal_;
    }
    bool contains(std::string_view name) const {
        const auto found = seals_.find(name);
        return found != seals_.end() && (found->second == seal_ || found->second == everywhere);
    }

private:
    struct Change {
        int* slot;
        int before;
    };
    static constexpr int everywhere = -1;

    /// For each name, the depth of sealed functions at which it is visible; 0 if at none.
    std::unordered_map<std::string_view, int> seals_;
    std::vector<Change> changes_;
    int seal_ = 1;
};

}  // namespace caspian::syntax
