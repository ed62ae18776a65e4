#include "engine/syntax/declared_names.hpp"

namespace caspian::syntax {

DeclaredNames::Mark DeclaredNames::open_scope(bool sealed) {
    const Mark mark{changes_.size(), seal_};
    if (sealed) ++seal_;
    return mark;
}

void DeclaredNames::close_scope(Mark mark) {
    for (; changes_.size() > mark.changes; changes_.pop_back()) {
        *changes_.back().slot = changes_.back().before;
    }
    seal_ = mark.seal;
}

void DeclaredNames::declare(std::string_view name, bool is_definition) {
    int& slot = seals_[name];
    if (slot == seal_ && !is_definition) return;
    changes_.push_back({&slot, slot});
    slot = is_definition ? everywhere : seal_;
}

bool DeclaredNames::contains(std::string_view name) const {
    const auto found = seals_.find(name);
    return found != seals_.end() && (found->second == seal_ || found->second == everywhere);
}

}  // namespace caspian::syntax
