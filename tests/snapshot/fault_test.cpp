#include <gmock/gmock.h>

#include <random>

#include "snapshot/difference.hpp"
#include "snapshot/dominators.hpp"
#include "snapshot/dot.hpp"
#include "snapshot/load.hpp"
#include "snapshot/read_parts.hpp"
#include "snapshot/source_lines.hpp"
#include "snapshot/value_printer.hpp"
#include "snapshot/write.hpp"
#include "tests/snapshot/sketch.hpp"

namespace caspian::snapshot::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string fault_in(std::string_view text) {
    try {
        load(text);
        return "none";
    } catch (const Invalid& fault) {
        return fault.what();
    }
}

std::string fault_after(std::string_view from, std::string_view to) {
    return fault_in(edited(fixture("every_part.json"), from, to));
}

/// Single quotes stand for double ones, to keep the tables readable.
struct Edit {
    std::string from;
    std::string to;
    std::string fault;
};

void expect_faults(std::vector<Edit> edits) {
    for (Edit& edit : edits) {
        for (std::string* text : {&edit.from, &edit.to, &edit.fault}) {
            std::ranges::replace(*text, '\'', '"');
        }
        EXPECT_THAT(fault_after(edit.from, edit.to), StartsWith(edit.fault)) << edit.to;
    }
}

TEST(Fault, InTheJson) {
    expect_faults({
        {"-7", "-",
         "$.objects['16'].bucket.value: malformed JSON at line 71, column 33: invalid n"},
        {"-7", "1e999", "$.objects['16'].bucket.value: the number is too large"},
        {"'too late'", "'\xFF'", "$.pending_exceptions[0].message: malformed JSON at line 80"},
        {"'too late'", "'\\ud800'", "$.pending_exceptions[0].message: malformed JSON at line 80"},
        {"'ring': '1',", "'ring' '1',", "$.call_stack[0].locals.ring: malformed JSON at line 14"},
    });
    EXPECT_THAT(fault_in(""), StartsWith("$: malformed JSON at line 1, column 1: unexpected end"));
    EXPECT_EQ(fault_in("[]"), "$: expected an object, found an array");
    EXPECT_THAT(fault_in(fixture("founding.json") + "{}"), StartsWith("$: malformed JSON"));
    EXPECT_THAT(fault_in(fixture("founding.json") + '\0'), HasSubstr("a zero byte follows"));
    EXPECT_THAT(fault_in(std::string("\xFF\xFE{\0\0", 5)), HasSubstr("not valid UTF-16"));
    EXPECT_LT(fault_in("[\"" + std::string(100000, 'x')).size(), 200U);
}

TEST(Fault, InKeysAndTypes) {
    expect_faults({
        {"'sequence': 60,", "", "$: the key 'sequence' is missing"},
        {"'sequence': 60", "'sequence': '60'", "$.sequence: expected a number, found a string"},
        {"'sequence': 60", "'sequence': 60.0", "$.sequence: expected a whole number from 1"},
        {"'sequence': 60", "'sequence': 60, 'sequence': 60", "$.sequence: the key appears twice"},
        {"'sequence': 60", "'objects': {}", "$.objects: the key appears twice"},
        {"'sequence': 60", "'sequense': 60",
         "$.sequense: a snapshot has no such key here; did you"},
        {"'references': {", "'references': [], 'x': {", "$.references: expected an object, found"},
        {"'user': {}", "'user': {'a': 1}", "$.roles.user.a: a snapshot has no such key"},
        {"'b': {'file'", "'c': {'file'", "$.srcs: the key 'b' is missing"},
        {"'b': {'file'", "'a': {'file'", "$.srcs.a: the key appears twice"},
        {"'format': 1", "'format': 1, 'format': 1", "$.resume.format: the key appears twice"},
        {"'resume': {", "'resume': 1, 'x': {", "$.resume: expected an object, found a number"},
    });
}

TEST(Fault, InFrames) {
    expect_faults({
        {"'top_level'", "'top'", "$.call_stack[0].action: 'top' is not an action"},
        {"'role': 'user'", "'role': 'root'", "$.call_stack[0].role: 'root' is not a role"},
        {"'method': 'each',", "", "$.call_stack[1]: a method_call needs the key 'method'"},
        {"'position': 0", "'position': -1", "$.call_stack[1].iterator.position: expected a whole"},
        {"'lexical_parent': 0", "'lexical_parent': 2", "$.call_stack[2].lexical_parent: expected"},
        {"['a', 3]", "['c', 3]", "$.call_stack[0].src[0]: 'c' is not a key of srcs"},
        {"['a', 3]", "['a', 0]", "$.call_stack[0].src[1]: expected a whole number from 1"},
        {"['a', 3]", "['a']", "$.call_stack[0].src: a src is [key, line] or null"},
        {"'ring': '1'", "'ring': '4'", "$.call_stack[0].locals.ring: ID 4 is missing from objects"},
        {"'ring': '1'", "'ring': '2'", "$.call_stack[0].locals.ring: ID 2 is not a variable"},
        {"'list': '7'", "'ring': '7'", "$.call_stack[0].locals.ring: the key appears twice"},
        {"['8', '19']", "['8', '4']", "$.call_stack[1].holds[1]: ID 4 is missing from objects"},
        {"slow', 'src': null", "slow', 'src': ['z', 1]", "$.gc_errors[0].src[0]: 'z' is not a key"},
    });
}

TEST(Fault, InIds) {
    expect_faults({
        {"'1': '2'", "'1': 2", "$.references['1']: expected a string, found a number"},
        {"'1': '2'", "'1': '02'", "$.references['1']: '02' is not an ID"},
        {"'1': '2'", "'0': '2'", "$.references['0']: '0' is not an ID"},
        {"'1': '2'", "'1': '36028797018963968'", "$.references['1']: '36028797018963968' is not"},
        {"'19': {'bucket'", "'18': {'bucket'", "$.objects['18']: ID 18 is used twice"},
        {"'49'", "'48'", "$.objects['19'].stack['48']: ID 48 is used twice: also by a platter"},
        {"'49'", "'2'", "$.objects['19'].stack['2']: ID 2 is used twice: also by an object"},
        {"'sequence': 60", "'sequence': 59", "$.objects['2'].stack['59']: ID 59 is not below"},
        {"'sequence': 60", "'sequence': 22", "$.objects['22']: ID 22 is not below sequence"},
        {"['8', '19']", "['8']", "$.objects['19']: the object is unreachable"},
    });
}

TEST(Fault, InReferences) {
    expect_faults({
        {"'1': '2'", "'1': '4'", "$.references['1']: ID 4 is missing from objects"},
        {"'1': '2'", "'1': '7'", "$.references['1']: ID 7 is itself a reference"},
        {"'1': '2'", "'4': '2'", "$.references['4']: the reference is missing from objects"},
        {"'1': '2'", "'6': '2'", "$.references['6']: that object is neither a variable nor"},
        {"'1': '2'", "'7': '2'", "$.references['7']: the key appears twice"},
        {"'3': '2',", "", "$.references['3']: the row is missing"},
    });
}

TEST(Fault, InBuckets) {
    expect_faults({
        {"-7", "'x'", "$.objects['16'].bucket.value: the value is a puck.uno/string, but the obj"},
        {"'value': true", "'value': false", "$.objects['22'].bucket.value: the value is a"},
        {"-7", "[]", "$.objects['16'].bucket.value: expected an ID or a scalar"},
        {"{'value': -7}", "{}", "$.objects['16'].bucket: the bucket of a scalar has the one key"},
        {"'1': {'bucket': {}", "'1': {'bucket': {'a': '2'}", "$.objects['1'].bucket.a: the bucket"},
        {"'1': '11'}", "'2': '11'}", "$.objects['8'].bucket['2']: the keys of this array must be"},
        {"'1': '11'}", "'0': '11'}", "$.objects['8'].bucket['0']: the key appears twice"},
        {"'1': '11'}", "'1': '12'}", "$.objects['8'].bucket['1']: ID 12 is not an element"},
        {"'name': '5'", "'next': '3'", "$.objects['2'].bucket.next: the key appears twice"},
        {"'name': '5'", "'name': 5", "$.objects['2'].bucket.name: expected an ID in quotes"},
        {"'count': '15'", "'count': '16'", "$.objects['14'].bucket.count: ID 16 is not a variable"},
        {"'8', 'key': 0", "'2', 'key': 0", "$.objects['9'].stack['39'].bucket.parent: the parent"},
        {"'key': 0", "'key': '0'", "$.objects['9'].stack['39'].bucket.key: object 8 lists this"},
        {"'key': 'next'", "'key': 'x'", "$.objects['3'].stack['33'].bucket.key: object 2 lists"},
        {"['18', '21']", "['18']", "$.objects['21'].stack['51'].bucket.parent: object 2 does not"},
    });
}

TEST(Fault, InStacks) {
    expect_faults({
        {"'shadow': {}, '49'", "'49'", "$.objects['19'].stack: the shadow platter is missing"},
        {", '49': {'class': 'puck.uno/block'}", "", "$.objects['19'].stack: there is no platter"},
        {"{'class': 'logged'}", "{}", "$.objects['2'].stack['59']: the key 'class' is missing"},
        {"{'holds': ['14']}", "{'holds': ['4']}", "$.objects['2'].stack.shadow.holds[0]: ID 4 is"},
        {"['b', 1]", "['c', 1]", "$.objects['18'].stack['48'].bucket.src[0]: 'c' is not a key"},
        {", 'key': 0", "", "$.objects['9'].stack['39']: a platter of class 'puck.uno/hash_elem"},
        {"/true'}", "/true', 'holds': ['2']}", "$.objects['22'].stack: a scalar has one class"},
        {"/array'}", "/array'}, '58': {'class': 'puck.uno/hash'}",
         "$.objects['8'].stack['58']: the object is already a puck.uno/array"},
    });
}

TEST(Fault, FarIntoALargeDocumentStillHasItsPath) {
    const std::string text = to_json(linked_list(3000, 7));
    EXPECT_THAT(fault_in(edited(text, "\"parent\": \"6000\"", "\"parent\": 6000")),
                StartsWith(R"($.objects["6001"].stack["6002"].bucket.parent: expected a string)"));
}

TEST(Limit, NestingIsAThousandLevels) {
    const auto nested = [](std::size_t depth) {
        return fault_after("0.5", std::string(depth - 3, '[') + std::string(depth - 3, ']'));
    };
    EXPECT_EQ(nested(max_json_depth), "none");
    EXPECT_THAT(nested(max_json_depth + 1), HasSubstr("deeper than the limit of 1000 levels"));
    EXPECT_THAT(nested(1000000), StartsWith("$.resume.random[2][0]"));
}

TEST(Limit, AnObjectInResumeHasFewKeys) {
    const auto with_keys = [](std::size_t count) {
        std::string object = "{";
        while (count-- > 0)
            object += "\"" + std::to_string(count) + (count > 0 ? "\":0," : "\":0}");
        return fault_after("0.5", object);
    };
    EXPECT_EQ(with_keys(max_resume_keys), "none");
    EXPECT_THAT(with_keys(max_resume_keys + 1), HasSubstr("more keys than the limit of 256"));
}

TEST(Limit, AFileHasALargestSize) {
    const std::string path = CASPIAN_SOURCE_DIR "/tests/snapshot/data/founding.json";
    const std::size_t size = read_text(path).size();
    EXPECT_EQ(load_file(path, size).sequence, 15U);
    EXPECT_THROW(load_file(path, size - 1), FileError);
    EXPECT_THROW(load_file("/dev/zero", size), FileError);
}

TEST(Mutation, EveryTruncationIsRefused) {
    const std::string text = to_json(load(fixture("every_part.json")), {.compact = true});
    for (std::size_t size = 0; size + 1 < text.size(); ++size) {
        ASSERT_THAT(fault_in(text.substr(0, size)), HasSubstr("malformed JSON")) << size;
    }
}

/// Changes a byte, cuts a run, or swaps one string or number for another from the same text.
void mutate(std::string& text, std::mt19937& random) {
    const auto token = [&] {
        const std::size_t first =
            std::min(text.find_first_of(":{[,", random() % text.size()), text.size() - 1) + 1;
        return std::pair(first, text.find_first_of(":,]}", first) - first);
    };
    switch (const std::size_t at = random() % text.size(); random() % 8) {
        case 0: text[at] = static_cast<char>(random()); break;
        case 1: text.erase(at, random() % 40); break;
        case 2:
        case 3:
        case 4:
            if (const std::size_t digit = text.find_first_of("123456789", at); digit != text.npos) {
                text[digit] = static_cast<char>('0' + random() % 10);
            }
            break;
        default:
            const auto [from, from_size] = token();
            const auto [to, to_size] = token();
            text.replace(to, to_size, text.substr(from, from_size));
    }
}

void exercise(const Image& image, const Image& original) {
    const std::string text = to_json(image);
    const Image again = load(text);
    ASSERT_EQ(to_json(again), text);
    ASSERT_TRUE(compare(image, again).empty());
    ASSERT_EQ(compare(image, original).empty(), compare(original, image).empty());
    for (const Retained& size : retained_sizes(image)) ASSERT_GE(size.objects, 1U);
    write_dot(
        image, [](std::string_view) {}, 100);
    ValuePrinter printer(image);
    for (std::size_t index = 0; index < image.frames.size(); ++index) {
        const Frame& frame = image.frames[index];
        SourceLines(image).line(frame.src);
        for (std::size_t edge = 0; edge < frame.locals.size() + frame.holds.size(); ++edge) {
            ASSERT_NE(printer.show_root(index, edge), "");
        }
    }
}

TEST(Mutation, AMutantIsRefusedOrServesEveryQuery) {
    const Image original = load(fixture("every_part.json"));
    const std::string sound = to_json(original, {.compact = true});
    std::mt19937 random(2024);
    int accepted = 0;
    for (int round = 0; round < 10000; ++round) {
        std::string text = sound;
        for (int count = 0; count <= round % 2; ++count) mutate(text, random);
        if (const std::string fault = fault_in(text); fault != "none") {
            ASSERT_THAT(fault, StartsWith("$"));
            continue;
        }
        ++accepted;
        ASSERT_NO_FATAL_FAILURE(exercise(load(text), original)) << text;
    }
    EXPECT_GT(accepted, 200);
    EXPECT_LT(accepted, 5000);
}

}  // namespace
}  // namespace caspian::snapshot::testing
