#include "engine/vm/code.hpp"

#include <algorithm>
#include <utility>

namespace caspian::vm {

std::string_view name_of(Act act) {
    switch (act) {
#define CASPIAN_CASE(name, text) \
    case Act::name: return text;
        CASPIAN_ACTS(CASPIAN_CASE)
#undef CASPIAN_CASE
    }
    return {};
}

bool Code::is_inlined(const Site& site) const {
    for (const Context* at = context(site.context); at != nullptr; at = context(at->parent)) {
        if (at->kind == Context::Kind::InlineBody) return true;
    }
    return false;
}

const Site* Code::find_site(syntax::Offset at, Act act) const {
    const auto key = [&](std::uint32_t index) {
        return std::pair(sites[index].at, sites[index].act);
    };
    if (sorted_sites_.empty()) {
        for (std::uint32_t index = 0; index < sites.size(); ++index) {
            if (!is_inlined(sites[index])) sorted_sites_.push_back(index);
        }
        std::ranges::sort(sorted_sites_, {}, key);
    }
    const auto found = std::ranges::lower_bound(sorted_sites_, std::pair(at, act), {}, key);
    if (found == sorted_sites_.end() || key(*found) != std::pair(at, act)) return nullptr;
    return &sites[*found];
}

}  // namespace caspian::vm
