#include "codebase/identity/alignment.hpp"

#include <algorithm>
#include <unordered_map>

namespace caspian::identity {

namespace {

using Keys = std::span<const std::uint64_t>;

constexpr std::size_t largest_table = 1'000'000;

Alignment longest_common(Keys before, Keys after) {
    const std::size_t width = after.size() + 1;
    std::vector<std::uint32_t> table((before.size() + 1) * width);
    const auto length = [&](std::size_t i, std::size_t j) -> std::uint32_t& {
        return table[i * width + j];
    };
    for (std::size_t i = before.size(); i-- > 0;) {
        for (std::size_t j = after.size(); j-- > 0;) {
            length(i, j) = before[i] == after[j] ? length(i + 1, j + 1) + 1
                                                 : std::max(length(i + 1, j), length(i, j + 1));
        }
    }
    Alignment pairs;
    for (std::size_t i = 0, j = 0; i < before.size() && j < after.size();) {
        if (before[i] == after[j]) {
            pairs.emplace_back(i++, j++);
        } else {
            ++(length(i + 1, j) >= length(i, j + 1) ? i : j);
        }
    }
    return pairs;
}

/// At each difference, it skips whichever side comes back into step sooner.
Alignment nearest_common(Keys before, Keys after) {
    using Places = std::unordered_map<std::uint64_t, std::vector<std::size_t>>;
    const auto index = [](Keys keys) {
        Places places;
        for (std::size_t at = 0; at < keys.size(); ++at) places[keys[at]].push_back(at);
        return places;
    };
    const auto distance = [](Places& places, std::uint64_t key, std::size_t from) {
        const std::vector<std::size_t>& all = places[key];
        const auto next = std::ranges::lower_bound(all, from);
        return next == all.end() ? ~std::size_t{0} : *next - from;
    };
    Places in_before = index(before);
    Places in_after = index(after);
    Alignment pairs;
    for (std::size_t i = 0, j = 0; i < before.size() && j < after.size();) {
        if (before[i] == after[j]) {
            pairs.emplace_back(i++, j++);
        } else {
            ++(distance(in_after, before[i], j) >= distance(in_before, after[j], i) ? i : j);
        }
    }
    return pairs;
}

}  // namespace

Alignment align(Keys before, Keys after) {
    const std::size_t shorter = std::min(before.size(), after.size());
    Alignment pairs;
    std::size_t head = 0;
    for (; head < shorter && before[head] == after[head]; ++head) pairs.emplace_back(head, head);
    std::size_t tail = 0;
    while (head + tail < shorter &&
           before[before.size() - 1 - tail] == after[after.size() - 1 - tail]) {
        ++tail;
    }
    if (head + tail < shorter) {
        const Keys old_middle = before.subspan(head, before.size() - head - tail);
        const Keys new_middle = after.subspan(head, after.size() - head - tail);
        const bool is_small = old_middle.size() * new_middle.size() <= largest_table;
        for (const auto& [i, j] :
             (is_small ? longest_common : nearest_common)(old_middle, new_middle)) {
            pairs.emplace_back(head + i, head + j);
        }
    }
    for (; tail > 0; --tail) pairs.emplace_back(before.size() - tail, after.size() - tail);
    return pairs;
}

}  // namespace caspian::identity
