// Hashes texts from their source. Adding, updating, pulling and verifying all go through here, so
// the code that runs under a hash is always code that has that hash.
#pragma once

#include <string>
#include <vector>

#include "codebase/store/drafter.hpp"

namespace caspian::store {

struct Sealed {
    struct Member {
        Hash hash;
        std::uint32_t place = 0;
    };
    struct Group {
        /// As `identity::SealedGroup` has them.
        std::string bytes;
        std::vector<Member> members;
        /// What it names itself, and the hashes outside it that it refers to.
        identity::Effects effects;
        std::vector<Hash> dependencies;
    };

    /// In the order given, with their true hashes and IDs, and with links that follow suit.
    std::vector<Text> texts;
    /// Each after those that it depends on.
    std::vector<Group> groups;
};

/// The IDs of `texts` need only tell them apart. Links to other IDs lead to what `outside` finds,
/// whose hashes are trusted. Throws `Rejected`.
Sealed seal(const std::vector<Text>& texts, const FindText& outside);
/// The same, with a drafter that finds `texts` too.
Sealed seal(const std::vector<Text>& texts, Drafter& drafter);

/// Throws `Rejected` unless sealing left each text as it claimed to be.
void check_claims(const std::vector<Text>& claimed, const Sealed& sealed);

}  // namespace caspian::store
