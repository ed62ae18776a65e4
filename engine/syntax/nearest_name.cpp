#include "engine/syntax/nearest_name.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

namespace caspian::syntax {

namespace {

constexpr std::size_t longest_compared = 64;
constexpr std::size_t most_edits = 3;

bool same_letter(char left, char right) {
    const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return lower(left) == lower(right);
}

/// The optimal string alignment distance, in rows that are reused from one candidate to the next.
class EditDistance {
public:
    explicit EditDistance(std::string_view name)
        : name_(name), older_(name.size() + 1), previous_(older_), row_(older_) {}

    /// Gives up, with `limit`, once the distance cannot be below it.
    std::size_t to(std::string_view other, std::size_t limit) {
        if (other.size() >= name_.size() + limit || name_.size() >= other.size() + limit) {
            return limit;
        }
        std::iota(row_.begin(), row_.end(), std::size_t{0});
        for (std::size_t i = 1; i <= other.size(); ++i) {
            std::swap(older_, previous_);
            std::swap(previous_, row_);
            fill_row(other, i);
            if (*std::min_element(row_.begin(), row_.end()) >= limit) return limit;
        }
        return row_.back();
    }

private:
    void fill_row(std::string_view other, std::size_t i) {
        row_[0] = i;
        for (std::size_t j = 1; j <= name_.size(); ++j) {
            const std::size_t change = same_letter(other[i - 1], name_[j - 1]) ? 0 : 1;
            row_[j] = std::min({previous_[j] + 1, row_[j - 1] + 1, previous_[j - 1] + change});
            if (i > 1 && j > 1 && same_letter(other[i - 1], name_[j - 2]) &&
                same_letter(other[i - 2], name_[j - 1])) {
                row_[j] = std::min(row_[j], older_[j - 2] + 1);
            }
        }
    }

    std::string_view name_;
    std::vector<std::size_t> older_;
    std::vector<std::size_t> previous_;
    std::vector<std::size_t> row_;
};

}  // namespace

std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string_view>& candidates) {
    if (name.empty() || name.size() > longest_compared) return std::nullopt;
    // About one slip in three letters: any more, and short names would all match each other.
    std::size_t limit = std::min((name.size() + 1) / 3, most_edits) + 1;
    EditDistance distance(name);
    std::optional<std::string> nearest;
    for (const std::string_view candidate : candidates) {
        if (candidate == name) continue;
        const std::size_t edits = distance.to(candidate, limit);
        if (edits >= limit) continue;
        limit = edits;
        nearest = std::string(candidate);
    }
    return nearest;
}

}  // namespace caspian::syntax
