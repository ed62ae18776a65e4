#include "gc/strings.hpp"

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <set>
#include <string>

namespace caspian::gc {
namespace {

class StringsTest : public testing::Test {
protected:
    Pool pool;
    Strings strings{pool};

    String* plus(String* left, std::string_view right) {
        return strings.concatenate(*left, right, Strings::count_code_points(right));
    }
};

TEST_F(StringsTest, KeepTheirTextAtEverySize) {
    for (std::size_t size = 0; size < 300; ++size) {
        const std::string text = std::string(size, 'a') + "é";
        String* string = strings.make(text);
        ASSERT_EQ(string->view(), text);
        ASSERT_EQ(string->length, size + 1);
        strings.release(string);
    }
    EXPECT_EQ(pool.in_use(), 0U);
}

TEST_F(StringsTest, RepeatedAppendingCopiesALinearAmount) {
    String* text = strings.make("");
    std::size_t copied = 0;
    for (int count = 0; count < 50'000; ++count) {
        String* longer = plus(text, "ab");
        if (longer->data != text->data) copied += text->size;
        strings.release(std::exchange(text, longer));
    }
    EXPECT_EQ(text->size, 100'000U);
    EXPECT_LT(copied, 400'000U);
    strings.release(text);
    EXPECT_EQ(pool.in_use(), 0U);
}

TEST_F(StringsTest, TwoAppendsToOneStringLeaveEachOtherAlone) {
    const std::string start(200, 's');
    String* stem = plus(strings.make(start), "-");
    String* first = plus(stem, "first");
    String* second = plus(stem, "second");
    EXPECT_EQ(first->data, stem->data);
    EXPECT_EQ(plus(first, first->view())->view(), start + "-first" + start + "-first");
    EXPECT_EQ(stem->view(), start + "-");
    EXPECT_EQ(first->view(), start + "-first");
    EXPECT_EQ(second->view(), start + "-second");
}

TEST_F(StringsTest, ByteOffsetsAreRightInEveryPrefixOfASharedBuffer) {
    constexpr std::array pieces{"a", "é", "€", "𝄞"};
    std::mt19937 random(1);
    std::vector<String*> prefixes{strings.make("")};
    for (int count = 0; count < 1'000; ++count) {
        prefixes.push_back(plus(prefixes.back(), pieces.at(random() % pieces.size())));
        for (int probe = 0; probe < 10; ++probe) {
            const std::size_t length = probe == 0 ? count + 1 : random() % prefixes.size();
            const std::size_t index = probe < 2 ? length : random() % (length + 1);
            ASSERT_EQ(strings.byte_offset(*prefixes[length], index), prefixes[index]->size);
        }
    }
    for (String* prefix : prefixes) strings.release(prefix);
    EXPECT_EQ(pool.in_use(), 0U);
}

TEST_F(StringsTest, InterningGivesOneStringForEachText) {
    std::vector<String*> first(2'000);
    for (std::size_t at = 0; at < first.size(); ++at)
        first[at] = strings.intern(std::to_string(at));
    for (std::size_t at = 0; at < first.size(); ++at) {
        String* plain = strings.make(std::to_string(at));
        ASSERT_EQ(strings.intern(plain->view()), first[at]);
        ASSERT_TRUE(first[at]->equals(*plain));
        ASSERT_EQ(strings.hash(*plain), strings.hash(*first[at]));
        ASSERT_TRUE(first[at]->is_interned());
        ASSERT_FALSE(plain->is_interned());
    }
}

TEST_F(StringsTest, EveryByteCountsInTheHash) {
    for (std::size_t size = 1; size < 50; ++size) {
        for (std::size_t place = 0; place < size; ++place) {
            std::string text(size, 'a');
            std::set<std::uint32_t> hashes;
            for (; text[place] < 'd'; ++text[place]) hashes.insert(strings.hash(text));
            ASSERT_GT(hashes.size(), 1U) << place << " of " << size;
        }
    }
}

}  // namespace
}  // namespace caspian::gc
