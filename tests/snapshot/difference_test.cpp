#include "snapshot/difference.hpp"

#include <gmock/gmock.h>

#include "snapshot/load.hpp"
#include "tests/snapshot/sketch.hpp"

namespace caspian::snapshot::testing {
namespace {

using ::testing::EndsWith;

std::string changes(const Image& before, const Image& after) {
    return describe(compare(before, after), Wording::OldAndNew);
}

std::string changes_after(std::string_view from, std::string_view to) {
    const std::string text = fixture("every_part.json");
    return changes(load(text), load(edited(text, from, to)));
}

Image numbers(const std::vector<std::int64_t>& values, Id first_id = 1) {
    Sketch sketch(first_id);
    const Id array = sketch.array();
    for (const std::int64_t value : values) sketch.put(array, "", sketch.integer(value));
    sketch.variable("x", array);
    return sketch.finish();
}

Image keyed(const std::vector<std::string>& keys, const std::string& name = "puck.uno/hash") {
    Sketch sketch;
    const Id hash = sketch.container(name);
    for (const std::string& key : keys) sketch.put(hash, key, sketch.string(key));
    sketch.variable("h", hash);
    return sketch.finish();
}

TEST(Difference, IsBlindToShiftedIds) {
    EXPECT_TRUE(compare(numbers({1, 2}), numbers({1, 2}, 1000)).empty());
}

TEST(Difference, HasAWordingForGoldenFiles) {
    const auto against = [](const Image& golden, const Image& actual) {
        return describe(compare(golden, actual), Wording::Expected);
    };
    EXPECT_EQ(against(numbers({5}), numbers({1}, 50)), "$x[0]: 1, expected 5\n");
    EXPECT_EQ(against(numbers({5, 6}), numbers({5})), "$x[1]: missing, expected 6\n");
    EXPECT_EQ(against(numbers({5}), numbers({5, 6})), "$x[1]: 6, not expected\n");
}

TEST(Difference, SeesKeysAndTheirOrder) {
    EXPECT_EQ(changes(keyed({"a", "b"}), keyed({"c", "b"})),
              "$h['c']: added 'c'\n$h['a']: removed 'a'\n");
    EXPECT_EQ(changes(keyed({"a", "b", "c"}), keyed({"a", "c", "b"})),
              "$h: in the order ..., b, c -> in the order ..., c, b\n");
}

TEST(Difference, SeesClassesAndKinds) {
    EXPECT_EQ(changes(keyed({"a"}, "cat"), keyed({"a"}, "dog")), "$h: <cat> -> <dog>\n");
    EXPECT_EQ(changes(keyed({"a"}), keyed({"a"}, "dog")), "$h: hash of 1 key -> <dog>\n");
    EXPECT_EQ(changes_after("-7", "-7.0"), "$tick.$count: -7 -> -7.0\n");
    EXPECT_EQ(changes_after("[\"a\", 2]", "[\"a\", 1]"), "$tick.src: main.casp:2 -> main.casp:1\n");
}

TEST(Difference, SeesAliasing) {
    const auto pair = [](bool shared, bool scalar) {
        Sketch sketch;
        const auto make = [&] { return scalar ? sketch.integer(1) : sketch.hash(); };
        const Id first = make();
        sketch.variable("a", first);
        sketch.variable("b", shared ? first : make());
        return sketch.finish();
    };
    EXPECT_EQ(changes(pair(true, false), pair(false, false)),
              "$b: the same object as $a -> a separate object (hash of 0 keys)\n");
    EXPECT_EQ(changes(pair(false, true), pair(true, true)),
              "$b: a separate object (1) -> the same object as $a\n");
    EXPECT_EQ(changes_after(R"("3": "2")", R"("3": "8")"),
              "$ring.@next: the same object as $ring -> the same object as $list\n");
}

TEST(Difference, SeesFramesAndErrors) {
    EXPECT_EQ(changes_after("[\"a\", 3]", "[\"b\", 3]"),
              "frame[0].src: main.casp:3 -> lib/node.casp:3\n");
    EXPECT_EQ(changes_after("\"position\": 0", "\"position\": 1"),
              "frame[1]: array.each (position 0 of 2) -> array.each (position 1 of 2)\n");
    EXPECT_EQ(changes_after("\"lexical_parent\": 0", "\"lexical_parent\": null"),
              "frame[2].lexical_parent: 0 -> null\n");
    EXPECT_EQ(changes_after(R"("1": "2",)", R"("1": "2", "17": "16",)"),
              "$later: <unbound> -> -7\n");
    EXPECT_EQ(changes_after(R"(["8", "19"])", R"(["8", "19", "6"])"),
              "frame[1].holds[2]: added \"Zoë \\\"√\\\"\\n\"\n");

    Image after = numbers({});
    after.frames.emplace_back().action = Action::IfBlock;
    after.frames.back().src = Src{0, 9};
    after.gc_errors.push_back({"oops", "it broke", Src{0, 2}});
    EXPECT_EQ(changes(numbers({}), after),
              "frame[1]: added if block, main.casp:9\n"
              "gc_errors[0]: added oops: it broke (main.casp:2)\n");
}

TEST(Difference, ShowsWhereLongStringsDiffer) {
    const auto text = [](const std::string& end) {
        Sketch sketch;
        sketch.variable("s", sketch.string(std::string(500, 'x') + end));
        return sketch.finish();
    };
    EXPECT_EQ(changes(text("a"), text("")),
              "$s: ...'xxxxxxxxxxxxxxxxa' -> ...'xxxxxxxxxxxxxxxx'\n");
}

TEST(Difference, VisitsSharedDataOnce) {
    const auto doubling = [](std::int64_t leaf) {
        Sketch sketch;
        Id level = sketch.integer(leaf);
        for (int depth = 0; depth < 100; ++depth) level = sketch.array({level, level});
        sketch.variable("x", level);
        return sketch.finish();
    };
    EXPECT_EQ(compare(doubling(1), doubling(2)).changes.size(), 2U);
}

TEST(Difference, ReachesTheEndOfADeepList) {
    EXPECT_THAT(changes(linked_list(100000, 1), linked_list(100000, 2)),
                EndsWith("['next']: 1 -> 2\n"));
}

TEST(Difference, IsBounded) {
    const Image zeros = numbers(std::vector<std::int64_t>(1000, 0));
    const Image ones = numbers(std::vector<std::int64_t>(1000, 1));
    EXPECT_EQ(describe(compare(zeros, ones, 1), Wording::OldAndNew),
              "$x[0]: 0 -> 1\n... 999 more changes\n");
    EXPECT_FALSE(compare(zeros, ones, 0).empty());
}

}  // namespace
}  // namespace caspian::snapshot::testing
