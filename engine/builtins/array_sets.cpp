// All four methods line up their operands as one list of items, and find each item's *leader*: the
// first item that equals it. Hashing finds the leaders among ordinary values. Only a pair with a
// *custom* item, one that involves a class's own `==`, is then compared, which may call the
// program.
#include "engine/builtins/array_sets.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "engine/builtins/equality.hpp"
#include "engine/builtins/value_hasher.hpp"

namespace caspian::builtins {

namespace {

/// The first `Filters` items are the argument of `intersection` or `difference`. `Customs` lists
/// the places of the custom items, and `Rival` counts the comparisons made for the current item.
enum Local : std::uint8_t { Candidates, Leaders, Customs, Questions, Filters, Rival };

bool has_filter(const Call& call) {
    return call.name() == "intersection" || call.name() == "difference";
}

void line_up(Task& task) {
    const Array& array = receiver_array(task);
    const Array* other = task.has(0) ? &task.array(0) : nullptr;
    if (is_in_place(task)) check_writable(task, array);
    start_lists(task, Filters);
    Array& items = local_list(task, Candidates);
    if (other != nullptr && has_filter(task)) append_all(task, items, *other);
    task.set_local(Filters, Value::integer(items.size));
    task.set_local(Rival, Value::integer(0));
    append_all(task, items, array);
    if (other != nullptr && !has_filter(task)) append_all(task, items, *other);
}

/// Lists the custom items, each of which is its own leader for now.
Places hash_leaders(Task& task) {
    constexpr std::uint32_t vacant = UINT32_MAX;
    const Array& items = local_list(task, Candidates);
    const std::size_t slots = std::bit_ceil(std::size_t{items.size} * 2 + 1);
    task.heap().pool.require(items.size * sizeof(ValueHasher::Code) + slots * sizeof vacant);
    ValueHasher hasher(task);
    std::vector<ValueHasher::Code> codes;
    codes.reserve(items.size);
    for (const gc::Reference& slot : items.slots()) codes.push_back(hasher.code_of(slot.value));

    Places leaders = all_places(task, items.size);
    Places table(slots, vacant);
    for (std::uint32_t place = 0; place < items.size; ++place) {
        const ValueHasher::Code& code = codes[place];
        if (code.is_custom || (code.is_endless && hasher.has_met_custom())) {
            gc::append(task.heap(), local_list(task, Customs), Value::integer(place));
            continue;
        }
        const auto matches = [&](std::uint32_t rival) {
            if (codes[rival].bits != code.bits) return false;
            task.charge(1);
            return compare_values(task, items.at(rival), items.at(place), nullptr) ==
                   Verdict::Equal;
        };
        std::size_t slot = code.bits & (slots - 1);
        while (table[slot] != vacant && !matches(table[slot])) slot = (slot + 1) & (slots - 1);
        if (table[slot] == vacant) table[slot] = place;
        leaders[place] = table[slot];
    }
    return leaders;
}

Step finish_with(Task& task, const Places& leaders) {
    const std::size_t filters = task.local(Filters).bits;
    const bool is_difference = task.name() == "difference";
    const bool is_intersection = task.name() == "intersection";
    std::vector<bool> is_given(leaders.size());
    Places kept;
    for (std::size_t place = filters; place < leaders.size(); ++place) {
        const std::uint32_t leader = leaders[place];
        if ((leader < filters) != is_intersection || is_given[leader]) continue;
        is_given[leader] = !is_difference;
        kept.push_back(static_cast<std::uint32_t>(place));
    }
    return task.finish(select_places(task, local_list(task, Candidates), kept));
}

/// Compares the item at the task's position with the earlier leaders that hashing could not.
class CustomSearch {
public:
    explicit CustomSearch(Task& task)
        : task_(task),
          items_(local_list(task, Candidates)),
          leaders_(local_list(task, Leaders)),
          customs_(local_list(task, Customs)),
          questions_(local_list(task, Questions)) {}

    Step resume() {
        const Verdict verdict = take_answer(task_, questions_);
        if (verdict == Verdict::Open) return ask_question(task_, questions_);
        const std::optional<std::size_t> rival = current_rival();
        if (!rival) reject_state(task_);
        settle(*rival, verdict);
        return run();
    }

    Step run() {
        while (task_.position() < items_.size) {
            task_.charge(1);
            const std::optional<std::size_t> rival = current_rival();
            if (!rival) {
                next_item();
                continue;
            }
            const Verdict verdict =
                leader_of(*rival) == *rival ? compare(*rival) : Verdict::Different;
            if (verdict == Verdict::Open) return ask_question(task_, questions_);
            settle(*rival, verdict);
        }
        Places leaders = all_places(task_, items_.size);
        for (std::size_t place = 0; place < items_.size; ++place) {
            leaders[place] = leaders[leader_of(place)];
        }
        return finish_with(task_, leaders);
    }

private:
    std::size_t leader_of(std::size_t place) const {
        if (place >= std::min(leaders_.size, items_.size)) reject_state(task_);
        const Value leader = leaders_.at(place);
        if (!leader.is_integer() || leader.bits > place) reject_state(task_);
        return leader.bits;
    }

    bool is_custom(std::size_t place) const {
        return std::ranges::binary_search(
            customs_.slots(), place, {}, [](const gc::Reference& slot) { return slot.value.bits; });
    }

    /// A custom item meets every earlier item; any other, the earlier custom ones.
    std::optional<std::size_t> current_rival() const {
        const std::size_t place = task_.position();
        if (leader_of(place) != place) return std::nullopt;
        std::size_t rival = task_.local(Rival).bits;
        if (!is_custom(place)) rival = rival < customs_.size ? customs_.at(rival).bits : place;
        return rival < place ? std::optional(rival) : std::nullopt;
    }

    Verdict compare(std::size_t rival) {
        const Value item = items_.at(task_.position());
        return is_custom(rival) ? compare_values(task_, items_.at(rival), item, &questions_)
                                : compare_values(task_, item, items_.at(rival), &questions_);
    }

    void settle(std::size_t rival, Verdict verdict) {
        if (verdict == Verdict::Different) {
            return task_.set_local(Rival, Value::integer(task_.local(Rival).as_integer() + 1));
        }
        gc::store(task_.heap(), leaders_, task_.position(), Value::of(gc::Tag::Integer, rival));
        next_item();
    }

    void next_item() {
        ++task_.position();
        task_.set_local(Rival, Value::integer(0));
    }

    Task& task_;
    const Array& items_;
    Array& leaders_;
    const Array& customs_;
    Array& questions_;
};

}  // namespace

Step set_step(Task& task) {
    if (task.stage != 0) return CustomSearch(task).resume();
    task.stage = 1;
    line_up(task);
    const Places leaders = hash_leaders(task);
    if (local_list(task, Customs).size == 0) return finish_with(task, leaders);
    for (const std::uint32_t leader : leaders) {
        gc::append(task.heap(), local_list(task, Leaders), Value::integer(leader));
    }
    return CustomSearch(task).run();
}

}  // namespace caspian::builtins
