#include "codebase/store/schema.hpp"

#include <array>

#include "codebase/store/errors.hpp"

namespace caspian::store {

namespace {

void create_format_1(Database& database) {
    database.run_script(R"(
-- The canonical bytes of each recursion group.
CREATE TABLE trees(digest BLOB PRIMARY KEY, bytes BLOB NOT NULL);
CREATE TABLE definitions(hash BLOB PRIMARY KEY, tree BLOB NOT NULL, place INTEGER NOT NULL,
    effects TEXT NOT NULL) WITHOUT ROWID;
-- In the order in which they were first stored. `touched` is when one was last stored or named.
CREATE TABLE texts(position INTEGER PRIMARY KEY, id BLOB NOT NULL UNIQUE, hash BLOB NOT NULL,
    kin BLOB NOT NULL, touched INTEGER NOT NULL, digest BLOB NOT NULL, body BLOB NOT NULL);
CREATE INDEX texts_by_hash ON texts(hash);
CREATE INDEX texts_by_kin ON texts(kin);
CREATE TABLE dependencies(dependent BLOB, dependency BLOB,
    PRIMARY KEY(dependent, dependency)) WITHOUT ROWID;
CREATE INDEX dependents ON dependencies(dependency);
CREATE TABLE names(name TEXT PRIMARY KEY, id BLOB NOT NULL, pinned INTEGER NOT NULL) WITHOUT ROWID;
CREATE INDEX names_by_id ON names(id);
CREATE TABLE history(position INTEGER PRIMARY KEY, name TEXT NOT NULL, id BLOB NOT NULL,
    hash BLOB NOT NULL, origin TEXT NOT NULL, action TEXT NOT NULL, time INTEGER NOT NULL);
CREATE INDEX history_by_name ON history(name);
)");
}

constexpr std::array<Migration, 1> all_migrations{create_format_1};

}  // namespace

std::span<const Migration> migrations() {
    return all_migrations;
}

std::int64_t format_of(Database& database) {
    return database.number("PRAGMA user_version");
}

std::string migrate(Database& database, std::span<const Migration> steps) {
    const auto newest = static_cast<std::int64_t>(steps.size());
    const auto readable_format = [&] {
        const std::int64_t format = format_of(database);
        if (format >= 0 && format <= newest) return format;
        throw Error(database.path() + " has format " + std::to_string(format) +
                    ", and this version of caspian reads only up to format " +
                    std::to_string(newest) + "; use a newer caspian");
    };
    std::string backup;
    if (readable_format() == newest) return backup;
    database.write([&] {
        // Another process may have got the lock first.
        const std::int64_t format = readable_format();
        if (format == newest) return;
        if (format > 0) {
            backup = database.path() + ".format" + std::to_string(format) + ".backup";
            database.copy_to(backup);
        } else if (database.number("SELECT count(*) FROM sqlite_master") != 0) {
            throw Error(database.path() + " is not a codebase: it has tables, but no format");
        }
        for (const Migration step : steps.subspan(format)) step(database);
        database.run_script("PRAGMA user_version = " + std::to_string(newest));
    });
    return backup;
}

}  // namespace caspian::store
