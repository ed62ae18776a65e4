// From one text to its canonical form, without reading the code that it links to.
//
// The text is parsed in a file of stubs, one for each link's target. Each reference that the
// encoder finds is then traced back from its stub to the target.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "codebase/identity/graph.hpp"
#include "codebase/store/text.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::store {

struct Draft {
    struct Hole {
        std::size_t offset = 0;
        TextId target;
    };
    /// The canonical tree, but for its references.
    std::string bytes;
    std::vector<Hole> holes;
    /// The names by which callers can pass arguments.
    Hash parameters;
    /// What it names itself.
    identity::Effects effects;
    bool is_idle = false;
};

class Drafter {
public:
    explicit Drafter(FindText find);

    const Text& find(const TextId& id) const { return find_(id); }
    /// Throws `Rejected` unless the text is just what its kind and links say.
    Draft draft(const Text& text);

private:
    struct StubFile {
        const Text* text = nullptr;
        syntax::Source source;
        syntax::Parsed parsed{};
        /// What each definition stands for, and the reverse for those that links use.
        std::unordered_map<std::string, TextId> targets{};
        std::unordered_map<TextId, std::string> names{};
        /// The texts that its links import by hash.
        std::unordered_map<std::string, TextId> aliases{};
        bool has_bound = false;
        Hash parameters{};
    };
    class Writer;

    StubFile& file_of(const Text& text);
    TextId target_of(const identity::Unit& unit) const;

    FindText find_;
    std::deque<StubFile> files_;
    std::unordered_map<TextId, StubFile*> by_text_;
    std::unordered_map<const syntax::Tree*, StubFile*> by_tree_;
    identity::Graph graph_;
};

}  // namespace caspian::store
