#include "codebase/store/twins.hpp"

#include <unordered_map>

namespace caspian::store {

Sealed seal_apart(Codebase& codebase, std::vector<Text> texts) {
    for (Text& text : texts) text.is_twin = false;
    Sealed sealed = seal(texts, codebase.finder());
    std::unordered_map<TextId, std::string_view> owners;
    bool has_twins = false;
    for (std::size_t at = 0; at < texts.size(); ++at) {
        const TextId& id = sealed.texts[at].id;
        const Text& first = codebase.has(id) ? codebase.text(id) : texts[at];
        texts[at].is_twin = owners.emplace(id, first.origin).first->second != texts[at].origin;
        has_twins = has_twins || texts[at].is_twin;
    }
    return has_twins ? seal(texts, codebase.finder()) : std::move(sealed);
}

}  // namespace caspian::store
