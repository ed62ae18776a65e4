// Deep, long and mangled input.
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "engine/syntax/describe.hpp"
#include "engine/syntax/lint.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "tests/engine/syntax/printed_tree.hpp"

namespace caspian::syntax {
namespace {

std::string repeated(std::string_view piece, int times) {
    std::string text;
    for (int i = 0; i < times; ++i) text += piece;
    return text;
}

std::string errors_in(const std::string& text) {
    const Source source("test.casp", text);
    const Parsed parsed = parse(source);
    lint(source, parsed.tree);
    return listed(source, parsed.errors);
}

TEST(Limits, NestingStopsJustPastTheLimit) {
    const std::vector<std::pair<const char*, const char*>> wrappers{
        {"(", ")"},
        {"[", "]"},
        {"{a: ", "}"},
        {"&f(", ")"},
        {"&f ", ""},
        {"!", ""},
        {"not ", ""},
        {"$a = ", ""},
        {"2 ** ", ""},
        {"1 ? 2 : ", ""},
        {"\"#{", "}\""},
        {"1 + (", ")"},
        {"if 1\n", "\nend"},
        {"begin ", " end"},
        {"$a.m do\n", "\nend"},
        {"closure() ", " end"},
        {"", " | &f"},
        {"", " |& .m"},
        {"", "&.m"},
        {"yield ", ""},
        {"1 + puts do ", " end"},
        {"1 + if 1\n", "\nend"},
        {"1 + $a.m do ", " end + 1 == 2 && 3 || 4"},
        {"1 || $a.m(b: ", ")"},
        {"1 + &f do ", " end"},
        {"class field :a, default: ", " end"},
    };
    for (const auto& [open, close] : wrappers) {
        const auto nested = [&, open = open, close = close](int depth) {
            return errors_in(repeated(open, depth) + "$x" + repeated(close, depth));
        };
        // A class and the arguments of `field` are a level each.
        const int deepest = std::string_view(open).starts_with("class") ? 500 : max_nesting;
        EXPECT_EQ(nested(deepest), "") << open << close;
        for (const int depth : {deepest + 1, 20 * max_nesting}) {
            EXPECT_THAT(nested(depth), testing::MatchesRegex("[0-9:]+ this is nested more than "
                                                             "1000 levels deep[a-z ,:]+"))
                << open << close;
        }
    }
}

TEST(Limits, PipesAddToTheDepthOfTheirInput) {
    const std::string pipes = repeated(" | &f", 600);
    EXPECT_THAT(errors_in("(1" + pipes + ")" + pipes), testing::HasSubstr("1000 levels"));
    EXPECT_EQ(errors_in("[1" + pipes + ", 1" + pipes + "]"), "");
}

TEST(Limits, ChainsAreNotNesting) {
    for (const char* link : {" + 1", ".m", "[0]", " && 1", " || $a&.b", " * 2 - 1"}) {
        EXPECT_EQ(errors_in("$a" + repeated(link, 100'000)), "") << link;
    }
    EXPECT_EQ(errors_in("if 1\n" + repeated("elsif 2\n", 100'000) + "end"), "");
}

TEST(Limits, LongLiteralsAndScopes) {
    const Parsed literal = parse(Source("a", "[" + repeated("1,", 300'000) + "]"));
    EXPECT_EQ(literal.tree.file->body->statements[0].expression->as<Collection>().items.size(),
              300'000U);

    std::string declarations;
    std::string uses;
    std::string misspelt;
    for (int i = 0; i < 70'000; ++i) {
        declarations += "$v" + std::to_string(i) + " = 1\n";
        uses += "$v" + std::to_string(i) + "\n";
        misspelt += "$w" + std::to_string(i) + "\n";
    }
    const Source source("a", declarations + "closure()\n" + uses + "end\n" + misspelt);
    const Parsed parsed = parse(source);
    EXPECT_EQ(parsed.tree.functions.at(1)->captures.size(), 70'000U);
    EXPECT_EQ(lint(source, parsed.tree).size(), 70'000U);
}

/// What the compiler and snapshots rely on in any tree without errors.
void expect_sound(const Source& source, const Tree& tree) {
    std::set<std::pair<NodeKind, Offset>> anchors;
    std::size_t functions = 0;
    for (const Node* node : reachable_nodes(tree)) {
        ASSERT_TRUE(anchors.emplace(node->kind, node->anchor).second) << source.text();
        // A guard is anchored at its operator, but its text is just its operand's.
        ASSERT_TRUE(node->anchor <= node->end || node->kind == NodeKind::NullGuard)
            << source.text();
        ASSERT_TRUE(node->begin <= node->anchor && node->end <= source.text().size())
            << source.text();
        ASSERT_EQ(describe(source, *node).find('\n'), std::string::npos);
        functions += node->kind == NodeKind::Function ? 1 : 0;
    }
    ASSERT_EQ(functions, tree.functions.size()) << source.text();
    std::set<Offset> closes;
    for (const auto& body : tree.bodies) {
        ASSERT_TRUE(closes.insert(body->close).second) << source.text();
    }
}

std::string mutated(std::string text, std::mt19937& random) {
    const std::vector<std::string_view> pieces{
        "(",    ")",         "[",        "]",       "{",        "}",         "\"",
        "'",    "#{",        "\n",       " end ",   " do ",     " if ",      "|&",
        "&.",   "<<\"END\"", "\nEND\n",  "\\",      "$",        "$$",        "++",
        " = ",  ":",         ",",        "rx(/",    "“",        " class ",   " def ",
        "/*",   "%(",        " method ", " as ",    " begin ",  " while ",   " after ",
        "\\u{", ".",         "*",        " catch(", "%module.", " break 2 ", "# CAPTURED HERE\n"};
    for (auto edits = 1 + random() % 4; edits > 0; --edits) {
        const std::size_t at = random() % (text.size() + 1);
        const auto choice = random() % 16;
        if (choice == 0) {
            text.resize(at);
        } else if (choice < 6) {
            text.erase(at, 1 + random() % 12);
        } else {
            text.insert(at, pieces[random() % pieces.size()]);
        }
    }
    return text;
}

TEST(Mutation, EveryResultIsASoundTreeOrPlacedErrors) {
    std::mt19937 random(1);
    for (const Source& program : sample_programs()) {
        expect_sound(program, parse(program).tree);
        for (int round = 0; round < 200; ++round) {
            const Source source("a", decode_text(mutated(program.text(), random)).text);
            const Parsed parsed = parse(source);
            if (parsed.ok()) expect_sound(source, parsed.tree);
            for (const auto& found : {parsed.errors, lint(source, parsed.tree)}) {
                for (const Diagnostic& diagnostic : found) {
                    ASSERT_LE(diagnostic.at, source.text().size()) << source.text();
                    ASSERT_TRUE(decode_text(format(source, diagnostic)).ok()) << source.text();
                }
            }
        }
    }
}

}  // namespace
}  // namespace caspian::syntax
