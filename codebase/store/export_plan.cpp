#include "codebase/store/export_plan.hpp"

#include <algorithm>

#include "engine/support/components.hpp"

namespace caspian::store {

namespace {

bool loads_file(const Link& link) {
    return (link.form == Link::Form::Import || link.form == Link::Form::Path) && !link.is_pinned;
}

}  // namespace

ExportPlan::ExportPlan(Codebase& codebase, const std::vector<TextId>& roots, const Text* program)
    : codebase_(codebase), program_(program) {
    for (int round = 0; round < 2; ++round) {
        texts_.clear();
        held_.clear();
        if (program != nullptr) gather({program->id});
        for_program_ = held_;
        gather(roots);
        if (round == 0 && !share_classes()) break;
    }
    std::erase(texts_, program);
    order();
}

/// It needs a file of its own, or its hash covers the loading of one.
bool ExportPlan::stays_apart(const Text& member) const {
    if (&member == program_) return false;
    if (member.is_file()) return true;
    if (member.home() != nullptr) return program_ == nullptr || *member.home() != program_->id;
    return std::ranges::any_of(member.links, loads_file);
}

bool ExportPlan::is_by_hash(const Text& text) {
    if (program_ != nullptr && text.kin == program_->kin) {
        return &text != program_ && (text.is_file() || (text.home() && stays_apart(text)));
    }
    const auto [entry, is_new] = by_hash_.try_emplace(text.kin, false);
    if (is_new) {
        entry->second = std::ranges::any_of(codebase_.kin_of(text), [&](const TextId& id) {
            return stays_apart(codebase_.text(id));
        });
    }
    return entry->second;
}

bool ExportPlan::has_work(const Text& module) {
    std::vector<TextId> waiting{module.id};
    std::unordered_set<TextId> seen{module.id};
    while (!waiting.empty()) {
        const TextId* home = codebase_.text(waiting.back()).home();
        waiting.pop_back();
        if (home == nullptr || !codebase_.text(*home).is_idle) return true;
        for (const Link& link : codebase_.text(*home).links) {
            if (link.form == Link::Form::Load && seen.insert(link.target).second) {
                waiting.push_back(link.target);
            }
        }
    }
    return false;
}

void ExportPlan::gather(const std::vector<TextId>& roots) {
    std::size_t next = texts_.size();
    const auto hold = [&](const TextId& id) {
        if (held_.insert(id).second) texts_.push_back(&codebase_.text(id));
    };
    for (const TextId& root : roots) hold(root);
    while (next < texts_.size()) {
        const Text& text = *texts_[next++];
        if (is_by_hash(text)) {
            imported_.push_back(text.id);
            continue;
        }
        for (const Link& link : text.links) {
            if (link.form == Link::Form::Load) {
                const Text& module = codebase_.text(link.target);
                if (module.home() != nullptr && has_work(module)) {
                    imported_.push_back(*module.home());
                }
            } else if (loads_file(link) || link.form == Link::Form::Path) {
                imported_.push_back(link.target);
            } else {
                hold(link.target);
            }
        }
    }
}

/// A class that imported code uses must not be made a second time here.
bool ExportPlan::share_classes() {
    bool shares = false;
    std::unordered_set<TextId> seen(imported_.begin(), imported_.end());
    while (!imported_.empty()) {
        const Text& text = codebase_.text(imported_.back());
        imported_.pop_back();
        if (text.kind == Kind::Class && !is_by_hash(text)) shares = by_hash_[text.kin] = true;
        for (const Link& link : text.links) {
            const Text& target = codebase_.text(link.target);
            const bool is_loaded = link.form == Link::Form::Load && target.home() != nullptr;
            const TextId& id = is_loaded ? *target.home() : target.id;
            if (link.is_dependency() && seen.insert(id).second) imported_.push_back(id);
        }
    }
    return shares;
}

void ExportPlan::order() {
    const auto place_in_source = [](const Text* text) {
        return std::tie(text->origin, text->line);
    };
    std::ranges::stable_sort(texts_, {}, place_in_source);
    std::unordered_map<TextId, std::size_t> places;
    for (const Text* text : texts_) places.emplace(text->id, places.size());
    support::Edges edges(texts_.size());
    for (std::size_t at = 0; at < texts_.size(); ++at) {
        if (is_by_hash(*texts_[at])) continue;
        for (const Link& link : texts_[at]->links) {
            const auto place = places.find(link.target);
            if (place != places.end()) edges[at].push_back(place->second);
        }
    }
    std::vector<const Text*> ordered;
    for (support::Nodes& group : support::components(edges)) {
        std::ranges::sort(group);
        for (const std::size_t member : group) ordered.push_back(texts_[member]);
    }
    texts_ = std::move(ordered);
}

}  // namespace caspian::store
