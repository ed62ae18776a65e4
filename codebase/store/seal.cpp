#include "codebase/store/seal.hpp"

#include <algorithm>
#include <unordered_set>

#include "codebase/identity/group.hpp"
#include "codebase/store/errors.hpp"
#include "engine/support/components.hpp"

namespace caspian::store {

namespace {

using Places = std::unordered_map<TextId, std::size_t>;

Places places_of(const std::vector<Text>& texts) {
    Places places;
    for (const Text& text : texts) places.emplace(text.id, places.size());
    return places;
}

class Sealer {
public:
    Sealer(const std::vector<Text>& texts, Drafter& drafter)
        : drafter_(drafter), places_(places_of(texts)), sealed_{texts, {}} {
        for (const Text& text : texts) drafts_.push_back(drafter.draft(text));
    }

    Sealed run() && {
        support::Edges edges(drafts_.size());
        for (std::size_t at = 0; at < drafts_.size(); ++at) {
            for (const Draft::Hole& hole : drafts_[at].holes) {
                const auto place = places_.find(hole.target);
                if (place != places_.end()) edges[at].push_back(place->second);
            }
        }
        for (const support::Nodes& members : support::components(edges)) {
            hash_group(members);
            identify(members);
        }
        for (Text& text : sealed_.texts) {
            for (Link& link : text.links) link.target = target(link.target).id;
        }
        return std::move(sealed_);
    }

private:
    const Text& target(const TextId& id) const {
        const auto place = places_.find(id);
        return place != places_.end() ? sealed_.texts[place->second] : drafter_.find(id);
    }

    void hash_group(const support::Nodes& members) {
        std::unordered_map<TextId, std::uint32_t> positions;
        for (const std::size_t member : members) {
            positions.emplace(sealed_.texts[member].id, positions.size());
        }
        Sealed::Group& group = sealed_.groups.emplace_back();
        std::unordered_set<Hash> listed;
        std::vector<identity::GroupMember> trees;
        for (const std::size_t member : members) {
            const Draft& draft = drafts_[member];
            identity::GroupMember& tree = trees.emplace_back();
            std::size_t copied = 0;
            for (const auto& [offset, id] : draft.holes) {
                tree.tree.append(draft.bytes, copied, offset - copied);
                copied = offset;
                if (const auto position = positions.find(id); position != positions.end()) {
                    tree.tree += static_cast<char>(identity::Tag::Member);
                    tree.links.push_back(position->second);
                    continue;
                }
                const Hash& hash = target(id).hash;
                tree.tree += static_cast<char>(identity::Tag::Reference);
                tree.tree += hash.view();
                if (listed.insert(hash).second) group.dependencies.push_back(hash);
            }
            tree.tree.append(draft.bytes, copied);
            group.effects |= draft.effects;
        }
        identity::SealedGroup hashed = identity::seal_group(trees);
        group.bytes = std::move(hashed.bytes);
        for (std::size_t at = 0; at < members.size(); ++at) {
            sealed_.texts[members[at]].hash = hashed.hashes[at];
            group.members.push_back({hashed.hashes[at], hashed.places[at]});
        }
    }

    void identify(const support::Nodes& members) {
        std::vector<Hash> parts;
        for (const std::size_t member : members) {
            Text& text = sealed_.texts[member];
            text.is_idle = drafts_[member].is_idle;
            identity::Digest own;
            if (text.is_twin) own.add(text.origin);
            text.id = own.add(text.hash).add(text.name).add(drafts_[member].parameters).finish();
            parts.push_back(text.id);
        }
        std::ranges::sort(parts);
        identity::Digest whole;
        for (const Hash& part : parts) whole.add(part);
        const Hash kin = whole.finish();
        for (const std::size_t member : members) {
            Text& text = sealed_.texts[member];
            text.kin = kin;
            text.id = identity::Digest().add(kin).add(text.id).finish();
        }
    }

    Drafter& drafter_;
    Places places_;
    std::vector<Draft> drafts_;
    Sealed sealed_;
};

}  // namespace

Sealed seal(const std::vector<Text>& texts, Drafter& drafter) {
    return Sealer(texts, drafter).run();
}

Sealed seal(const std::vector<Text>& texts, const FindText& outside) {
    const Places places = places_of(texts);
    Drafter drafter([&](const TextId& id) -> const Text& {
        const auto place = places.find(id);
        return place != places.end() ? texts[place->second] : outside(id);
    });
    return seal(texts, drafter);
}

void check_claims(const std::vector<Text>& claimed, const Sealed& sealed) {
    for (std::size_t at = 0; at < claimed.size(); ++at) {
        const Text& claim = claimed[at];
        const Text& truth = sealed.texts[at];
        const std::string subject = "`" + claim.name + "` " + claim.hash.short_text();
        if (claim.hash != truth.hash) {
            throw Rejected(subject + " does not have that hash: its code hashes to " +
                           truth.hash.short_text());
        }
        if (claim.id != truth.id || claim.kin != truth.kin || claim.is_idle != truth.is_idle) {
            throw Rejected(subject + " does not have the names that its ID was made from");
        }
    }
}

}  // namespace caspian::store
