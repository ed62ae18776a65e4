// Joins texts into one file, in which every link is spelt with a name that nothing hides.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "codebase/store/text.hpp"

namespace caspian::store {

/// Source is first written with stand-ins for names. Parsing that shows which variables and unknown
/// names the real ones must keep clear of.
class Linker {
public:
    /// The first wish for a text counts, and earlier wishes win a name.
    void wish(const Text& text, const std::string& name);
    /// For a text that has been wished a name.
    std::string stand_in(const TextId& id) const;
    /// `$name = %('reference')`.
    std::string alias(const TextId& id, const std::string& reference);

    /// Throws `Rejected` if `source` does not parse.
    std::string finish(std::string source);
    /// After `finish`.
    const std::string& name_of(const TextId& id) const { return wishes_[places_.at(id)].name; }

private:
    struct Wish {
        std::string name;
        Hash hash;
    };
    class Pass;

    std::vector<Wish> wishes_;
    std::unordered_map<TextId, std::size_t> places_;
    /// Each holds a text's ID, which the source that goes into that ID cannot hold.
    std::unordered_map<std::string, std::size_t> stand_ins_;
};

}  // namespace caspian::store
