// What the heap promises, computed the slow and obvious way: a full trace after every mutation,
// and a closing order read straight off its definition. It shares no logic with the heap.
#pragma once

#include <cstddef>
#include <deque>
#include <list>
#include <map>
#include <set>
#include <vector>

#include "gc/value.hpp"

namespace caspian::gc::model {

struct Node;

/// A scalar has no node.
struct Target {
    Id id = 0;
    Node* node = nullptr;
};

struct Slot {
    /// Zero for a hold.
    Id id = 0;
    Target target;
    bool can_be_null = true;
    std::size_t key = 0;
};

enum class Role : std::uint8_t { Array, Scratch, Table, Closure, Class, LeafClass, Cell };

struct Node {
    Role role;
    Id id = 0;
    /// Its twin in the real heap, which the model never looks into.
    Object* object = nullptr;
    std::vector<Slot> elements{};
    std::vector<Slot> holds{};
    bool awaits_close = false;
    bool is_dying = false;
};

struct Variable {
    Id id = 0;
    /// Without an ID while unbound.
    Target target{};
    Node* cell = nullptr;
};

using Nodes = std::set<const Node*>;

class Model {
public:
    /// Oldest first.
    std::list<Node> nodes;
    std::deque<Variable> variables;
    std::vector<Node*> working;
    /// Every reference that a pass has set to null, in order.
    std::vector<Id> nulled;

    Id draw() { return id_from(++drawn_); }
    Id next_id() const { return id_from(drawn_ + 1); }
    Target numbered(Target target) { return {target.id != 0 ? target.id : draw(), target.node}; }

    /// From each reference to its target.
    std::map<Id, Id> table() const;
    /// What the program, or the running handler, can get at; oldest first.
    std::vector<Node*> accessible();
    bool is_resurrection(const Node& holder, Target target) const;

    // These answer as `Heap::collect` and `Passes` must.
    bool collect();
    Node* current() const { return order_.empty() ? nullptr : order_.front(); }
    void advance();
    std::size_t end();
    bool begin_next();

private:
    Nodes program_roots() const;
    Nodes queued() const;
    bool is_old(const Node& node) const;
    Nodes outside() const;
    void begin(const std::vector<Node*>& dying);
    void set_null(std::vector<Slot*> slots);

    std::uint64_t drawn_ = 0;
    bool in_pass_ = false;
    Id first_new_ = 0;
    std::size_t escapes_ = 0;
    std::deque<Node*> order_;
    /// Held to the end of the pass, even if no longer dying.
    Nodes pinned_;
    std::deque<std::vector<Node*>> queue_;
};

}  // namespace caspian::gc::model
