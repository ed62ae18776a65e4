#include "engine/builtins/ordering.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <optional>
#include <set>
#include <utility>

#include "engine/vm/arithmetic.hpp"

namespace caspian::builtins {

namespace {

constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;

/// Negative, zero or positive.
int order_scalars(Call& call, Value left, Value right) {
    bool less = false;
    bool greater = false;
    if (vm::arithmetic::compare<std::less<>>(left, right, less)) {
        vm::arithmetic::compare<std::greater<>>(left, right, greater);
        return static_cast<int>(greater) - static_cast<int>(less);
    }
    if (left.is_string() && right.is_string()) {
        call.charge_bytes(std::min(left.as_string()->size, right.as_string()->size));
        return left.as_string()->view().compare(right.as_string()->view());
    }
    const char* fix = left.is_null() || right.is_null() ? "; drop nulls with compact"
                      : vm::as_instance(left) != nullptr && vm::as_instance(right) != nullptr
                          ? "; give the class a `method <($other)`, or order by a key"
                          : "";
    throw Raise{Builtin::TypeError, quoted_name(call) + " cannot order " +
                                        call.runtime.phrase(left) + " and " +
                                        call.runtime.phrase(right) + fix};
}

/// A pair that is met again is taken as equal: it is either finished, and so was, or a cycle.
int order_arrays(Call& call, Value left, Value right) {
    constexpr std::size_t bytes_per_pair = 64;
    std::pair<Contents, Contents> level(left, right);
    std::vector<std::pair<Contents, Contents>> outer;
    std::set<std::pair<std::uint64_t, std::uint64_t>> met;
    while (true) {
        call.charge(1);
        auto& [lefts, rights] = level;
        if (lefts.at_end() || rights.at_end()) {
            if (lefts.size() != rights.size()) return lefts.at_end() ? -1 : 1;
            if (outer.empty()) return 0;
            level = outer.back();
            outer.pop_back();
            continue;
        }
        left = lefts.next();
        right = rights.next();
        if (vm::as_array(left) == nullptr || vm::as_array(right) == nullptr) {
            if (const int order = order_scalars(call, left, right)) return order;
        } else if (met.emplace(left.bits, right.bits).second) {
            call.heap().pool.require(met.size() * bytes_per_pair);
            outer.push_back(std::exchange(level, {Contents(left), Contents(right)}));
        }
    }
}

/// A key squeezed into 64 bits that have its order.
struct Ranked {
    std::uint64_t rank;
    std::uint32_t place;
};

std::optional<std::uint64_t> integer_rank(Value key) {
    if (!key.is_integer()) return std::nullopt;
    return key.bits ^ sign_bit;
}

std::optional<std::uint64_t> number_rank(Value key) {
    if (!key.is_number()) return std::nullopt;
    const double number = key.to_double() + 0.0;  // the sum has no negative zero
    if (key.is_integer() && std::abs(number) >= 0x1p53) return std::nullopt;
    const auto bits = std::bit_cast<std::uint64_t>(number);
    return (bits & sign_bit) != 0 ? ~bits : bits | sign_bit;
}

/// Of the eight bytes from `offset` on, padded with zeros.
std::uint64_t text_rank(std::string_view text, std::size_t offset) {
    std::uint64_t rank = 0;
    for (std::size_t at = offset; at < offset + sizeof rank; ++at) {
        rank = rank << 8U | (at < text.size() ? static_cast<unsigned char>(text[at]) : 0U);
    }
    return rank;
}

/// False if some key has no such rank.
template <std::optional<std::uint64_t> (*rank_of)(Value)>
bool rank_all(const Array& keys, std::vector<Ranked>& ranked) {
    for (std::uint32_t place = 0; place < keys.size; ++place) {
        const std::optional<std::uint64_t> rank = rank_of(keys.at(place));
        if (!rank) return false;
        ranked[place].rank = *rank;
    }
    return true;
}

/// A stable radix sort, over only the bits in which the ranks differ.
void sort_ranks(std::span<Ranked> ranked) {
    constexpr std::size_t least_for_radix = 256;
    constexpr unsigned digit_bits = 11;
    if (ranked.size() < least_for_radix) {
        std::ranges::sort(ranked, {},
                          [](const Ranked& item) { return std::pair(item.rank, item.place); });
        return;
    }
    const auto [lowest, highest] = std::ranges::minmax(ranked, {}, &Ranked::rank);
    const std::uint64_t base = lowest.rank;
    const auto width = static_cast<unsigned>(std::bit_width(highest.rank - base));
    std::vector<Ranked> spare(width == 0 ? 0 : ranked.size());
    std::span<Ranked> from = ranked;
    std::span<Ranked> to = spare;
    for (unsigned shift = 0; shift < width; shift += digit_bits) {
        std::array<std::uint32_t, 1U << digit_bits> starts{};
        const auto digit = [&](const Ranked& item) {
            return ((item.rank - base) >> shift) % starts.size();
        };
        for (const Ranked& item : from) ++starts[digit(item)];
        std::uint32_t total = 0;
        for (std::uint32_t& start : starts) total += std::exchange(start, total);
        for (const Ranked& item : from) to[starts[digit(item)]++] = item;
        std::swap(from, to);
    }
    if (from.data() != ranked.data()) std::ranges::copy(from, ranked.begin());
}

/// Sorts by the first eight bytes, then each run that ties by the next eight, and so on.
void sort_strings(Call& call, const Array& keys, std::span<Ranked> ranked) {
    std::vector<std::pair<std::span<Ranked>, std::size_t>> runs{{ranked, 0}};
    while (!runs.empty()) {
        const auto [run, offset] = runs.back();
        runs.pop_back();
        call.charge(run.size());
        bool are_used_up = true;
        for (Ranked& item : run) {
            const std::string_view text = keys.at(item.place).as_string()->view();
            item.rank = text_rank(text, offset);
            are_used_up &= text.size() <= offset;
        }
        if (are_used_up) {
            // They differ at most in how many zero bytes they end with.
            for (Ranked& item : run) item.rank = keys.at(item.place).as_string()->size;
        }
        sort_ranks(run);
        for (std::size_t start = 0, end = 0; !are_used_up && start < run.size(); start = end) {
            while (end < run.size() && run[end].rank == run[start].rank) ++end;
            if (end - start == 1) continue;
            runs.emplace_back(run.subspan(start, end - start), offset + sizeof(Ranked::rank));
        }
    }
}

}  // namespace

bool comes_before(Call& call, Value left, Value right) {
    const bool are_arrays = vm::as_array(left) != nullptr && vm::as_array(right) != nullptr;
    return (are_arrays ? order_arrays(call, left, right) : order_scalars(call, left, right)) < 0;
}

Places sorted_places(Call& call, const Array& keys) {
    call.charge(std::uint64_t{keys.size} * std::bit_width(keys.size));
    call.heap().pool.require(std::size_t{keys.size} * 2 * sizeof(Ranked));
    std::vector<Ranked> ranked(keys.size);
    for (std::uint32_t place = 0; place < keys.size; ++place) ranked[place].place = place;
    const auto is_string = [](const gc::Reference& slot) { return slot.value.is_string(); };
    if (rank_all<integer_rank>(keys, ranked) || rank_all<number_rank>(keys, ranked)) {
        sort_ranks(ranked);
    } else if (std::ranges::all_of(keys.slots(), is_string)) {
        sort_strings(call, keys, ranked);
    } else {
        std::stable_sort(ranked.begin(), ranked.end(), [&](Ranked left, Ranked right) {
            return comes_before(call, keys.at(left.place), keys.at(right.place));
        });
    }
    Places places(keys.size);
    std::ranges::transform(ranked, places.begin(), &Ranked::place);
    return places;
}

bool any_has_own_order(Call& call, const Array& keys) {
    call.charge(keys.size);
    return std::ranges::any_of(keys.slots(), [&](const gc::Reference& slot) {
        return has_own(call.runtime, slot.value, "<");
    });
}

}  // namespace caspian::builtins
