// Finds the recursion groups, by Tarjan's search with a stack of its own, and hashes each group
// after those that it depends on.
#include <algorithm>
#include <span>
#include <unordered_set>

#include "codebase/identity/encoder.hpp"
#include "codebase/identity/fingerprint.hpp"
#include "codebase/identity/graph.hpp"
#include "codebase/identity/group.hpp"

namespace caspian::identity {

namespace {

using Members = std::span<Unit* const>;

std::string cycle_problem(const std::vector<const Unit*>& path, const Unit& again) {
    constexpr std::size_t most_shown = 20;
    const std::span<const Unit* const> cycle(std::ranges::find(path, &again), path.end());
    std::string chain;
    for (const Unit* unit : cycle.first(std::min(cycle.size(), most_shown))) {
        chain += unit->file.source->path() + " -> ";
    }
    if (cycle.size() > most_shown) chain += "... -> ";
    const Unit& last = *path.back();
    const auto use = std::ranges::find(last.uses, &again, &Use::target);
    return problem_at(last.file, use->range.begin,
                      "import cycle: " + chain + again.file.source->path());
}

/// Files that import each other as they load can never run. An import inside a function may.
std::string find_import_cycle(Members members) {
    std::unordered_map<const Unit*, std::size_t> followed;
    std::unordered_set<const Unit*> cleared;
    for (const Unit* start : members) {
        if (start->runs.empty() || !followed.emplace(start, 0).second) continue;
        std::vector<const Unit*> path{start};
        while (!path.empty()) {
            const Unit& unit = *path.back();
            if (followed[&unit] == unit.runs.size()) {
                cleared.insert(&unit);
                path.pop_back();
                continue;
            }
            const Unit* next = unit.runs[followed[&unit]++];
            if (next->is_finished || cleared.contains(next)) continue;
            if (!followed.emplace(next, 0).second) return cycle_problem(path, *next);
            path.push_back(next);
        }
    }
    return {};
}

GroupMember fill_holes(const Draft& draft) {
    GroupMember member;
    std::size_t copied = 0;
    for (const auto& [offset, target] : draft.holes) {
        member.tree.append(draft.bytes, copied, offset - copied);
        copied = offset;
        member.tree += static_cast<char>(target->is_finished ? Tag::Reference : Tag::Member);
        if (target->is_finished) {
            member.tree += target->hash.value_or(Hash{}).view();
        } else {
            member.links.push_back(target->position);
        }
    }
    member.tree.append(draft.bytes, copied);
    return member;
}

void hash_members(Members members) {
    Unit& first = *members.front();
    if (first.kind == Kind::Alias) return;
    if (imports_file(*first.node)) {
        const Unit& module = *first.draft.holes.front().target;
        first.hash = module.hash;
        first.group = module.group;
        first.place = module.place;
        return;
    }
    for (std::uint32_t at = 0; at < members.size(); ++at) members[at]->position = at;
    std::vector<GroupMember> trees;
    for (const Unit* member : members) trees.push_back(fill_holes(member->draft));
    SealedGroup sealed = seal_group(trees);
    const auto bytes = std::make_shared<const std::string>(std::move(sealed.bytes));
    for (Unit* member : members) {
        member->hash = sealed.hashes[member->position];
        member->place = sealed.places[member->position];
        member->group = bytes;
    }
}

Hash combine_fingerprints(Members members, Hash Fingerprint::*part) {
    std::vector<Hash> parts;
    for (const Unit* member : members) {
        Digest digest;
        digest.add(member->own_fingerprint.*part);
        for (const auto& [offset, target] : member->draft.holes) {
            digest.add((target->is_finished ? target->fingerprint : target->own_fingerprint).*part);
        }
        parts.push_back(digest.finish());
    }
    if (parts.size() == 1) return parts.front();
    std::ranges::sort(parts);
    Digest digest;
    for (const Hash& hash : parts) digest.add(hash);
    return digest.finish();
}

void finish_group(Members members) {
    Effects effects;
    std::string problem = find_import_cycle(members);
    for (Unit* member : members) {
        effects |= member->effects;
        if (problem.empty()) problem = member->problem;
        std::unordered_set<const Unit*> listed{member};
        for (const auto& [offset, target] : member->draft.holes) {
            effects |= target->effects;
            if (problem.empty()) problem = target->problem;
            if (listed.insert(target).second) member->dependencies.push_back(target);
        }
    }
    if (problem.empty()) {
        hash_members(members);
    } else {
        effects |= Effect::Import;
    }
    const Hash names = combine_fingerprints(members, &Fingerprint::names);
    const Hash positions = combine_fingerprints(members, &Fingerprint::positions);
    for (Unit* member : members) {
        member->effects = effects;
        member->problem = problem;
        member->fingerprint = {names, positions};
        if (members.size() > 1) {
            const Fingerprint& own = member->own_fingerprint;
            member->fingerprint = {Digest().add(names).add(own.names).finish(),
                                   Digest().add(positions).add(own.positions).finish()};
        }
        member->draft = {};
        member->is_finished = true;
    }
}

}  // namespace

const Unit& Graph::finish(Unit& root) {
    struct Step {
        Unit* unit = nullptr;
        std::size_t next_hole = 0;
        std::size_t open_before = 0;
    };
    std::vector<Step> path;
    std::vector<Unit*> open;
    const auto enter = [&](Unit& unit) {
        unit.visit = unit.lowest_visit = ++visits_;
        if (unit.kind == Kind::Alias) look_up(unit);
        Encoder::encode(*this, unit);
        unit.own_fingerprint = own_fingerprint(unit);
        path.push_back({&unit, 0, open.size()});
        open.push_back(&unit);
    };
    if (!root.is_finished) enter(root);
    while (!path.empty()) {
        Step& step = path.back();
        Unit& unit = *step.unit;
        if (step.next_hole < unit.draft.holes.size()) {
            Unit& target = *unit.draft.holes[step.next_hole].target;
            if (target.visit == 0) {
                enter(target);
                continue;
            }
            if (!target.is_finished) {
                unit.lowest_visit = std::min(unit.lowest_visit, target.lowest_visit);
            }
            ++step.next_hole;
            continue;
        }
        if (unit.lowest_visit == unit.visit) {
            finish_group(Members(open).subspan(step.open_before));
            open.resize(step.open_before);
        }
        path.pop_back();
    }
    return root;
}

}  // namespace caspian::identity
