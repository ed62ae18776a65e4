// Opening a codebase, and reading and writing its texts.
#include "codebase/store/codebase.hpp"

#include <ctime>
#include <filesystem>
#include <unordered_set>

#include "codebase/identity/group.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/schema.hpp"
#include "codebase/store/seal.hpp"

namespace caspian::store {

namespace {

namespace fs = std::filesystem;

std::string make_database_folder(const std::string& root) {
    const fs::path path = database_path(root);
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    if (error) throw Error("cannot make " + path.parent_path().string() + ": " + error.message());
    return path;
}

std::vector<Hash> hashes_in(Query rows) {
    std::vector<Hash> hashes;
    while (rows.next()) hashes.push_back(rows.hash(0));
    return hashes;
}

[[noreturn]] void report_damage(const std::string& what) {
    throw Rejected("the codebase is damaged: " + what);
}

[[noreturn]] void report_collision(const Hash& hash) {
    throw Rejected("HASH COLLISION: " + hash.text() +
                   " is already stored with a different tree, so nothing was changed. Run "
                   "`caspian code verify`: if it passes, two trees share one BLAKE3 hash");
}

}  // namespace

std::string database_path(const std::string& root) {
    return fs::path(root) / ".caspian" / "codebase.db";
}

std::optional<std::string> find_root(const std::string& folder) {
    std::error_code error;
    for (fs::path at = fs::canonical(folder, error); !at.empty(); at = at.parent_path()) {
        if (fs::exists(database_path(at), error)) return at;
        if (at == at.parent_path()) break;
    }
    return std::nullopt;
}

std::int64_t seconds_now() {
    return std::time(nullptr);
}

Codebase::Codebase(std::string root)
    : root_(std::move(root)), database_(make_database_folder(root_)), backup_(migrate(database_)) {}

void Codebase::read(const std::function<void()>& work) {
    texts_.clear();
    database_.read(work);
}

void Codebase::write(const std::function<void()>& work) {
    texts_.clear();
    // With the default, a large change spills to disk page by page.
    database_.run("PRAGMA cache_size = -65536");
    database_.write(work);
}

bool Codebase::has(const TextId& id) {
    return database_.number("SELECT 1 FROM texts WHERE id = ?", id) != 0;
}

const Text& Codebase::text(const TextId& id) {
    if (const auto known = texts_.find(id); known != texts_.end()) return known->second;
    Query row = database_.query("SELECT hash, kin, digest, body FROM texts WHERE id = ?", id);
    if (!row.next()) report_damage("the text " + id.short_text() + " is missing");
    if (Hash::of(row.bytes(3)) != row.hash(2)) {
        report_damage("the text of " + row.hash(0).short_text() + " fails its checksum");
    }
    Text text = read_text(row.bytes(3));
    if (text.id != id || text.hash != row.hash(0) || text.kin != row.hash(1)) {
        report_damage("`" + text.name + "` is filed under another hash");
    }
    return texts_.emplace(id, std::move(text)).first->second;
}

std::vector<TextId> Codebase::all_texts() {
    return hashes_in(database_.query("SELECT id FROM texts ORDER BY position"));
}

std::vector<TextId> Codebase::kin_of(const Text& text) {
    return hashes_in(
        database_.query("SELECT id FROM texts WHERE kin = ? ORDER BY position", text.kin));
}

TextId Codebase::first_text(const Hash& hash) {
    Query row = database_.query("SELECT id FROM texts WHERE hash = ? ORDER BY position", hash);
    if (!row.next()) report_damage(hash.short_text() + " has no text");
    return row.hash(0);
}

std::string Codebase::reference_to(const Text& text) {
    return (first_text(text.hash) == text.id ? text.hash : text.id).text();
}

std::vector<TextId> Codebase::closure(const std::vector<TextId>& roots, bool firsts) {
    std::vector<TextId> reached;
    std::unordered_set<TextId> seen;
    const auto reach = [&](const TextId& id) {
        if (seen.insert(id).second) reached.push_back(id);
    };
    for (const TextId& root : roots) reach(root);
    for (std::size_t next = 0; next < reached.size();) {
        const Text& from = text(reached[next++]);
        for (const Link& link : from.links) reach(link.target);
        if (firsts) reach(first_text(from.hash));
    }
    return reached;
}

std::vector<TextId> Codebase::dependents(const Hash& hash) {
    return hashes_in(database_.query(
        "SELECT DISTINCT dependent FROM texts JOIN dependencies ON dependency = id WHERE hash = ?",
        hash));
}

const Text* Codebase::program_of(const Text& module) {
    if (!module.exports()) return nullptr;
    const Text& top_level = text(*module.home());
    return top_level.is_idle ? nullptr : &top_level;
}

std::vector<Hash> Codebase::hashes_with(const identity::HashPrefix& prefix) {
    return hashes_in(database_.query("SELECT hash FROM definitions WHERE hash BETWEEN ? AND ?",
                                     prefix.lowest, prefix.highest));
}

std::string Codebase::canonical_bytes(const Hash& hash) {
    Query row = database_.query(
        "SELECT bytes, place FROM definitions JOIN trees ON digest = tree WHERE hash = ?", hash);
    if (!row.next()) report_damage(hash.short_text() + " has no tree");
    return identity::canonical_bytes(row.text(0), static_cast<std::uint32_t>(row.number(1)));
}

identity::Effects Codebase::effects(const Hash& hash) {
    Query row = database_.query("SELECT effects FROM definitions WHERE hash = ?", hash);
    const auto effects = row.next() ? identity::Effects::parse(row.bytes(0)) : std::nullopt;
    if (!effects) report_damage(hash.short_text() + " has no effect row");
    return *effects;
}

void Codebase::put(const Sealed& sealed) {
    for (const Sealed::Group& group : sealed.groups) {
        const Hash digest = Hash::of(group.bytes);
        database_.run("INSERT OR IGNORE INTO trees VALUES(?, ?)", digest, Blob{group.bytes});
        if (database_.number("SELECT bytes = ? FROM trees WHERE digest = ?", Blob{group.bytes},
                             digest) == 0) {
            report_collision(group.members.front().hash);
        }
        identity::Effects row = group.effects;
        for (const Hash& dependency : group.dependencies) row |= effects(dependency);
        for (const auto& [hash, place] : group.members) {
            database_.run("INSERT OR IGNORE INTO definitions VALUES(?, ?, ?, ?)", hash, digest,
                          place, row.text());
            if (database_.number("SELECT tree = ? AND place = ? FROM definitions WHERE hash = ?",
                                 digest, place, hash) == 0) {
                report_collision(hash);
            }
        }
    }
    for (const Text& text : sealed.texts) put_text(text);
}

void Codebase::put_text(const Text& text) {
    const std::string body = write_text(text);
    if (body.size() > max_text_bytes) throw Rejected("`" + text.name + "` is too large to store");
    database_.run(
        "INSERT INTO texts VALUES(NULL, ?1, ?2, ?3, ?4, ?5, ?6) "
        "ON CONFLICT(id) DO UPDATE SET touched = ?4, digest = ?5, body = ?6",
        text.id, text.hash, text.kin, seconds_now(), Hash::of(body), Blob{body});
    database_.run("DELETE FROM dependencies WHERE dependent = ?", text.id);
    for (const Link& link : text.links) {
        if (!link.is_dependency() || link.target == text.id) continue;
        database_.run("INSERT OR IGNORE INTO dependencies VALUES(?, ?)", text.id, link.target);
    }
    // Read back, so that nothing is stored that could not be read.
    texts_.insert_or_assign(text.id, read_text(body));
}

}  // namespace caspian::store
