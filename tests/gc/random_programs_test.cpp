// Random programs against the model, compared after every mutation.
#include <gtest/gtest.h>

#include <algorithm>
#include <initializer_list>
#include <random>

#include "tests/gc/support.hpp"
#include "tests/gc/twin_heaps.hpp"

namespace caspian::gc {
namespace {

using model::Node;
using model::Role;
using Roles = std::initializer_list<Role>;

constexpr Roles containers{Role::Array, Role::Scratch, Role::Table};
constexpr Roles storable{Role::Array, Role::Table, Role::Closure, Role::Class};

/// How often the rare things happened, so that a test can tell that they did.
struct Tally {
    std::size_t closes = 0;
    std::size_t nulls = 0;
    std::size_t refusals = 0;
    std::size_t escapes = 0;
    std::size_t queued_passes = 0;
    std::size_t most_objects = 0;
};

class RandomProgram {
public:
    RandomProgram(std::uint64_t seed, Tally& tally)
        : twins_(seed % 3 != 0),
          random_(seed),
          tally_(tally),
          closable_percent_(seed % 4 * 12),
          growth_percent_(seed % 5 * 15) {}

    void run(std::size_t steps) {
        for (std::size_t done = 0; done < steps; ++done) step();
        while (!model_.working.empty() || !model_.variables.empty()) leave_scope();
        twins_.require(twins_.heap.objects_alive() == 0, "the objects left");
        twins_.require(twins_.heap.pool.in_use() == 0, "the bytes left");
        twins_.require(!twins_.heap.has_closables(), "the closables left");
    }

private:
    /// Where the running handler's own variables and working values start.
    struct Scope {
        std::size_t variables = 0;
        std::size_t working = 0;
    };

    std::size_t below(std::size_t limit) { return random_() % limit; }
    bool chance(std::size_t percent) { return below(100) < percent; }

    /// Favours the newest, which makes long chains, and in a handler the dying.
    Node* pick(Roles roles) {
        const bool wants_dying = model_.current() != nullptr && chance(40);
        std::vector<Node*> nodes;
        for (Node* node : accessible_) {
            if (std::ranges::count(roles, node->role) != 0 && (node->is_dying || !wants_dying)) {
                nodes.push_back(node);
            }
        }
        if (nodes.empty()) return nullptr;
        const std::size_t range =
            chance(50) ? std::min<std::size_t>(nodes.size(), 2) : nodes.size();
        return nodes[nodes.size() - 1 - below(range)];
    }

    Twin pick_value() {
        if (Node* node = chance(75) ? pick(storable) : nullptr) return Twin::of(*node);
        if (!model_.variables.empty() && chance(40)) {
            const Twin twin = twins_.read(below(model_.variables.size()));
            if (twin.target.id != 0 && twin.target.node == nullptr) return twin;
        }
        if (chance(60)) return {chance(50) ? Value::null() : Value::integer(7), {}};
        strings_.push_back(twins_.heap.strings.make(std::string(below(200), 'x')));
        return {Value::of(strings_.back()), {}};
    }

    Node& make_closure() {
        std::vector<Twin> holds{pick_value()};
        for (std::size_t count = below(3); count > 0 && !model_.variables.empty(); --count) {
            Node* cell = chance(30) ? pick({Role::Cell}) : nullptr;
            if (cell == nullptr) cell = &twins_.capture(below(model_.variables.size()));
            holds.push_back(Twin::of(*cell));
        }
        return twins_.make_record(Role::Closure, holds);
    }

    Node& make_any() {
        const std::size_t kind = below(10);
        if (kind == 0) return make_closure();
        if (kind == 1) {
            Node* method = pick({Role::Closure});
            return twins_.make_record(Role::Class,
                                      {Twin{}, method != nullptr ? Twin::of(*method) : Twin{}});
        }
        if (Node* klass = kind < 5 ? pick({Role::Class, Role::LeafClass}) : nullptr) {
            return twins_.make_instance(*klass, below(4));
        }
        return twins_.make(kind % 2 == 0 ? Role::Array : Role::Table, below(10));
    }

    void store(Node* holder, Twin twin, bool overwrites) {
        if (holder == nullptr) return;
        if (!twins_.store(*holder, overwrites ? below(3) : below(60), twin)) ++tally_.refusals;
    }

    void grow() {
        Node& node = make_any();
        if (chance(closable_percent_)) twins_.set_closable(node);
        Node* holder = pick(containers);
        if (node.role == Role::Array || node.role == Role::Table) {
            if (holder != nullptr && holder->role != Role::Scratch && chance(50)) {
                store(&node, Twin::of(*holder), false);
            }
            if (chance(40)) store(&node, pick_value(), false);
        }
        store(holder, Twin::of(node), false);
        if (holder != nullptr && chance(90)) twins_.release(model_.working.size() - 1);
    }

    void bind() {
        if (model_.variables.empty()) return;
        const std::size_t place = below(model_.variables.size());
        const Twin twin = pick_value();
        // The machine refuses this itself, unless the variable is captured.
        const bool is_dying = twin.target.node != nullptr && twin.target.node->is_dying;
        if (place >= scope_.variables || !is_dying) twins_.bind(place, twin);
    }

    void change_roots() {
        const std::size_t variables = model_.variables.size() - scope_.variables;
        const std::size_t working = model_.working.size() - scope_.working;
        if (chance(50)) {
            if (below(6) < variables) return twins_.undeclare();
            twins_.declare();
            if (chance(80)) twins_.bind(model_.variables.size() - 1, pick_value());
        } else if (below(4) < working) {
            twins_.release(scope_.working + below(working));
        } else if (Node* node = chance(60) ? pick(storable) : nullptr) {
            twins_.hold(*node);
        } else if (chance(50)) {
            twins_.make(Role::Scratch, 0);
        } else {
            twins_.make_record(Role::LeafClass, {});
        }
    }

    void remove() {
        Node* holder = pick(containers);
        if (holder == nullptr || holder->elements.empty()) return;
        if (chance(15)) return twins_.clear(*holder);
        twins_.erase(*holder, below(holder->elements.size()));
    }

    void add_platter() {
        Node* node = pick(storable);
        Node* klass = pick({Role::Class});
        if (node != nullptr && klass != nullptr) twins_.add_platter(*node, *klass);
    }

    void mutate() {
        if (chance(model_.current() != nullptr ? 0 : growth_percent_)) return grow();
        const std::size_t action = below(20);
        if (action < 4) return grow();
        if (action < 9) return store(pick(containers), pick_value(), action > 5);
        if (action < 10) return store(pick({Role::Cell}), pick_value(), true);
        if (action < 12) return bind();
        if (action < 16) return change_roots();
        if (action < 19) return remove();
        add_platter();
    }

    /// Several mutations may share a pass, and one may catch what another has just dropped.
    void step() {
        accessible_ = model_.accessible();
        do mutate();
        while (chance(20));
        for (String* string : std::exchange(strings_, {})) twins_.heap.strings.release(string);
        collect();
        if (!model_.nodes.empty() && chance(5)) {
            twins_.compare_queries(*std::next(model_.nodes.begin(), below(model_.nodes.size())));
        }
    }

    void leave_scope() {
        while (model_.working.size() > scope_.working) twins_.release(model_.working.size() - 1);
        collect();
        while (model_.variables.size() > scope_.variables) {
            twins_.undeclare();
            collect();
        }
    }

    void collect() {
        tally_.most_objects = std::max(tally_.most_objects, model_.nodes.size());
        bool has_begun = twins_.heap.collect();
        twins_.require(has_begun == model_.collect(), "beginning a pass");
        twins_.compare();
        while (has_begun) {
            run_pass();
            has_begun = passes_.begin_next();
            twins_.require(has_begun == model_.begin_next(), "beginning a queued pass");
            twins_.compare();
            tally_.queued_passes += has_begun ? 1 : 0;
        }
    }

    void run_pass() {
        while (const Node* node = model_.current()) {
            twins_.require(passes_.current() == node->object, "the closing order");
            scope_ = {model_.variables.size(), model_.working.size()};
            for (std::size_t steps = below(5); steps > 0; --steps) step();
            leave_scope();
            scope_ = {};
            compare_nulls([&] {
                passes_.advance();
                model_.advance();
            });
            ++tally_.closes;
        }
        twins_.require(passes_.current() == nullptr, "the length of a pass");
        compare_nulls([&] {
            const std::size_t escapes = passes_.end();
            twins_.require(escapes == model_.end(), "the number of escapes");
            tally_.escapes += escapes;
        });
    }

    template <class Action>
    void compare_nulls(Action action) {
        twins_.mirror.sets.clear();
        model_.nulled.clear();
        action();
        twins_.compare();
        if (twins_.heap.references.observers().empty()) return;
        twins_.require(twins_.mirror.sets == model_.nulled, "the order of nulls");
        tally_.nulls += model_.nulled.size();
    }

    TwinHeaps twins_;
    model::Model& model_ = twins_.model;
    Passes& passes_ = twins_.heap.passes;
    std::mt19937_64 random_;
    Tally& tally_;
    std::size_t closable_percent_;
    std::size_t growth_percent_;
    Scope scope_;
    std::vector<Node*> accessible_;
    std::vector<String*> strings_;
};

class RandomPrograms : public testing::TestWithParam<std::uint64_t> {};

TEST_P(RandomPrograms, AgreeWithAFullTrace) {
    constexpr std::uint64_t seeds = 20;
    Tally tally;
    for (std::uint64_t seed = GetParam() * seeds; seed < (GetParam() + 1) * seeds; ++seed) {
        ASSERT_NO_THROW(RandomProgram(seed, tally).run(250)) << "seed " << seed;
    }
    EXPECT_GT(tally.closes, 100U);
    EXPECT_GT(tally.nulls, 100U);
    EXPECT_GT(tally.refusals, 3U);
    EXPECT_GT(tally.escapes, 3U);
    EXPECT_GT(tally.queued_passes, 3U);
    EXPECT_GT(tally.most_objects, 100U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomPrograms,
                         testing::Range<std::uint64_t>(0, is_sanitized ? 1 : 5));

}  // namespace
}  // namespace caspian::gc
