// The members of a message, each checked as it is read, so that a wrong one is named.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "cli/protocol/channel.hpp"

namespace caspian::cli::protocol {

/// A request that cannot be met. The message is for the client's user.
struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A view of one value, which must outlive it. Null counts as absent. Readers throw `Refusal`.
class Field {
public:
    /// `path` names it in messages, and is empty for the whole of a request's arguments.
    explicit Field(const Json& value, std::string path = {})
        : value_(&value), path_(std::move(path)) {}

    explicit operator bool() const;
    /// Absent if this is.
    Field operator[](const std::string& key) const;
    /// None if it is absent.
    std::vector<Field> items() const;

    const std::string& text() const;
    std::string text_or(const std::string& fallback) const { return *this ? text() : fallback; }
    std::uint64_t natural() const;
    std::uint64_t natural_or(std::uint64_t fallback) const { return *this ? natural() : fallback; }
    bool flag_or(bool fallback) const;

    /// It must be present.
    const Json& json() const { return *value_; }
    /// `expected` reads like `a string`.
    [[noreturn]] void reject(const std::string& expected) const;

private:
    Field(const Json* value, std::string path) : value_(value), path_(std::move(path)) {}

    const Json* value_;
    std::string path_;
};

}  // namespace caspian::cli::protocol
