// Stored definitions. An input is tried as a tree's canonical bytes, as a remote's index, and as
// what a pull brings: the texts of definitions, with a form feed and a line feed after each.
#include "codebase/identity/difference.hpp"
#include "codebase/store/changes.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/export.hpp"
#include "codebase/store/remote_index.hpp"
#include "codebase/store/seal.hpp"
#include "codebase/store/stored_file.hpp"
#include "codebase/store/upkeep.hpp"
#include "codebase/store/view.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "tests/fuzz/target.hpp"

namespace caspian::fuzz {

namespace {

constexpr std::string_view text_end = "\f\n";

struct RollBack {};

/// Nothing that `work` stores stays.
void in_empty_codebase(const std::function<void(store::Codebase&)>& work) {
    static store::Codebase codebase(scratch_folder());
    try {
        codebase.write([&] {
            work(codebase);
            throw RollBack();
        });
    } catch (const RollBack&) {
        return;
    }
}

void check_tree(std::string_view input) {
    try {
        const identity::CanonicalGroup group = identity::decode(input);
        group.dependencies();
        require(identity::difference(group.tree(), group.tree()).empty(), "a tree equals itself");
        static const identity::CanonicalGroup earliest = group;
        identity::format_changes(identity::difference(earliest.tree(), group.tree()));
        identity::format_changes(identity::difference(group.tree(), group.members.back()));
    } catch (const identity::BadEncoding&) {
        return;
    }
}

/// With its checksum mended, which no edit would leave right.
void check_index(std::string_view input) {
    const std::string_view body = input.substr(0, input.rfind("\nend ") + 1);
    store::RemoteIndex index;
    try {
        index = store::read_index(std::string(body) + "end " + store::Hash::of(body).text() + "\n");
    } catch (const store::Rejected&) {
        return;
    }
    const std::string bytes = store::write_index(index);
    require(store::write_index(store::read_index(bytes)) == bytes, "an index is kept as it is");
}

std::vector<store::Text> texts_in(std::string_view input) {
    std::vector<store::Text> texts;
    for (std::size_t end = 0; (end = input.find(text_end)) != std::string_view::npos;) {
        texts.push_back(store::read_text(input.substr(0, end)));
        input.remove_prefix(end + text_end.size());
    }
    return texts;
}

std::string bytes_of(const std::vector<store::Text>& texts) {
    std::string bytes;
    for (const store::Text& text : texts) bytes.append(store::write_text(text)).append(text_end);
    return bytes;
}

/// Sealing gives them their true hashes, as whoever serves a hostile remote could.
void check_texts(std::string_view input) {
    store::Sealed sealed;
    try {
        sealed = store::seal(texts_in(input), [](const store::TextId&) -> const store::Text& {
            throw store::Error("no such text");
        });
    } catch (const store::Error&) {
        return;
    }
    if (sealed.texts.empty()) return;
    in_empty_codebase([&](store::Codebase& codebase) {
        try {
            codebase.put(sealed);
            const store::Text& text =
                codebase.text(sealed.texts[input.size() % sealed.texts.size()].id);
            store::view_source(codebase, text);
            store::stored_file(codebase, codebase.reference_to(text));
            store::export_source(codebase, {text.hash.text()});
        } catch (const store::Error&) {
            return;
        }
    });
}

void check_stored(std::string_view input) {
    check_tree(input);
    check_index(input);
    check_texts(input);
}

void add_stored_seeds(store::Codebase& codebase, const std::string& program, Inputs& seeds) {
    store::add_files(codebase, {{scratch_folder() / "seed.casp", program}}, false);
    std::vector<store::Text> texts;
    store::RemoteIndex index;
    for (const store::TextId& id : codebase.all_texts()) {
        const store::Text& text = texts.emplace_back(codebase.text(id));
        index.entries.push_back({text.hash, id, id, 1});
        index.names[text.name] = {text.name, id};
        index.former.emplace(text.name, id);
    }
    seeds.push_back(bytes_of(texts));
    seeds.push_back(codebase.canonical_bytes(texts.front().hash));
    if (texts.size() > 5) seeds.push_back(store::write_index(index));
}

/// Where a seed from that folder of the checkout finds what it imports.
void lay_out_libraries(const std::string& folder) {
    namespace fs = std::filesystem;
    const fs::path libraries = fs::path(CASPIAN_SOURCE_DIR) / folder / "lib";
    if (!fs::exists(libraries)) return;
    fs::remove_all(scratch_folder() / "lib");
    fs::copy(libraries, scratch_folder() / "lib", fs::copy_options::recursive);
}

Inputs stored_seeds() {
    Inputs seeds;
    for (const char* topic : {"functions", "classes", "modules", "interfaces"}) {
        const std::string folder = std::string("tests/language/") + topic;
        lay_out_libraries(folder);
        for (const std::string& program : files_in(folder, ".casp")) {
            try {
                in_empty_codebase([&](store::Codebase& codebase) {
                    add_stored_seeds(codebase, syntax::decode_text(program).text, seeds);
                });
            } catch (const store::Error&) {
                continue;  // a test of a syntax error or a failed import
            }
        }
    }
    return seeds;
}

/// Changes the source or a link of one text, and keeps the lengths and offsets right.
std::string edit_stored(const std::string& input, const Inputs& /*seeds*/, Random& random) {
    static const Inputs programs = files_in("tests/language", ".casp");
    std::vector<store::Text> texts;
    try {
        texts = texts_in(input);
    } catch (const store::Rejected&) {
        return {};
    }
    if (texts.empty()) return {};
    store::Text& text = texts[random() % texts.size()];
    if (text.links.empty() || random() % 2 == 0) {
        const std::string old =
            std::exchange(text.source, edit_text(text.source, programs, random));
        const auto same =
            std::mismatch(old.begin(), old.end(), text.source.begin(), text.source.end());
        for (store::Link& link : text.links) {
            if (link.at > same.first - old.begin()) link.at += text.source.size() - old.size();
        }
        return bytes_of(texts);
    }
    const auto link = text.links.begin() + random() % text.links.size();
    switch (random() % 6) {
        case 0: link->form = static_cast<store::Link::Form>(1 + random() % 14); break;
        case 1: text.links.insert(link, store::Link(*link)); break;
        case 2: text.links.erase(link); break;
        case 3: link->is_pinned = !link->is_pinned; break;
        default: link->target = texts[random() % texts.size()].id;
    }
    return bytes_of(texts);
}

}  // namespace

const Target stored_target{"stored", check_stored, stored_seeds, edit_stored};

}  // namespace caspian::fuzz
