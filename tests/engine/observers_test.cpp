// An observer that is added before the start hears of every reference that is set or deleted.
#include <gtest/gtest.h>

#include <map>
#include <string>

#include "engine/vm/machine.hpp"
#include "snapshot/capture.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/random_program.hpp"

namespace caspian::tests {
namespace {

/// From each reference to its target.
using Table = std::map<std::uint64_t, std::uint64_t>;

struct ReferenceLog final : gc::Observer {
    explicit ReferenceLog(vm::Engine& engine) {
        engine.machine().heap.references.add_observer(*this);
    }

    static std::string text_of(gc::Id id) { return std::to_string(gc::number_of(id)); }
    static std::string text_of(gc::Id reference, const gc::Object* holder) {
        return (holder != nullptr ? text_of(holder->id) + "." : "") + text_of(reference);
    }

    void after_set(gc::Id reference, const gc::Object* holder, gc::Value target) override {
        const gc::Id id = target.is_object() ? target.as_object()->id : target.scalar_id();
        table[gc::number_of(reference)] = gc::number_of(id);
        events += text_of(reference, holder) + "=" + text_of(id) + " ";
    }
    void after_delete(gc::Id reference, const gc::Object* holder) override {
        EXPECT_EQ(table.erase(gc::number_of(reference)), 1U) << text_of(reference, holder);
        events += "-" + text_of(reference, holder) + " ";
    }
    void before_free(const gc::Object& object) override {
        if (object.id != 0) events += "free(" + text_of(object.id) + ") ";
    }

    Table table;
    std::string events;
};

Table table_in_snapshot(vm::Engine& engine) {
    const snapshot::Image image = snapshot::capture(engine, snapshot::Detail::Bare);
    Table table;
    for (const snapshot::Object& object : image.objects()) {
        if (object.is_reference() && object.target() != snapshot::no_id)
            table[object.id] = object.target();
    }
    return table;
}

std::string events_of(const std::string& text) {
    const Program program{text};
    Runner runner(program, {});
    ReferenceLog log(runner.engine);
    runner.start();
    EXPECT_EQ(runner.finish(), "");
    return log.events;
}

TEST(Observers, HearOfVariables) {
    EXPECT_EQ(events_of("$a = 1; $b = $a; $a += 1"), "1=2 3=2 1=4 -3 -1 ");
}

TEST(Observers, HearOfElementsAndTheirHolders) {
    EXPECT_EQ(events_of("$h = {a: 1}; $h['b'] = $h; $h.delete('a'); $h = null"),
              "2.3=4 1=2 2.5=2 -2.3 1=6 free(2) -2.5 -1 ");
}

TEST(Observers, HearOfTheParametersOfBuiltInLoops) {
    EXPECT_EQ(events_of("2.times do ($i) $j = $i end"), "1=2 3=2 -3 -1 4=5 6=5 -6 -4 ");
}

/// At each pause, the events so far must add up to the snapshot's `references`.
void expect_mirror(const Program& program, std::uint64_t stride) {
    vm::Options options;
    options.checkpoint_steps = stride;
    Runner runner(program, options);
    ReferenceLog log(runner.engine);
    runner.start();
    while (runner.engine.run().can_save) {
        ASSERT_EQ(log.table, table_in_snapshot(runner.engine)) << program.path;
    }
    EXPECT_EQ(log.table, Table()) << program.path;
}

TEST(Observers, CanMirrorTheReferencesOfRandomPrograms) {
    for (std::uint64_t seed = 0; seed < (is_sanitized ? 20 : 200); ++seed)
        expect_mirror({random_program(seed), "seed" + std::to_string(seed)}, 17);
}

TEST(Observers, CanMirrorTheReferencesOfSamplePrograms) {
    for (const Program& program : sample_programs()) {
        if (is_short(program)) expect_mirror(program, 5);
    }
}

}  // namespace
}  // namespace caspian::tests
