#include "codebase/store/upkeep.hpp"

#include <map>
#include <set>
#include <unordered_set>

#include "codebase/identity/decode.hpp"
#include "codebase/identity/group.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/seal.hpp"

namespace caspian::store {

namespace {

class Verifier {
public:
    explicit Verifier(Codebase& codebase)
        : codebase_(codebase), database_(codebase.database()), drafter_(codebase.finder()) {}

    Verified run() {
        attempt([&] { check_tables(); });
        attempt([&] {
            for (Query tree = database_.query("SELECT digest, bytes FROM trees"); tree.next();) {
                attempt([&] { rehash_tree(tree.hash(0), tree.text(1)); });
            }
            check_definitions();
        });
        attempt([&] {
            for (const TextId& id : codebase_.all_texts()) attempt([&] { check_text(id); });
        });
        return std::move(result_);
    }

private:
    void report(const std::string& problem) {
        if (reported_.insert(problem).second) result_.problems.push_back(problem);
    }

    void attempt(const std::function<void()>& check) {
        try {
            check();
        } catch (const Error& error) {
            report(error.what());
        }
    }

    void check_tables() {
        for (Query row = database_.query("PRAGMA integrity_check"); row.next();) {
            if (row.bytes(0) != "ok") report("the file is damaged: " + row.text(0));
        }
        for (Query row =
                 database_.query("SELECT name FROM names WHERE id NOT IN (SELECT id FROM texts)");
             row.next();) {
            report("the name `" + row.text(0) + "` leads to nothing");
        }
        for (Query row = database_.query(
                 "SELECT hash FROM texts WHERE hash NOT IN (SELECT hash FROM definitions)");
             row.next();) {
            report(row.hash(0).short_text() + " has no tree");
        }
    }

    void rehash_tree(const Hash& digest, const std::string& bytes) {
        try {
            const identity::CanonicalGroup group =
                identity::decode(identity::canonical_bytes(bytes, 0));
            identity::Effects row = group.effects;
            for (const Hash& dependency : group.dependencies())
                row |= codebase_.effects(dependency);
            for (std::uint32_t place = 0; place < group.members.size(); ++place) {
                members_[{digest, place}] = {group.members[place].hash, row.text()};
            }
        } catch (const identity::BadEncoding& fault) {
            report("the tree " + digest.short_text() + " is damaged: " + fault.what());
        }
    }

    void check_definitions() {
        for (Query row = database_.query("SELECT hash, tree, place, effects FROM definitions");
             row.next();) {
            ++result_.definitions;
            attempt([&] {
                const Hash hash = row.hash(0);
                codebase_.first_text(hash);
                const auto member = members_.find({row.hash(1), row.number(2)});
                if (member == members_.end() || member->second.first != hash) {
                    report(hash.short_text() + " is not the hash of its stored tree");
                } else if (member->second.second != row.bytes(3)) {
                    report(hash.short_text() + " has the wrong effect row");
                }
            });
        }
    }

    void check_text(const TextId& id) {
        const Text& text = codebase_.text(id);
        std::set<TextId> linked;
        for (const Link& link : text.links) {
            codebase_.text(link.target);
            if (link.is_dependency() && link.target != id) linked.insert(link.target);
        }
        std::set<TextId> indexed;
        Query row = database_.query("SELECT dependency FROM dependencies WHERE dependent = ?", id);
        while (row.next()) indexed.insert(row.hash(0));
        if (indexed != linked) {
            report("`" + text.name + "` " + text.hash.short_text() + " has the wrong dependencies");
        }
        if (!sealed_kin_.insert(text.kin).second) return;
        std::vector<Text> group;
        for (const TextId& member : codebase_.kin_of(text)) group.push_back(codebase_.text(member));
        check_claims(group, seal(group, drafter_));
    }

    Codebase& codebase_;
    Database& database_;
    Drafter drafter_;
    /// By tree and place: the hash and the effect row.
    std::map<std::pair<Hash, std::int64_t>, std::pair<Hash, std::string>> members_;
    std::unordered_set<Hash> sealed_kin_;
    std::unordered_set<std::string> reported_;
    Verified result_;
};

}  // namespace

Collected collect_garbage(Codebase& codebase, std::int64_t since, bool is_dry_run) {
    Database& database = codebase.database();
    std::vector<TextId> roots;
    for (Query row = database.query(
             "SELECT id FROM names UNION SELECT id FROM texts WHERE touched > ?", since);
         row.next();) {
        roots.push_back(row.hash(0));
    }
    std::unordered_set<TextId> kept;
    std::unordered_set<Hash> counted;
    for (const TextId& id : codebase.closure(roots, true)) {
        kept.insert(id);
        if (!codebase.text(id).is_file()) counted.insert(codebase.text(id).hash);
    }
    Collected collected{{}, counted.size()};
    for (const TextId& id : codebase.all_texts()) {
        if (kept.contains(id)) continue;
        const Text& text = codebase.text(id);
        if (!text.is_file() && counted.insert(text.hash).second) {
            collected.removed.emplace_back(text.name, text.hash);
        }
        if (is_dry_run) continue;
        database.run("DELETE FROM texts WHERE id = ?", id);
        database.run("DELETE FROM dependencies WHERE dependent = ?", id);
    }
    if (is_dry_run) return collected;
    database.run("DELETE FROM definitions WHERE hash NOT IN (SELECT hash FROM texts)");
    database.run("DELETE FROM trees WHERE digest NOT IN (SELECT tree FROM definitions)");
    return collected;
}

Verified verify(Codebase& codebase) {
    return Verifier(codebase).run();
}

}  // namespace caspian::store
