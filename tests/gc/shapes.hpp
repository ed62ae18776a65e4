// Heap shapes and what programs do to them, for measuring the collector's visits per mutation.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::gc::shapes {

/// Every node is an array of these fields.
enum Field : std::uint8_t { Next, Previous, Left, Right, Up, FieldCount };
using Node = Array*;

/// Makes mutations as a program does: each is counted, and collected before the next.
class Program {
public:
    Heap heap;

    /// The node stays a working value until the end of the next mutation.
    Node make() {
        Array& node = heap.make_array(FieldCount);
        store(heap, node, FieldCount - 1, Value::null());
        working_.push_back(&node);
        return &node;
    }

    static Node get(Node node, std::size_t field) { return node_in(node->at(field)); }
    static Node node_in(Value value) {
        return value.is_object() ? static_cast<Node>(value.as_object()) : nullptr;
    }
    static Value value_of(Node node) { return node != nullptr ? Value::of(node) : Value::null(); }

    void set(Node node, std::size_t field, Node target) {
        store(heap, *node, field, value_of(target));
        finish();
    }

    void assign(Node& variable, Node target) {
        References::retain(value_of(target));
        heap.references.release(value_of(std::exchange(variable, target)));
        finish();
    }

    void finish() {
        for (Node node : working_) heap.references.release(Value::of(node));
        working_.clear();
        heap.collect();
        ++mutations_;
    }

    std::size_t below(std::size_t limit) { return random_() % limit; }

    std::vector<std::size_t> places(std::size_t size, bool shuffled) {
        std::vector<std::size_t> order(size);
        std::iota(order.begin(), order.end(), 0);
        if (shuffled) std::shuffle(order.begin(), order.end(), random_);
        return order;
    }

    void restart_count() {
        uncounted_ = heap.collector.visits();
        mutations_ = 0;
    }
    double visits_per_mutation() const {
        return static_cast<double>(heap.collector.visits() - uncounted_) /
               static_cast<double>(mutations_);
    }

private:
    std::vector<Node> working_;
    std::mt19937_64 random_{1};
    std::size_t mutations_ = 0;
    std::uint64_t uncounted_ = 0;
};

enum class Links : std::uint8_t { Single, Double };
enum class HeldBy : std::uint8_t { Variable, Field };
enum class End : std::uint8_t { Front, Back };

/// A variable, or a field of an object of its own. It lets go when it ends.
class Place {
public:
    explicit Place(Program& program, HeldBy held_by = HeldBy::Variable, Node node = nullptr)
        : program_(program), held_by_(held_by) {
        if (held_by == HeldBy::Field) program.assign(variable_, program.make());
        if (node != nullptr) set(node);
    }
    Place(Program& program, Node node) : Place(program, HeldBy::Variable, node) {}
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;
    ~Place() { program_.assign(variable_, nullptr); }

    operator Node() const {
        return held_by_ == HeldBy::Field ? Program::get(variable_, Next) : variable_;
    }
    void set(Node node) {
        if (held_by_ == HeldBy::Field) return program_.set(variable_, Next, node);
        program_.assign(variable_, node);
    }
    void step(Field field) { set(Program::get(*this, field)); }

private:
    Program& program_;
    HeldBy held_by_;
    Node variable_ = nullptr;
};

inline void link(Program& program, Links links, Node first, Node second) {
    if (first != nullptr) program.set(first, Next, second);
    if (links == Links::Double && second != nullptr) program.set(second, Previous, first);
}

/// Adds a node at one end of a list, and gives it.
inline Node push(Program& program, Links links, End end, Place& head, Place& tail) {
    const Place node(program, program.make());
    if (head == nullptr) {
        head.set(node);
        tail.set(node);
    } else if (end == End::Front) {
        link(program, links, node, head);
        head.set(node);
    } else {
        link(program, links, tail, node);
        tail.set(node);
    }
    return node;
}

/// Gives the nodes in order of age, without holding them.
inline std::vector<Node> build_list(Program& program, std::size_t size, Links links, End end,
                                    Place& head, Place& tail) {
    std::vector<Node> nodes(size);
    for (Node& node : nodes) node = push(program, links, end, head, tail);
    return nodes;
}

/// Builds it, walks it with a cursor, then walks it with its only outside reference.
template <Links links, HeldBy held_by, End end>
void list(Program& program, std::size_t size) {
    Place head(program, held_by);
    Place tail(program, held_by);
    build_list(program, size, links, end, head, tail);
    tail.set(nullptr);
    for (Place cursor(program, head); cursor != nullptr;) cursor.step(Next);
    while (head != nullptr) head.step(Next);
}

/// Rotates it twice round, and back again if it can.
template <Links links, HeldBy held_by>
void ring(Program& program, std::size_t size) {
    Place head(program, held_by);
    Place tail(program, held_by);
    build_list(program, size, links, End::Back, head, tail);
    link(program, links, tail, head);
    tail.set(nullptr);
    for (std::size_t step = 0; step < size * 2; ++step) head.step(Next);
    if (links == Links::Single) return;
    for (std::size_t step = 0; step < size * 2; ++step) head.step(Previous);
}

template <Links links, HeldBy held_by>
void queue(Program& program, std::size_t size) {
    Place head(program, held_by);
    Place tail(program, held_by);
    build_list(program, size, links, End::Back, head, tail);
    for (std::size_t step = 0; step < size * 2; ++step) {
        push(program, links, End::Back, head, tail);
        head.step(Next);
        link(program, links, nullptr, head);
    }
}

inline void array_queue(Program& program, std::size_t size) {
    const Place queue(program, program.make());
    const Node array = queue;
    for (std::size_t step = 0; step < size * 3; ++step) {
        program.set(array, array->size, program.make());
        if (step < size) continue;
        erase(program.heap, *array, 0);
        program.finish();
    }
}

inline void unlink(Program& program, Node node) {
    const Place before(program, Program::get(node, Previous));
    const Place after(program, Program::get(node, Next));
    link(program, Links::Double, before, after);
}

inline void insert_after(Program& program, Node before, Node node) {
    link(program, Links::Double, node, Program::get(before, Next));
    link(program, Links::Double, before, node);
}

inline void move_to_front(Program& program, std::size_t size) {
    Place head(program);
    Place tail(program);
    const std::vector<Node> nodes = build_list(program, size, Links::Double, End::Back, head, tail);
    tail.set(nullptr);
    for (std::size_t step = 0; step < size; ++step) {
        const Place node(program, nodes[1 + program.below(size - 1)]);
        unlink(program, node);
        insert_after(program, head, node);
    }
}

enum class Spot : std::uint8_t { AfterOne, BeforeOne, Random };

/// Programs write the four links in any order, and the collector sees each order differently.
template <Spot spot>
void insert_in_middle(Program& program, std::size_t size) {
    Place head(program);
    Place tail(program);
    std::vector<Node> nodes = build_list(program, size, Links::Double, End::Back, head, tail);
    nodes.pop_back();
    tail.set(nullptr);
    std::array<std::size_t, 4> order{0, 1, 2, 3};
    Node middle = nodes[size / 2];
    for (std::size_t step = 1; step <= size; ++step) {
        if (spot == Spot::Random) middle = nodes[program.below(nodes.size())];
        const Place before(program, middle);
        const Place after(program, Program::get(middle, Next));
        const Place node(program, program.make());
        const std::array<Node, 3> row{before, node, after};
        for (const std::size_t write : order) {
            const Node first = row[write / 2];
            const Node second = row[write / 2 + 1];
            write % 2 == 0 ? program.set(first, Next, second)
                           : program.set(second, Previous, first);
        }
        nodes.push_back(node);
        if (spot == Spot::BeforeOne) middle = node;
        if (step % (size / 24) == 0) std::next_permutation(order.begin(), order.end());
    }
}

/// With `cyclic`, each holder points at itself too, so that only a search shows it to be dead.
template <bool shuffled, bool cyclic>
void shared_object(Program& program, std::size_t size) {
    const Place holders(program, program.make());
    Place shared(program, program.make());
    for (std::size_t at = 0; at < size; ++at) {
        const Place holder(program, program.make());
        program.set(holder, Next, shared);
        if (cyclic) program.set(holder, Up, holder);
        program.set(holders, at, holder);
    }
    shared.set(nullptr);
    for (const std::size_t at : program.places(size, shuffled)) program.set(holders, at, nullptr);
}

/// A ring keeps every node alive, while two more edges of each point anywhere.
inline void random_graph(Program& program, std::size_t size) {
    Place head(program);
    Place tail(program);
    const std::vector<Node> nodes = build_list(program, size, Links::Single, End::Back, head, tail);
    link(program, Links::Single, tail, head);
    tail.set(nullptr);
    for (std::size_t step = 0; step < size * 4; ++step) {
        const Place from(program, nodes[program.below(size)]);
        program.set(from, Left + step % 2, nodes[program.below(size)]);
    }
}

/// Any edge may go, so nodes die; new ones are spliced in as fast.
inline void random_graph_with_deaths(Program& program, std::size_t size) {
    Place root(program, program.make());
    std::vector<Node> nodes{root};
    for (std::size_t at = 1; at < size; ++at) {
        nodes.push_back(program.make());
        program.set(nodes[(at - 1) / 3], (at - 1) % 3, nodes.back());
    }
    for (std::size_t at = size - 1; at < size * 3; ++at) {
        program.set(nodes[at / 3], at % 3, nodes[program.below(size)]);
    }
    Place cursor(program, root);
    const auto wander = [&] {
        for (int hop = 0; hop < 4; ++hop) cursor.step(static_cast<Field>(program.below(3)));
    };
    for (std::size_t step = 0; step < size / 2; ++step) {
        wander();
        const Place from(program, cursor);
        const Place node(program, program.make());
        for (std::size_t field = 0; field < 3; ++field) {
            wander();
            program.set(node, field, cursor);
        }
        program.set(from, program.below(3), node);
    }
}

/// Recurses only as deep as the balanced tree.
inline void grow_tree(Program& program, Node parent, std::size_t size, bool top_down) {
    for (const Field side : {Left, Right}) {
        const std::size_t share = side == Left ? size / 2 : size - size / 2;
        if (share == 0) continue;
        const Place child(program, program.make());
        if (!top_down) grow_tree(program, child, share - 1, top_down);
        program.set(parent, side, child);
        program.set(child, Up, parent);
        if (top_down) grow_tree(program, child, share - 1, top_down);
    }
}

/// Builds trees, visits random leaves, cuts off subtrees of every size, and drops the rest.
template <HeldBy held_by>
void trees(Program& program, std::size_t size) {
    for (const bool top_down : {true, false}) {
        Place root(program, held_by);
        root.set(program.make());
        grow_tree(program, root, size - 1, top_down);
        for (std::size_t walk = 0; walk < size / 16; ++walk) {
            Place cursor(program, root);
            while (cursor != nullptr) cursor.step(program.below(2) == 0 ? Left : Right);
        }
        for (Place cursor(program, root); cursor != nullptr; cursor.step(Left)) {
            program.set(cursor, Right, nullptr);
        }
    }
}

/// A hash of the nodes of a ring. Half of the look-ups miss, and evict the oldest.
inline void lru_cache(Program& program, std::size_t size) {
    Heap& heap = program.heap;
    const Place cache(program, program.make());
    Table& by_key = heap.make_hash();
    store(heap, *static_cast<Node>(cache), Left, Value::of(&by_key));
    heap.references.release(Value::of(&by_key));
    const Node sentinel = program.make();
    program.set(cache, Right, sentinel);
    link(program, Links::Double, sentinel, sentinel);
    for (std::size_t step = 0; step < size * 4; ++step) {
        String* key = heap.strings.make(std::to_string(program.below(size * 2)));
        const Entry* hit = find(heap, by_key, *key);
        const Place node(program, hit ? Program::node_in(hit->element.value) : program.make());
        if (hit != nullptr) {
            unlink(program, node);
        } else {
            store(heap, *static_cast<Node>(node), Left, Value::of(key));
            store(heap, by_key, *key, Program::value_of(node));
        }
        heap.strings.release(key);
        insert_after(program, sentinel, node);
        if (by_key.size <= size) continue;
        const Place oldest(program, Program::get(sentinel, Previous));
        unlink(program, oldest);
        erase(heap, by_key, *find(heap, by_key, *static_cast<Node>(oldest)->at(Left).as_string()));
        program.finish();
    }
}

/// When the array goes, every node is an orphan at once.
template <bool shuffled>
void indexed_list(Program& program, std::size_t size) {
    const Place index(program, program.make());
    for (std::size_t at = 0; at < size; ++at) program.set(index, at, program.make());
    std::vector<std::size_t> order = program.places(size, shuffled);
    for (std::size_t at = 1; at < size; ++at) {
        link(program, Links::Double, Program::get(index, order[at - 1]),
             Program::get(index, order[at]));
    }
}

/// Each move turns the whole forest round. Only the moves count, and a few are enough.
inline void end_to_end(Program& program, std::size_t size) {
    Place only(program);
    Place tail(program);
    const std::vector<Node> nodes = build_list(program, size, Links::Double, End::Back, only, tail);
    tail.set(nullptr);
    program.restart_count();
    for (std::size_t move = 0; move < 10; ++move) {
        only.set(move % 2 == 0 ? nodes.back() : nodes.front());
    }
}

struct Shape {
    const char* name;
    /// Builds about `size` objects, works on them, and drops them all.
    void (*run)(Program& program, std::size_t size);
    /// False if each mutation is known to cost time in proportion to the size.
    bool is_flat = true;
};

constexpr auto single = Links::Single;
constexpr auto twofold = Links::Double;
constexpr auto variable = HeldBy::Variable;
constexpr auto field = HeldBy::Field;

inline constexpr std::array all{
    Shape{"singly linked list in a variable, prepended", list<single, variable, End::Front>},
    Shape{"singly linked list in a variable, appended", list<single, variable, End::Back>},
    Shape{"singly linked list in a field, prepended", list<single, field, End::Front>},
    Shape{"singly linked list in a field, appended", list<single, field, End::Back>},
    Shape{"doubly linked list in a variable, prepended", list<twofold, variable, End::Front>},
    Shape{"doubly linked list in a variable, appended", list<twofold, variable, End::Back>},
    Shape{"doubly linked list in a field, prepended", list<twofold, field, End::Front>},
    Shape{"doubly linked list in a field, appended", list<twofold, field, End::Back>},
    Shape{"doubly linked list, random nodes moved to front", move_to_front},
    Shape{"doubly linked list, inserts after one node", insert_in_middle<Spot::AfterOne>},
    Shape{"doubly linked list, inserts before one node", insert_in_middle<Spot::BeforeOne>},
    Shape{"doubly linked list, inserts at random", insert_in_middle<Spot::Random>},
    Shape{"singly linked ring in a variable, rotated", ring<single, variable>},
    Shape{"singly linked ring in a field, rotated", ring<single, field>},
    Shape{"doubly linked ring in a variable, rotated", ring<twofold, variable>},
    Shape{"doubly linked ring in a field, rotated", ring<twofold, field>},
    Shape{"singly linked queue in variables", queue<single, variable>},
    Shape{"singly linked queue in fields", queue<single, field>},
    Shape{"doubly linked queue in variables", queue<twofold, variable>},
    Shape{"doubly linked queue in fields", queue<twofold, field>},
    Shape{"queue in an array", array_queue},
    Shape{"trees with parent pointers in a variable", trees<variable>},
    Shape{"trees with parent pointers in a field", trees<field>},
    Shape{"shared object, holders dropped oldest first", shared_object<false, false>},
    Shape{"shared object, holders dropped at random", shared_object<true, false>},
    Shape{"shared object, cyclic holders dropped oldest first", shared_object<false, true>},
    Shape{"shared object, cyclic holders dropped at random", shared_object<true, true>},
    Shape{"array of a list's nodes in order, dropped", indexed_list<false>},
    Shape{"array of a list's nodes shuffled, dropped", indexed_list<true>},
    Shape{"random graph, rewired", random_graph},
    Shape{"random graph, nodes replaced", random_graph_with_deaths},
    Shape{"LRU cache of a hash and a ring", lru_cache},
    Shape{"doubly linked list, only reference moved end to end", end_to_end, false},
};

struct Measurement {
    double visits_per_mutation;
    std::uint64_t objects_left;
};

inline Measurement measure(const Shape& shape, std::size_t size) {
    Program program;
    shape.run(program, size);
    return {program.visits_per_mutation(), program.heap.objects_alive()};
}

}  // namespace caspian::gc::shapes
