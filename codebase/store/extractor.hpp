// From hashed files to texts.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "codebase/identity/graph.hpp"
#include "codebase/store/codebase.hpp"

namespace caspian::store {

class Extractor {
public:
    Extractor(Codebase& codebase, identity::Graph& graph) : codebase_(codebase), graph_(graph) {}

    /// Says what a file is called, and that its first `prelude` bytes are not the user's: they
    /// define, by hash, the codebase's names that it uses.
    void describe(const syntax::Tree& tree, std::string origin, syntax::Offset prelude = 0);

    /// A link to the text of `unit`, or of what it imports. A new text has a provisional ID.
    Link link_to(Link::Form form, const identity::Definition& unit);
    /// The texts of all that was linked to and all that those reach, with the hashes that the
    /// files gave them. Throws `Rejected` for code that has no hash.
    std::vector<Text> finish();

private:
    struct Details {
        std::string origin;
        syntax::Offset prelude = 0;
        /// Where `$name` starts for a definition.
        std::unordered_set<syntax::Offset> definition_uses{};
        std::unordered_map<const identity::Unit*, identity::Range> extents{};
        /// Of the `exports` statement, with its comments.
        std::optional<identity::Range> exports{};
        /// By the start of each import with `expects:`, its path.
        std::unordered_map<syntax::Offset, identity::Range> paths{};
        bool is_surveyed = false;
    };
    struct Cut {
        identity::Range range;
        /// Without one, the range is only left out.
        std::optional<Link> link;
    };

    Details& details_of(const identity::FileUnits& file);
    static void find_extents(const identity::FileUnits& file, Details& details);
    Text extract(const identity::Unit& unit);
    std::vector<Cut> cuts_for_uses(const identity::Unit& unit);
    void cut_definitions(const identity::FileUnits& file, std::vector<Cut>& cuts);

    Codebase& codebase_;
    identity::Graph& graph_;
    std::unordered_map<const syntax::Tree*, Details> details_;
    std::unordered_map<const identity::Unit*, TextId> ids_;
    std::deque<const identity::Unit*> waiting_;
};

/// `path` as the codebase records it.
std::string origin_of(const Codebase& codebase, const std::string& path);

}  // namespace caspian::store
