#include "codebase/store/database.hpp"

#include <sqlite3.h>

#include <filesystem>
#include <utility>

#include "codebase/store/errors.hpp"

namespace caspian::store {

Query::Query(Query&& other) noexcept
    : database_(other.database_), statement_(std::exchange(other.statement_, nullptr)) {}

Query::~Query() {
    sqlite3_reset(statement_);
}

void Query::bind(int place, std::int64_t number) {
    if (sqlite3_bind_int64(statement_, place, number) != SQLITE_OK) database_.fail();
}

// SQLite takes a null pointer for NULL, hence the empty strings.
void Query::bind(int place, std::string_view text) {
    if (sqlite3_bind_text64(statement_, place, text.empty() ? "" : text.data(), text.size(),
                            SQLITE_TRANSIENT, SQLITE_UTF8) != SQLITE_OK) {
        database_.fail();
    }
}

void Query::bind(int place, Blob blob) {
    if (sqlite3_bind_blob64(statement_, place, blob.bytes.empty() ? "" : blob.bytes.data(),
                            blob.bytes.size(), SQLITE_TRANSIENT) != SQLITE_OK) {
        database_.fail();
    }
}

bool Query::next() {
    const int result = sqlite3_step(statement_);
    if (result != SQLITE_ROW && result != SQLITE_DONE) database_.fail();
    return result == SQLITE_ROW;
}

std::int64_t Query::number(int column) const {
    return sqlite3_column_int64(statement_, column);
}

std::string_view Query::bytes(int column) const {
    const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

identity::Hash Query::hash(int column) const {
    const std::optional<identity::Hash> hash = identity::Hash::from_bytes(bytes(column));
    if (!hash) throw Rejected(database_.path() + " is damaged: a hash has the wrong length");
    return *hash;
}

Database::Database(std::string path) : path_(std::move(path)) {
    constexpr int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (const int result = sqlite3_open_v2(path_.c_str(), &connection_, flags, nullptr);
        result != SQLITE_OK) {
        sqlite3_close(connection_);
        throw Error("cannot open " + path_ + ": " + sqlite3_errstr(result));
    }
    constexpr int patience_ms = 120'000;
    sqlite3_busy_timeout(connection_, patience_ms);
    // The file may have come with someone else's project, and none of ours has these.
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
}

Database::~Database() {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(connection_);
}

void Database::fail() const {
    const bool is_busy = sqlite3_errcode(connection_) == SQLITE_BUSY;
    throw Error("cannot use " + path_ + ": " +
                (is_busy ? "another process keeps it locked" : sqlite3_errmsg(connection_)));
}

sqlite3_stmt* Database::prepared(const char* sql) {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr &&
        sqlite3_prepare_v2(connection_, sql, -1, &statement, nullptr) != SQLITE_OK) {
        fail();
    }
    return statement;
}

void Database::run_script(const std::string& sql) {
    if (sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail();
}

void Database::transact(const char* begin, const std::function<void()>& work) {
    run(begin);
    try {
        work();
        run("COMMIT");
    } catch (...) {
        sqlite3_exec(connection_, "ROLLBACK", nullptr, nullptr, nullptr);
        throw;
    }
}

void Database::copy_to(const std::string& path) const {
    // A connection cannot be backed up while it holds the write lock.
    const Database reader(path_);
    const std::string partial = path + ".partial";
    std::error_code error;
    std::filesystem::remove(partial, error);
    {
        const Database copy(partial);
        sqlite3_backup* backup =
            sqlite3_backup_init(copy.connection_, "main", reader.connection_, "main");
        if (backup == nullptr) copy.fail();
        const int result = sqlite3_backup_step(backup, -1);
        sqlite3_backup_finish(backup);
        if (result != SQLITE_DONE) {
            throw Error("cannot write " + partial + ": " + sqlite3_errstr(result));
        }
    }
    std::filesystem::rename(partial, path, error);
    if (error) throw Error("cannot write " + path + ": " + error.message());
}

}  // namespace caspian::store
