// What `caspian hash` does not show; tests/cli/test_hash.py has the rest.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "codebase/identity/difference.hpp"
#include "codebase/identity/group.hpp"
#include "codebase/identity/hasher.hpp"
#include "tests/codebase/identity/project.hpp"
#include "tests/codebase/identity/random_edits.hpp"
#include "tests/support/random_program.hpp"

namespace caspian::identity {
namespace {

using Texts = std::vector<std::string>;

std::string changes_between(const std::string& before, const std::string& after) {
    Project old_project(before);
    Project new_project(after);
    const auto names_of = [](Project& project) {
        const auto name = [&project](const Hash& hash) {
            for (const Definition* known : project.all().definitions) {
                if (known->hash == hash) return known->name;
            }
            return std::string();
        };
        return Names{name, project["f"].parameters};
    };
    return format_changes(difference(decode(old_project["f"].canonical_bytes()).tree(),
                                     decode(new_project["f"].canonical_bytes()).tree(),
                                     names_of(old_project), names_of(new_project)));
}

std::string refusal_of(const std::string& bytes) {
    try {
        decode(bytes);
    } catch (const BadEncoding& failure) {
        const std::string message = failure.what();
        return message.substr(message.find(": ") + 2);
    }
    return "accepted";
}

TEST(Hash, IsBlake3InBase32) {
    // The official vector for the empty input is af1349b9…e41f3262.
    const Hash empty = Hash::of("");
    const std::string text = "#v4jutopv7gq2nicajxvdnxgjjgn4wjojvxarfn6mtkj4vza7gjra";
    EXPECT_EQ(empty.text(), text);
    EXPECT_EQ(empty.short_text(), "#v4jutopv7g");
    EXPECT_EQ(Hash::parse(text), empty);
    EXPECT_EQ(Hash::from_bytes(empty.view()), empty);
    EXPECT_FALSE(Hash::parse("#v4jutopv7g"));
    for (std::size_t digits = 1; digits <= Hash::full_digits; ++digits) {
        std::string prefix = empty.short_text(digits);
        EXPECT_TRUE(HashPrefix::parse(prefix).value_or(HashPrefix{}).matches(empty));
        prefix.back() = prefix.back() == 'q' ? 'a' : 'q';
        EXPECT_FALSE(HashPrefix::parse(prefix).value_or(HashPrefix{}).matches(empty));
    }
    EXPECT_EQ(HashPrefix::parse("V4JU").value_or(HashPrefix{}).text(), "#v4ju");
    for (const std::string& bad : Texts{"", "#", "#v1", text + "a", text.substr(0, 52) + "b"}) {
        EXPECT_FALSE(HashPrefix::parse(bad)) << bad;
    }
}

TEST(Definition, KnowsItsTextAndUses) {
    Project project(
        "#!/usr/bin/env caspian\n# One.\n# Two.\nfunction &g($a, *$b) &g end\n# Apart.\n\n"
        "$lib = %('./lib.casp')\n"
        "function &f() $g += 1 end; function &u()\n"
        "\t&g(\"$g\", %module.g, $$g.freeze, 1 | ($lib).h(2), $lib.k.new, $lib)\nend\n",
        {{"lib.casp", "function &h() end\n$k = class end\n"}});
    const Definition& g = project["g"];
    EXPECT_EQ(project.text({g.comments_begin, g.range.end}),
              "# One.\n# Two.\nfunction &g($a, *$b) &g end");
    EXPECT_EQ(project.text(g.name_range), "g");
    EXPECT_EQ(g.parameters, (Texts{"a", "b"}));
    EXPECT_TRUE(g.dependencies.empty());
    EXPECT_EQ(project["lib"].comments_begin, project["lib"].range.begin);

    Texts uses;
    for (const Use& use : project["u"].uses) {
        uses.push_back(project.text(use.range) + " " + project.text(use.name) + " " +
                       use.target->file.source->path());
    }
    EXPECT_EQ(uses,
              (Texts{"&g g main.casp", "$g g main.casp", "%module.g g main.casp", "$$g g main.casp",
                     "($lib).h h lib.casp", "$lib.k k lib.casp", "$lib lib lib.casp"}));
    std::vector<Hash> direct;
    for (const Definition* other : project["u"].dependencies) direct.push_back(hash_of(*other));
    EXPECT_EQ(direct.size(), 4U);
    EXPECT_EQ(decode(project["u"].canonical_bytes()).tree().dependencies(), direct);
}

TEST(Definition, ShallowHashesIgnoreDependencies) {
    Project first("function &f($a) &g($a) end function &g() 1 end");
    Project edited("function &f($b) &g $b end function &g() 2 end");
    Project renamed("function &f($a) &h($a) end function &h() 1 end");
    EXPECT_NE(first["f"].hash, edited["f"].hash);
    EXPECT_EQ(first["f"].shallow, edited["f"].shallow);
    EXPECT_NE(first["g"].shallow, edited["g"].shallow);
    EXPECT_EQ(first["f"].shape, renamed["f"].shape);
    EXPECT_NE(first["f"].shallow, renamed["f"].shallow);
}

TEST(TopLevel, DependsOnWhatItReaches) {
    const auto top = [](const std::string& lib) {
        Project project("$lib = %('./lib.casp')\n$lib.f\n", {{"lib.casp", lib}});
        return std::pair(hash_of(project.top()), project.top().effects.text());
    };
    const std::string f = "function &f() 1 end\n";
    const auto plain = top(f);
    EXPECT_EQ(plain.second, "");
    EXPECT_EQ(top(f + "function &g() %now end $a = class end $b = class inherits $a end"), plain);
    EXPECT_NE(top("function &f() 2 end").first, plain.first);
    EXPECT_EQ(top(f + "%env['A']").second, "env");
    EXPECT_EQ(top(f + "$c = class inherits %fs.read('a') end").second, "fs");
    EXPECT_NE(top(f + "$a = [] $c = class on_close do $a end end").first, top(f + "$a = []").first);
}

TEST(Fingerprint, HasWhatARunCanObserve) {
    const auto of = [](const std::string& text) {
        Project project(text);
        return std::pair(hash_of(project.top()), project.top().fingerprint);
    };
    const std::string classes = "$a = class end $b = class end ";
    const std::vector<std::pair<std::string, std::string>> observable{
        {"function &f($a) end &f(a: 1)", "function &f($b) end &f(a: 1)"},
        {"function &f() &g end function &g() end &f", "function &f() &g end &f; function &g() end"},
        {classes + "$a == $a", classes + "$a == $b"},
        {"$a = [] $a[ 0].x", "$a = [] $a[0 ].x"},
    };
    for (const auto& [one, other] : observable) {
        EXPECT_EQ(of(one).first, of(other).first) << one;
        EXPECT_NE(of(one).second.names, of(other).second.names) << one;
    }
    const Fingerprint plain = of("function &f()\n\t1\nend\n&f").second;
    const Fingerprint moved = of("function &f()\n\t# Why.\n\t1\nend\n&f").second;
    EXPECT_EQ(moved.names, plain.names);
    EXPECT_NE(moved.positions, plain.positions);
    EXPECT_EQ(of("function &f() # Why.\n\t1\nend\n&f").second, plain);
}

TEST(Imports, AskTheStoreAboutHashes) {
    Project local("function &g() puts 1 end function &f() &g end");
    const Hash g = hash_of(local["g"]);
    const std::string main = "$lib = %('./lib.casp') function &f() $lib.g end";
    const Project::Files lib{{"lib.casp", "$g = %('" + g.short_text() + "')"}};
    Project stored(main, lib, [&](const HashPrefix& prefix) {
        if (!prefix.matches(g)) throw Unavailable{"no such hash"};
        return Stored{g, true, Effect::Stdout, {}};
    });
    EXPECT_EQ(stored["f"].hash, local["f"].hash);
    EXPECT_EQ(stored["f"].effects.text(), "stdout");
    Project alone(main, lib);
    EXPECT_FALSE(alone["f"].hash);
    EXPECT_TRUE(alone["f"].problem.starts_with("lib.casp:1:6: cannot import " + g.short_text()));
}

TEST(Difference, ShowsChangedLines) {
    EXPECT_EQ(changes_between("function &f($a) $a += 1 end", "function &f($b) $b = $b + 1 end"),
              "");
    EXPECT_EQ(changes_between("function &f($a) $x = 1; puts $x + $a; $a.y; $x end",
                              "function &f($a, $by = 2) $x = 1; $y = 2; puts $x - $a; $x end"),
              "parameter 2\n  + $by: {default: 2}\n"
              "statement 2\n  + $v2 = 2\n"
              "statement 3\n  - puts($v1 + $a)\n  + puts($v1 - $a)\n"
              "statement 3\n  - $a.y\n");
    EXPECT_EQ(changes_between("function &f($a, $b) $a end", "function &f($a, $b) $b end"),
              "statement 1\n  - $a\n  + $b\n");
    EXPECT_EQ(
        changes_between("$f = class field :n; method a() if @n; @n++ end end method b() end end",
                        "$f = class field :n, get: true; method a() if @n; @n-- end end "
                        "method c() 'x' end end"),
        "field n\n  - field :n\n  + field :n, get: true\n"
        "method a > statement 1 > branch 1 > statement 1\n  - @n = @n + 1\n  + @n = @n - 1\n"
        "method b\n  - method b() end\n"
        "method c\n  + method c() 'x' end\n");
    const std::string f = "function &f() &g; &f; &g end function &g() ";
    EXPECT_EQ(changes_between(f + "1 end", f + "2 end"),
              "statement 1: a dependency\n  - g " +
                  hash_of(Project(f + "1 end")["g"]).short_text() + "\n  + g " +
                  hash_of(Project(f + "2 end")["g"]).short_text() + "\n");
}

TEST(Difference, FindsAChangeDeepInALongChain) {
    std::string chain;
    for (int link = 0; link < 20'000; ++link) chain += ".a";
    EXPECT_EQ(
        changes_between("function &f() [1]" + chain + " end", "function &f() [2]" + chain + " end"),
        "statement 1 > item 1\n  - 1\n  + 2\n");
}

TEST(Decode, NamesWhatIsWrong) {
    const auto alone = [](const std::string& tree) {
        return canonical_bytes(seal_group({{tree, {}}}).bytes, 0);
    };
    using namespace std::string_literals;
    EXPECT_EQ(refusal_of(alone("\x01")), "accepted");
    EXPECT_EQ(refusal_of(alone("\x01") + "x"), "more follows its end");
    EXPECT_EQ(refusal_of(alone("\x0e")), "there is no tag 14");
    EXPECT_EQ(refusal_of(alone("\x10\x00"s)), "a local is not in scope");
    EXPECT_EQ(refusal_of(alone("\x06\x80\x00"s)), "a number is padded");
    EXPECT_EQ(refusal_of(alone("\x06\x01\xff")), "a text is not UTF-8");
    EXPECT_EQ(refusal_of(alone("\x41\x01\x01")), "`if` cannot have 1 parts");
    // Of two members that nothing tells apart, both have place 0.
    EXPECT_EQ(refusal_of(canonical_bytes(seal_group({{"\x15", {1}}, {"\x15", {0}}}).bytes, 1)),
              "the members are not in canonical order");
}

TEST(Decode, ThePinnedSampleUsesEveryTag) {
    ParsedFiles files;
    Hasher hasher(files.imports());
    const File sample = files.load(CASPIAN_SOURCE_DIR "/tests/codebase/identity/format1.casp");
    std::set<Tag> used;
    for (const Definition* definition : reachable_from(hasher.module(sample))) {
        if (definition->kind == Kind::Alias) continue;
        const CanonicalGroup group = decode(definition->canonical_bytes());
        EXPECT_EQ(group.tree().hash, definition->hash);
        for (const CanonicalTree::Node& node : group.tree().nodes) used.insert(node.tag);
    }
    for (int byte = 0; byte < 256; ++byte) {
        const auto tag = static_cast<Tag>(byte);
        EXPECT_EQ(used.contains(tag), !layout_of(tag).name.empty()) << byte;
    }
}

TEST(Decode, SurvivesDamage) {
    Project project(
        "function &f($a, *$b) if $a as $k; &g(\"x$a\", y: 1.5) elsif !$b; $b.each do ($c) "
        "next end end end function &g($a = rx(/a/i)) catch(1) while $a; $a&.b ||= &f end end end");
    const std::string bytes = project["f"].canonical_bytes();
    const CanonicalTree sound = decode(bytes).tree();
    std::mt19937 random(1);
    int accepted = 0;
    for (std::size_t size = 0; size < bytes.size(); ++size) {
        EXPECT_EQ(refusal_of(bytes.substr(0, size)), "it ends too soon");
        for (int round = 0; round < 20; ++round) {
            std::string damaged = bytes;
            damaged[size] = static_cast<char>(random() % 120);
            if (damaged == bytes || refusal_of(damaged) != "accepted") continue;
            const CanonicalTree tree = decode(damaged).tree();
            EXPECT_EQ(tree.hash, Hash::of(damaged));
            EXPECT_FALSE(difference(sound, tree).empty());
            ++accepted;
        }
    }
    EXPECT_GT(accepted, 100);
}

/// The rule of docs/hashes.md, followed to the letter.
std::vector<Hash> plainly_sealed(const std::vector<GroupMember>& members) {
    std::map<std::string, std::map<std::uint32_t, std::uint32_t>> places;
    const auto count = [&](const GroupMember& member) {
        return std::ranges::count(members, member.tree, &GroupMember::tree);
    };
    for (std::uint32_t start = 0; start < members.size(); ++start) {
        if (count(members[start]) != count(std::ranges::min(members, {}, count))) continue;
        std::vector<std::uint32_t> order{start};
        std::string bytes = "\x01";
        append_fixed(bytes, members.size(), 4);
        for (std::size_t next = 0; next < order.size();) {
            const GroupMember& member = members[order[next++]];
            append_fixed(bytes, member.tree.size(), 4);
            bytes += member.tree;
            for (const std::uint32_t link : member.links) {
                if (std::ranges::count(order, link) == 0) order.push_back(link);
                append_fixed(bytes, std::ranges::find(order, link) - order.begin(), 4);
            }
        }
        for (std::uint32_t at = 0; at < order.size(); ++at) {
            std::uint32_t& place = places[bytes].try_emplace(order[at], at).first->second;
            place = std::min(place, at);
        }
    }
    std::vector<Hash> hashes;
    for (const auto& [member, place] : places.begin()->second) {
        hashes.push_back(Hash::of(canonical_bytes(places.begin()->first, place)));
    }
    return hashes;
}

TEST(Groups, ShortcutsAgreeWithTryingEveryStart) {
    std::mt19937 random(2);
    for (int round = 0; round < 600; ++round) {
        // A pattern repeated around a ring is symmetric, unless one link is then moved.
        const std::uint32_t period = 1 + random() % 3;
        const std::uint32_t size = period * (1 + random() % 6);
        std::vector<GroupMember> members(size);
        for (std::uint32_t first = 0; first < period; ++first) {
            const char* tree = random() % 3 == 0 ? "b" : "aa";
            const std::uint32_t jump = random() % size;
            for (std::uint32_t at = first; at < size; at += period) {
                members[at] = {tree, {(at + jump) % size, (at + 1) % size}};
            }
        }
        if (round % 3 == 0) members[random() % size].links[0] = 0;
        ASSERT_EQ(seal_group(members).hashes, plainly_sealed(members)) << round;
    }
}

std::vector<Hash> all_hashes(Project& project) {
    std::vector<Hash> hashes{hash_of(project.top())};
    for (const Definition* definition : project.all().definitions) {
        hashes.push_back(hash_of(*definition));
        hashes.push_back(definition->shape);
    }
    return hashes;
}

TEST(RandomEdits, CosmeticOnesChangeNoHash) {
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        Project original(tests::random_program(seed));
        const std::string text = tests::respelled(original.file(), seed);
        ASSERT_NE(text, original.file().source->text());
        Project edited(text);
        ASSERT_EQ(all_hashes(original), all_hashes(edited))
            << "seed " << seed << "\n"
            << format_changes(difference(decode(original.top().canonical_bytes()).tree(),
                                         decode(edited.top().canonical_bytes()).tree()));
    }
}

TEST(RandomEdits, MeaningfulOnesAlwaysDo) {
    for (std::uint64_t seed = 0; seed < 15; ++seed) {
        Project original(tests::random_program(seed));
        for (std::uint64_t round = 0; round < 12; ++round) {
            const tests::Edit edit = tests::meaningful_edit(original.file(), seed * 100 + round);
            Project edited(edit.applied_to(original.file().source->text()));
            const Definition* before = &original.top();
            for (const Definition* other : original.all().definitions) {
                if (other->range.begin < edit.begin && edit.end < other->range.end) before = other;
            }
            const Definition& after = before->name.empty() ? edited.top() : edited[before->name];
            ASSERT_NE(before->hash, after.hash)
                << original.text({edit.begin, edit.end}) << " to " << edit.text;
            ASSERT_NE(before->shallow, after.shallow) << edit.text;
            const CanonicalGroup group = decode(after.canonical_bytes());
            ASSERT_EQ(group.tree().hash, after.hash);
            ASSERT_TRUE(group.effects.without(after.effects).empty());
            ASSERT_FALSE(
                difference(decode(before->canonical_bytes()).tree(), group.tree()).empty());
        }
    }
}

}  // namespace
}  // namespace caspian::identity
