#include <gmock/gmock.h>

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <random>

#include "snapshot/load.hpp"
#include "snapshot/write.hpp"
#include "tests/snapshot/sketch.hpp"

namespace caspian::snapshot::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

constexpr WriteOptions compact{.compact = true};

std::string reloaded(std::string_view text) {
    return to_json(load(text));
}

TEST(RoundTrip, TheFoundingSnapshotIsWrittenBackEqualWithItsKeyOrder) {
    const std::string text = fixture("founding.json");
    const std::string expected = nlohmann::ordered_json::parse(text).dump();
    EXPECT_EQ(to_json(load(text), compact), expected + "\n");
    EXPECT_EQ(nlohmann::ordered_json::parse(reloaded(text)).dump(), expected);
}

TEST(RoundTrip, LoadingAndWritingGivesTheSameBytes) {
    const std::string text = fixture("every_part.json");
    EXPECT_EQ(reloaded(text), text);
    EXPECT_EQ(reloaded(to_json(load(text), compact)), text);
}

TEST(RoundTrip, BareLeavesOutResume) {
    const std::string bare = to_json(load(fixture("every_part.json")), {.bare = true});
    EXPECT_THAT(bare, Not(HasSubstr("resume")));
    EXPECT_EQ(load(bare).resume, nullptr);
}

TEST(RoundTrip, KeysMayComeInAnyOrder) {
    Sketch sketch(95);
    std::vector<Id> items(12);
    for (std::size_t index = 0; index < items.size(); ++index) items[index] = sketch.integer(index);
    sketch.variable("items", sketch.array(items));
    const std::string text = to_json(sketch.finish());
    EXPECT_THAT(text, HasSubstr("\n        \"11\": "));
    EXPECT_EQ(reloaded(nlohmann::json::parse(text).dump(1, '\t')), text);
}

TEST(RoundTrip, TakesByteOrderMarksCrlfAndUtf16) {
    const std::string text = fixture("founding.json");
    std::string crlf;
    std::string little_endian = "\xFF\xFE";
    std::string big_endian_unmarked;
    for (const char byte : text) {
        crlf += byte == '\n' ? "\r\n" : std::string(1, byte);
        little_endian += {byte, '\0'};
        big_endian_unmarked += {'\0', byte};
    }
    for (const auto& form : {"\xEF\xBB\xBF" + crlf, little_endian, big_endian_unmarked}) {
        EXPECT_EQ(reloaded(form), reloaded(text));
    }
}

TEST(RoundTrip, ADocumentOfManyPiecesAndBatchesIsWhole) {
    const std::string text = to_json(linked_list(3000, 7));
    EXPECT_TRUE(reloaded(text) == text);
}

TEST(RoundTrip, DoublesKeepEveryBitAndStayApartFromIntegers) {
    std::vector<double> values{2.0, -0.0, 0.1, 1e21, 1e15, 5e-324, 9223372036854775808.0};
    std::mt19937_64 random(1);
    while (values.size() < 500) {
        const auto value = std::bit_cast<double>(random());
        if (std::isfinite(value)) values.push_back(value);
    }
    for (const double value : values) {
        Sketch sketch;
        sketch.variable("x", sketch.real(value));
        const Image image = load(to_json(sketch.finish()));
        ASSERT_EQ(image.at(1).kind, Kind::Double) << value;
        ASSERT_EQ(image.at(1).payload, std::bit_cast<std::uint64_t>(value)) << value;
    }
}

TEST(RoundTrip, IntegersAreExactWithin64BitsAndDoublesBeyond) {
    const auto with = [](std::string_view number) {
        return load(edited(fixture("every_part.json"), "-7", number));
    };
    using Limits = std::numeric_limits<std::int64_t>;
    EXPECT_EQ(with("9223372036854775807").at(16).integer(), Limits::max());
    EXPECT_EQ(with("-9223372036854775808").at(16).integer(), Limits::min());
    EXPECT_EQ(with("9223372036854775808").at(16).real(), 0x1p63);
    EXPECT_EQ(with("100000000000000000000").at(16).real(), 1e20);
}

TEST(RoundTrip, StringsKeepEveryCharacter) {
    std::string text = "é√😀" + std::string(70000, 'x');
    for (int code = 0; code < 128; ++code) text += static_cast<char>(code);
    Sketch sketch;
    sketch.variable(text, sketch.string(text));
    const Image image = load(to_json(sketch.finish()));
    EXPECT_TRUE(image.text(image.at(1).string()) == text);
    EXPECT_TRUE(image.frames[0].locals[0].name == text);
}

TEST(RoundTrip, APathThatIsNotUtf8StillGivesALoadableSnapshot) {
    Image image = Sketch().finish();
    image.srcs[0] = "caf\xE9.casp";
    EXPECT_EQ(load(to_json(image)).srcs[0], "caf\uFFFD.casp");
}

TEST(RoundTrip, AScalarMayBeEditedToAnotherType) {
    std::string text = edited(fixture("every_part.json"), "-7", "\"seven\"");
    text = edited(text, R"("46": {"class": "puck.uno/number")",
                  R"("46": {"class": "puck.uno/string")");
    const Image image = load(text);
    EXPECT_EQ(image.text(image.at(16).string()), "seven");
}

TEST(Image, FindsIdsHoweverTheyAreSpread) {
    const std::vector<Id> ids{id_limit - 1, 3, 1, 1000, 1001, Id{1} << 40U};
    Image image;
    for (const Id id : ids) image.add_null(id);
    image.finish();
    for (const Id id : ids) EXPECT_EQ(image.at(id).id, id);
    for (const Id id : {no_id, Id{2}, Id{1002}, id_limit, ~Id{0}})
        EXPECT_EQ(image.find(id), nullptr);
}

TEST(Image, SrcKeysGoOnPastZ) {
    EXPECT_EQ(src_key(0) + src_key(25) + " " + src_key(26) + " " + src_key(702), "az aa aaa");
    for (std::uint32_t file = 0; file < 800; ++file)
        EXPECT_EQ(file_of_src_key(src_key(file)), file);
}

}  // namespace
}  // namespace caspian::snapshot::testing
