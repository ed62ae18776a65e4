// Reading the `resume` section, which is untrusted: whatever is amiss throws `Invalid` with its
// path.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "snapshot/frame.hpp"
#include "snapshot/json_value.hpp"

namespace caspian::snapshot {

/// One value in it. The path is worked out only for an error.
class Field {
public:
    explicit Field(const JsonValue& resume) : root_(&resume), json_(&resume) {}

    [[noreturn]] void fail(const std::string& problem) const;
    void require(bool holds, const char* problem) const {
        if (!holds) fail(problem);
    }

    const JsonValue& json() const { return *json_; }

    std::optional<Field> find(std::string_view key) const;
    Field operator[](std::string_view key) const;
    /// False if it is missing.
    bool flag(std::string_view key) const;

    /// Of an array.
    std::size_t size() const;
    Field item(std::size_t index) const;
    template <class Visit>
    void for_each(Visit visit) const {
        for (std::size_t index = 0, count = size(); index < count; ++index) visit(item(index));
    }

    const std::string& text() const;
    std::uint64_t natural(std::uint64_t most = INT64_MAX) const;
    /// A number that is written as a string, as IDs are.
    std::uint64_t digits() const;
    /// Its place among `words`.
    std::size_t word(std::span<const std::string_view> words) const;

private:
    Field(const JsonValue* root, const JsonValue& json) : root_(root), json_(&json) {}

    const JsonValue* root_;
    const JsonValue* json_;
};

}  // namespace caspian::snapshot
