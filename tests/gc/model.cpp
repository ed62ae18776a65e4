#include "tests/gc/model.hpp"

#include <algorithm>

namespace caspian::gc::model {

namespace {

template <class AnyNode, class Visit>
void for_each_slot(AnyNode& node, Visit visit) {
    for (auto& slot : node.elements) visit(slot);
    for (auto& slot : node.holds) visit(slot);
}

template <class Enters>
Nodes trace(Nodes reached, Enters enters) {
    std::vector<const Node*> pending(reached.begin(), reached.end());
    while (!pending.empty()) {
        const Node& node = *pending.back();
        pending.pop_back();
        for_each_slot(node, [&](const Slot& slot) {
            const Node* next = slot.target.node;
            if (next != nullptr && enters(*next) && reached.insert(next).second) {
                pending.push_back(next);
            }
        });
    }
    return reached;
}

Nodes trace(Nodes roots) {
    return trace(std::move(roots), [](const Node&) { return true; });
}

}  // namespace

std::map<Id, Id> Model::table() const {
    std::map<Id, Id> rows;
    for (const Variable& variable : variables) {
        if (variable.target.id != 0) rows[variable.id] = variable.target.id;
    }
    for (const Node& node : nodes) {
        for (const Slot& slot : node.elements) {
            if (slot.id != 0) rows[slot.id] = slot.target.id;
        }
    }
    return rows;
}

Nodes Model::program_roots() const {
    Nodes roots(working.begin(), working.end());
    for (const Variable& variable : variables) roots.insert({variable.target.node, variable.cell});
    roots.erase(nullptr);
    return roots;
}

Nodes Model::queued() const {
    Nodes all;
    for (const std::vector<Node*>& batch : queue_) all.insert(batch.begin(), batch.end());
    return all;
}

std::vector<Node*> Model::accessible() {
    Nodes roots = program_roots();
    if (current() != nullptr) roots.insert(current());
    const Nodes reached = trace(roots);
    std::vector<Node*> found;
    for (Node& node : nodes) {
        if (reached.contains(&node)) found.push_back(&node);
    }
    return found;
}

bool Model::is_old(const Node& node) const {
    return !node.is_dying && node.id != 0 && node.id < first_new_;
}

bool Model::is_resurrection(const Node& holder, Target target) const {
    return target.node != nullptr && target.node->is_dying && is_old(holder);
}

bool Model::collect() {
    Nodes roots = program_roots();
    roots.merge(queued());
    roots.insert(pinned_.begin(), pinned_.end());
    const Nodes live = trace(roots);

    Nodes closables;
    for (const Node& node : nodes) {
        if (node.awaits_close && !live.contains(&node)) closables.insert(&node);
    }
    const Nodes readable = trace(closables);
    nodes.remove_if([&](Node& node) { return !live.contains(&node) && !readable.contains(&node); });

    std::vector<Node*> dying;
    for (Node& node : nodes) {
        if (!live.contains(&node) && node.role != Role::LeafClass) dying.push_back(&node);
    }
    if (dying.empty()) return false;
    if (in_pass_) {
        queue_.push_back(dying);
        return false;
    }
    begin(dying);
    return true;
}

void Model::begin(const std::vector<Node*>& dying) {
    in_pass_ = true;
    first_new_ = next_id();
    escapes_ = 0;
    pinned_ = {dying.begin(), dying.end()};
    std::vector<Node*> waiting;
    std::map<const Node*, Nodes> reaches;
    for (Node* node : dying) {
        node->is_dying = true;
        if (!node->awaits_close) continue;
        waiting.push_back(node);
        reaches[node] = trace({node});
    }
    std::ranges::sort(waiting, {}, &Node::id);
    while (!waiting.empty()) {
        const auto next = std::ranges::find_if(waiting, [&](const Node* node) {
            return std::ranges::all_of(waiting, [&](const Node* other) {
                return !reaches[node].contains(other) || reaches[other].contains(node);
            });
        });
        order_.push_back(*next);
        waiting.erase(next);
    }
}

/// What is sure to outlive the pass, and all that it holds without the help of the doomed.
Nodes Model::outside() const {
    const Nodes waiting = queued();
    const auto is_spared = [&](const Node& node) {
        return !node.is_dying && !waiting.contains(&node);
    };
    Nodes roots = program_roots();
    roots.insert(pinned_.begin(), pinned_.end());
    for (const Node& node : nodes) {
        if (is_old(node)) roots.insert(&node);
    }
    std::erase_if(roots, [&](const Node* node) { return !is_spared(*node); });
    return trace(roots, is_spared);
}

void Model::set_null(std::vector<Slot*> slots) {
    std::ranges::sort(slots, {}, &Slot::id);
    for (Slot* slot : slots) {
        slot->target = {slot->id != 0 ? draw() : 0, nullptr};
        if (slot->id != 0) nulled.push_back(slot->id);
    }
}

void Model::advance() {
    Node& closed = *order_.front();
    order_.pop_front();
    closed.awaits_close = false;
    const Nodes outsiders = outside();
    std::vector<Slot*> slots;
    bool is_still_held = false;
    for (Node& holder : nodes) {
        for_each_slot(holder, [&](Slot& slot) {
            if (slot.target.node != &closed || &holder == &closed) return;
            if (!slot.can_be_null) {
                is_still_held = true;
                return;
            }
            slots.push_back(&slot);
            escapes_ += outsiders.count(&holder);
        });
    }
    set_null(slots);
    if (!is_still_held) pinned_.erase(&closed);
    collect();
}

std::size_t Model::end() {
    std::vector<Slot*> escaped;
    for (;;) {
        escaped.clear();
        const Nodes outsiders = outside();
        for (Node& holder : nodes) {
            if (!outsiders.contains(&holder)) continue;
            for_each_slot(holder, [&](Slot& slot) {
                if (slot.target.node != nullptr && slot.target.node->is_dying) {
                    escaped.push_back(&slot);
                }
            });
        }
        const auto kept = std::ranges::find(escaped, false, &Slot::can_be_null);
        if (kept == escaped.end()) break;
        (*kept)->target.node->is_dying = false;
    }
    set_null(escaped);
    for (Node& node : nodes) node.is_dying = false;
    pinned_.clear();
    collect();
    in_pass_ = false;
    return escapes_ + escaped.size();
}

bool Model::begin_next() {
    while (!queue_.empty()) {
        queue_.pop_front();
        if (collect()) return true;
    }
    return false;
}

}  // namespace caspian::gc::model
