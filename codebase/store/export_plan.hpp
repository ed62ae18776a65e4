// Which texts an export holds, and which of them it can only import by hash.
#pragma once

#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

class ExportPlan {
public:
    /// `program` may be null.
    ExportPlan(Codebase& codebase, const std::vector<TextId>& roots, const Text* program);

    /// Each after those that it needs, but for recursion. The program is not among them.
    const std::vector<const Text*>& texts() const { return texts_; }
    bool holds(const TextId& id) const { return held_.contains(id); }
    bool is_by_hash(const Text& text);
    /// Whether the program needs it, or it was only asked for.
    bool serves_program(const TextId& id) const { return for_program_.contains(id); }
    /// Whether loading a module does more than make definitions.
    bool has_work(const Text& module);

private:
    void gather(const std::vector<TextId>& roots);
    bool stays_apart(const Text& member) const;
    bool share_classes();
    void order();

    Codebase& codebase_;
    const Text* program_;
    std::vector<const Text*> texts_;
    std::unordered_set<TextId> held_;
    std::unordered_set<TextId> for_program_;
    /// What the file will take from the codebase when it runs.
    std::vector<TextId> imported_;
    /// By kin.
    std::unordered_map<Hash, bool> by_hash_;
};

}  // namespace caspian::store
