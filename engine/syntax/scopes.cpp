#include "engine/syntax/scopes.hpp"

namespace caspian::syntax {

void Scopes::close(const Declaration* mark) {
    for (; innermost_ != mark; innermost_ = innermost_->previous) {
        names_[innermost_->variable->name].open = innermost_->hidden;
    }
}

Declaration& Scopes::declare(Variable& variable, const Function& seal, const Body* body) {
    Name& name = names_[variable.name];
    innermost_ =
        &declarations_.emplace_back(Declaration{&variable, name.open, innermost_, &seal, body});
    name.open = name.latest = innermost_;
    return *innermost_;
}

Scopes::Name Scopes::lookup(std::string_view name) const {
    const auto found = names_.find(name);
    return found == names_.end() ? Name{} : found->second;
}

}  // namespace caspian::syntax
