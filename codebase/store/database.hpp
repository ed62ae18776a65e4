// A thin layer over SQLite. Every failure is an `Error` that names the file.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "codebase/identity/hash.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace caspian::store {

class Database;

/// To bind bytes as a blob rather than as text.
struct Blob {
    std::string_view bytes;
};

/// The rows of one statement. Two queries of the same SQL must not be open at once.
class Query {
public:
    Query(Database& database, sqlite3_stmt* statement)
        : database_(database), statement_(statement) {}
    Query(Query&& other) noexcept;
    ~Query();

    void bind(int place, std::int64_t number);
    void bind(int place, std::string_view text);
    void bind(int place, Blob blob);
    void bind(int place, const identity::Hash& hash) { bind(place, Blob{hash.view()}); }

    /// False after the last row.
    bool next();
    std::int64_t number(int column) const;
    /// Valid until the next row.
    std::string_view bytes(int column) const;
    std::string text(int column) const { return std::string(bytes(column)); }
    identity::Hash hash(int column) const;

private:
    Database& database_;
    sqlite3_stmt* statement_;
};

class Database {
public:
    /// Creates the file if there is none.
    explicit Database(std::string path);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    const std::string& path() const { return path_; }

    /// `sql` is a literal, which is prepared once.
    template <typename... Values>
    Query query(const char* sql, const Values&... values) {
        Query rows(*this, prepared(sql));
        [[maybe_unused]] int place = 0;
        (rows.bind(++place, values), ...);
        return rows;
    }
    template <typename... Values>
    void run(const char* sql, const Values&... values) {
        query(sql, values...).next();
    }
    /// The first column of the first row; 0 if there is no row.
    template <typename... Values>
    std::int64_t number(const char* sql, const Values&... values) {
        Query rows = query(sql, values...);
        return rows.next() ? rows.number(0) : 0;
    }
    void run_script(const std::string& sql);

    // Each is one transaction, which waits for other processes. A throw undoes it.
    void read(const std::function<void()>& work) { transact("BEGIN", work); }
    void write(const std::function<void()>& work) { transact("BEGIN IMMEDIATE", work); }

    /// Writes what is committed to another file, in place of any that is there.
    void copy_to(const std::string& path) const;
    [[noreturn]] void fail() const;

private:
    sqlite3_stmt* prepared(const char* sql);
    void transact(const char* begin, const std::function<void()>& work);

    std::string path_;
    sqlite3* connection_ = nullptr;
    std::unordered_map<const char*, sqlite3_stmt*> statements_;
};

}  // namespace caspian::store
