#include <gmock/gmock.h>

#include <random>

#include "snapshot/dominators.hpp"
#include "snapshot/inverse_index.hpp"
#include "snapshot/load.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/value_printer.hpp"
#include "tests/snapshot/sketch.hpp"

namespace caspian::snapshot::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::IsEmpty;

TEST(InverseIndex, GivesTheFoundingExamplesThreeEntries) {
    const Image image = load(fixture("founding.json"));
    const InverseIndex index(image);
    EXPECT_THAT(index.referrers(image.row_of(2)), ElementsAre(1, 5));
    EXPECT_THAT(index.referrers(image.row_of(7)), ElementsAre(6));
    EXPECT_THAT(index.referrers(image.row_of(4)), ElementsAre(3));
    EXPECT_THAT(index.referrers(image.row_of(3)), IsEmpty());
}

TEST(ShortestPaths, NameEveryKindOfEdge) {
    const Image image = load(fixture("every_part.json"));
    const ShortestPaths paths(image);
    const auto path = [&](Id id) { return paths.path_to(image.row_of(id)); };
    EXPECT_EQ(path(6), "$ring.@name");
    EXPECT_EQ(path(12), "$list[1]");
    EXPECT_EQ(path(10), "frame[2].$item");
    EXPECT_EQ(path(16), "$tick.$count");
    EXPECT_EQ(path(22), "$ring.holds[2]");
    EXPECT_EQ(path(18), "$ring.holds[1]");
    EXPECT_EQ(path(19), "frame[1].holds[1]");
    EXPECT_EQ(paths.frame_of(image.row_of(10)), 2U);
}

TEST(Queries, ADeepListNeedsNoRecursion) {
    constexpr std::size_t length = 200000;
    const Image image = linked_list(length, 7);
    const ShortestPaths paths(image);
    EXPECT_EQ(paths.path_to(image.row_of(1)),
              "$head['next']['next']['next']['next']['next']...(199989 steps)..."
              "['next']['next']['next']['next']['next']['next']");
    EXPECT_EQ(paths.chain_to(image.row_of(1)).size(), image.objects().size());
    EXPECT_EQ(ValuePrinter(image).show_root(0, 0), "{next: {next: {next: {next: {...}}}}}");

    const std::vector<Retained> sizes = retained_sizes(image);
    const std::vector<Row> top = top_retainers(image, sizes, 2);
    EXPECT_EQ(paths.path_to(top[0]), "$head");
    EXPECT_EQ(sizes[top[0]].objects, 2 * length + 1);
    EXPECT_LT(sizes[top[1]].objects, 100U);
}

Image random_graph(std::mt19937& random) {
    Sketch sketch;
    std::vector<Id> nodes{sketch.array()};
    const auto any = [&] { return nodes[random() % nodes.size()]; };
    sketch.variable("first", nodes[0]);
    for (std::size_t count = random() % 25; count > 0; --count) {
        const Id holder = random() % 2 == 0 ? any() : nodes.back();
        sketch.put(holder, "", nodes.emplace_back(sketch.array()));
    }
    for (std::size_t count = random() % 20; count > 0; --count) sketch.put(any(), "", any());
    if (random() % 2 == 0) sketch.variable("second", any());
    return sketch.finish();
}

std::uint64_t lost_without(const Image& image, Id removed) {
    std::vector<Id> reached;
    const auto reach = [&](Id id) {
        if (id != removed && std::ranges::count(reached, id) == 0) reached.push_back(id);
    };
    image.for_each_root(reach);
    for (std::size_t next = 0; next < reached.size();) {
        image.for_each_edge(image.at(reached[next++]), reach);
    }
    return image.objects().size() - reached.size();
}

TEST(Dominators, AnObjectRetainsWhatATraceWithoutItLoses) {
    std::mt19937 random(7);
    for (int round = 0; round < 200; ++round) {
        const Image image = random_graph(random);
        const std::vector<Retained> sizes = retained_sizes(image);
        for (Row row = 0; row < sizes.size(); ++row) {
            ASSERT_EQ(sizes[row].objects, lost_without(image, image.objects()[row].id)) << round;
        }
    }
}

TEST(Dominators, TextCountsTowardsTheRanking) {
    Sketch sketch;
    const Id numbers = sketch.array({sketch.integer(1), sketch.integer(2)});
    const Id text = sketch.string(std::string(1000, 'x'));
    sketch.variable("numbers", numbers);
    sketch.variable("text", text);
    const Image image = sketch.finish();
    const std::vector<Retained> sizes = retained_sizes(image);
    EXPECT_THAT(top_retainers(image, sizes, 2),
                ElementsAre(image.row_of(text), image.row_of(numbers)));
    EXPECT_EQ(sizes[image.row_of(text)].bytes, 1016U);
}

TEST(ValuePrinter, MarksAliasesAndCyclesAndShortens) {
    Sketch sketch;
    const Id inner = sketch.hash();
    const Id outer = sketch.array({inner, inner});
    sketch.put(inner, "way up", outer);
    sketch.variable("a", outer);
    sketch.variable("b", inner);
    sketch.variable("many", sketch.array(std::vector<Id>(1000, sketch.integer(12345678))));
    sketch.variable("long", sketch.string(std::string(1000, 'x')));
    const Image image = sketch.finish();
    ValuePrinter printer(image);
    EXPECT_EQ(printer.show_root(0, 0), "[{'way up': <cycle to $a>}, <same as $a[0]>]");
    EXPECT_EQ(printer.show_root(0, 1), "<same as $a[0]>");
    EXPECT_THAT(printer.show_root(0, 2), EndsWith("12345678, ... 990 more]"));
    EXPECT_EQ(printer.show_root(0, 3), "'" + std::string(60, 'x') + "'...");
}

TEST(Notation, NoControlCharacterReachesTheTerminal) {
    EXPECT_EQ(string_literal("\x1b[2J\u009b it's $5\n"), R"("\u001B[2J\u009B it's \$5\n")");
    EXPECT_EQ(printable("a\rb"), R"(a\u000Db)");
}

}  // namespace
}  // namespace caspian::snapshot::testing
