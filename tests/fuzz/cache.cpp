// A cache entry, and the outline in one. The input is taken as each, since no edit would leave an
// entry's checksum right.
#include <utility>

#include "codebase/cache/reach.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "tests/fuzz/target.hpp"

namespace caspian::fuzz {

namespace {

/// An outline names the files that it imports. These stay in the scratch folder.
void confine_links(cache::Outline& outline) {
    for (cache::Part& part : outline.parts) {
        for (cache::Link& link : part.links) {
            link.path = std::string(1, static_cast<char>('a' + link.path.size() % 3)) + ".casp";
        }
    }
}

/// Follows a program whose files a.casp and b.casp both have this outline on record.
void follow_outline(const cache::Outline& outline, cache::Watched watched) {
    const std::filesystem::path& scratch = scratch_folder();
    const std::string text = "puts 1\n";
    static const bool is_written = [&] {
        for (const char* name : {"a.casp", "b.casp"}) write_file(scratch / name, text);
        return true;
    }();
    cache::Folder folder(scratch / "cache", {});
    folder.put(cache::Shelf::Files, cache::Hash::of(text), cache::write_outline(outline));
    cache::Outlines outlines(folder);
    require(is_written && cache::reach_of(scratch / "a.casp", watched, outlines) ==
                              cache::reach_of(scratch / "a.casp", watched, outlines),
            "a program has one reach");
}

void check_cache(std::string_view input) {
    if (const auto entry = cache::read_entry(input)) {
        require(cache::write_entry(*entry) == input, "an entry is written as it was read");
    }
    std::string wrapped = cache::write_entry({{}, {}, input});
    require(cache::read_entry(wrapped).value_or(cache::Entry{}).payload == input,
            "an entry keeps its payload");
    wrapped[input.size() * 31 % wrapped.size()] ^= 1;
    require(!cache::read_entry(wrapped), "a damaged entry is refused");

    std::optional<cache::Outline> outline = cache::read_outline(input);
    if (!outline) return;
    const std::string bytes = cache::write_outline(*outline);
    require(bytes.size() == input.size() && cache::read_outline(bytes),
            "an outline is written as it was read");
    confine_links(*outline);
    follow_outline(*outline, {input.size() % 2 == 0, input.size() % 3 == 0, input.size() % 5 == 0});
}

Inputs cache_seeds() {
    Inputs seeds;
    for (const char* folder : {"tests/language/modules", "tests/codebase", "examples"}) {
        for (std::string& program : files_in(folder, ".casp")) {
            const std::string text = syntax::decode_text(std::move(program)).text;
            seeds.push_back(cache::write_outline(cache::outline_of(text)));
        }
    }
    seeds.push_back(cache::write_entry({{}, {}, seeds.back()}));
    return seeds;
}

}  // namespace

const Target cache_target{"cache", check_cache, cache_seeds, nullptr};

}  // namespace caspian::fuzz
