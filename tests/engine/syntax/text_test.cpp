// Decoding, places in the text, and suggestions.
#include <gtest/gtest.h>

#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/source.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {
namespace {

using namespace std::string_literals;

TEST(Decoding, EveryEncodingGivesTheSameText) {
    for (const std::string& bytes : {
             "a\né😀"s,
             "\xEF\xBB\xBF\x61\r\né😀"s,
             "a\ré😀"s,
             "\xFF\xFE\x61\0\r\0\n\0\xE9\0\x3D\xD8\x00\xDE"s,
             "\xFE\xFF\0a\0\n\0\xE9\xD8\x3D\xDE\x00"s,
             "a\0\n\0\xE9\0\x3D\xD8\x00\xDE"s,
             "\xFF\xFE\0\0a\0\0\0\n\0\0\0\xE9\0\0\0\x00\xF6\x01\0"s,
         }) {
        EXPECT_EQ(decode_text(bytes).text, "a\né😀");
    }
    EXPECT_TRUE(decode_text("").ok());
    EXPECT_EQ(decode_text("a\r\n", LineEnds::Keep).text, "a\r\n");
}

std::string decoding_error(const std::string& bytes) {
    const DecodeError error = decode_text(bytes).error.value_or(DecodeError{});
    return std::to_string(error.line) + ":" + std::to_string(error.column) + ": " + error.message;
}

TEST(Decoding, BadBytesSayWhere) {
    EXPECT_EQ(decoding_error("a\r\né\xE9!"),
              "2:2: the text is not UTF-8 (byte 0xE9 is invalid here); save it as UTF-8");
    EXPECT_EQ(decoding_error("\xFF\xFE\x61\0\x3D\xD8"s),
              "1:2: the text is not valid UTF-16 (0xD83D is no character)");
    EXPECT_EQ(decoding_error("\xFF\xFE\x61\0b"s),
              "1:2: the text is not valid UTF-16 (it ends in the middle of a character)");
    EXPECT_FALSE(decode_text("\xC0\x80").ok());
    EXPECT_FALSE(decode_text("\xED\xA0\x80").ok());
}

TEST(Source, ColumnsCountCodePoints) {
    std::string text = "first\n\t";
    for (int i = 0; i < 3000; ++i) text += "é";
    const Source source("a", text + "x");
    const auto offset = static_cast<Offset>(text.size());
    EXPECT_EQ(source.locate(offset).line, 2U);
    EXPECT_EQ(source.locate(offset).column, 3002U);
    EXPECT_EQ(source.offset_of({2, 3002}), offset);
    EXPECT_EQ(source.offset_of({1, 7}), std::nullopt);
    EXPECT_EQ(source.offset_of({3, 1}), std::nullopt);
    EXPECT_EQ(source.line_text(1), "first");
    EXPECT_LT(utf8::count(source.excerpt(offset)), 300U);
}

TEST(Source, TheCaretLinesUpUnderWideCharacters) {
    EXPECT_EQ(Source("a", "名\x1B x").excerpt(5), "    名? x\n        ^\n");
}

TEST(NearestName, FindsSlipsOnly) {
    const std::vector<std::string_view> names{"length", "lines", "x"};
    EXPECT_EQ(nearest_name("lenght", names), "length");
    EXPECT_EQ(nearest_name("LINES", names), "lines");
    EXPECT_EQ(nearest_name("lines", names), std::nullopt);
    EXPECT_EQ(nearest_name("y", names), std::nullopt);
    EXPECT_EQ(nearest_name("reverse", names), std::nullopt);
}

TEST(Utf8, CutsBetweenCodePoints) {
    EXPECT_EQ(utf8::prefix("é😀a", 2), "é😀");
    EXPECT_EQ(utf8::suffix("é😀a", 2), "😀a");
    EXPECT_EQ(utf8::clip("é😀a", 1), "é...");
    EXPECT_EQ(utf8::clip("é😀a", 3), "é😀a");
}

}  // namespace
}  // namespace caspian::syntax
