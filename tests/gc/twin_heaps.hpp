// A heap and its model side by side: makes each mutation in both, and compares them.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "gc/roots.hpp"
#include "tests/gc/model.hpp"

namespace caspian::gc {

/// One value, as each side knows it.
struct Twin {
    Value value;
    model::Target target;

    static Twin of(model::Node& node) { return {Value::of(node.object), {node.id, &node}}; }
};

/// Rebuilds the `references` table from the hooks alone.
class Mirror : public Observer {
public:
    std::map<Id, Id> table;
    std::vector<Id> sets;
    std::uint64_t freed = 0;
    std::uint64_t stray_deletes = 0;

    void after_set(Id reference, const Object* holder, Value target) override;
    void after_delete(Id reference, const Object* holder) override;
    void before_free(const Object& object) override;
};

/// Throws `std::logic_error` at the first difference.
class TwinHeaps {
public:
    using Node = model::Node;

    /// The heap takes other paths when nothing observes it.
    explicit TwinHeaps(bool is_observed);

    Heap heap;
    model::Model model;
    Mirror mirror;

    // What these make is a working value.
    Node& make(model::Role role, std::size_t capacity);
    Node& make_instance(Node& klass, std::size_t capacity);
    /// The first of `holds` is its subject.
    Node& make_record(model::Role role, const std::vector<Twin>& holds);
    void hold(Node& node);
    void release(std::size_t place);

    void set_closable(Node& node);
    void add_platter(Node& node, Node& klass);

    void declare();
    void bind(std::size_t place, Twin twin);
    Twin read(std::size_t place) const;
    Node& capture(std::size_t place);
    void undeclare();

    /// `place` is an index or stands for a key. False if both sides refuse a resurrection.
    bool store(Node& holder, std::size_t place, Twin twin);
    void erase(Node& holder, std::size_t place);
    void clear(Node& holder);

    void compare();
    void compare_queries(const Node& node);
    static void require(bool holds, const char* what);

private:
    Node& adopt(model::Role role, Object& object);
    Roots roots() const;
    void store_in_heap(Node& holder, std::size_t place, Value value);
    void store_in_model(Node& holder, std::size_t place, model::Target target);

    bool is_observed_;
    std::deque<Reference> variables_;
};

}  // namespace caspian::gc
