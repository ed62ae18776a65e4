// Myers' greedy algorithm, cut off after a fixed number of edits.

#include "cli/golden/line_diff.hpp"

#include <algorithm>
#include <optional>

#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli {

namespace {

constexpr std::size_t max_edits = 40;
constexpr std::size_t context_lines = 2;
constexpr std::size_t max_width = 200;

/// Removes `expected[x]`, or adds `actual[y]`.
struct Edit {
    std::size_t x = 0;
    std::size_t y = 0;
    bool removes = false;
};

/// Edits that account for `x` expected lines and `y` actual ones.
struct Path {
    std::size_t x = 0;
    std::size_t y = 0;
    std::vector<Edit> edits;
};

class Differ {
public:
    Differ(const Lines& expected, const Lines& actual) : expected_(expected), actual_(actual) {}

    std::string describe() const {
        const Path path = search();
        std::string text;
        std::size_t shown = 0;
        for (std::size_t index = 0; index < path.edits.size(); ++index) {
            const Edit& edit = path.edits[index];
            if (index == 0 || edit.x > shown + context_lines) {
                shown = std::max(edit.x, context_lines) - context_lines;
                text += "@@ line " + std::to_string(edit.y - (edit.x - shown) + 1) + "\n";
            }
            while (shown < edit.x) text += row(' ', expected_[shown++]);
            text += edit.removes ? row('-', expected_[shown++]) : row('+', actual_[edit.y]);
            const std::size_t next =
                index + 1 < path.edits.size() ? path.edits[index + 1].x : path.x;
            const std::size_t last = std::min(next, shown + context_lines);
            while (shown < last) text += row(' ', expected_[shown++]);
        }
        if (is_complete(path)) return text;
        return concat(text, "... and more: ", std::to_string(expected_.size()), " lines expected, ",
                      std::to_string(actual_.size()), " printed\n");
    }

private:
    static std::string row(char sign, std::string_view line) {
        return concat(std::string(1, sign), " ", syntax::utf8::clip(line, max_width), "\n");
    }

    bool is_complete(const Path& path) const {
        return path.x == expected_.size() && path.y == actual_.size();
    }

    Path slid(Path path) const {
        while (path.x < expected_.size() && path.y < actual_.size() &&
               expected_[path.x] == actual_[path.y]) {
            ++path.x;
            ++path.y;
        }
        return path;
    }

    std::optional<Path> extended(std::optional<Path> path, bool removes) const {
        if (!path || (removes ? path->x == expected_.size() : path->y == actual_.size())) return {};
        path->edits.push_back({path->x, path->y, removes});
        ++(removes ? path->x : path->y);
        return path;
    }

    Path search() const {
        // The furthest path for each number of removals among the edits so far.
        std::vector<std::optional<Path>> front{slid({})};
        for (std::size_t edits = 0;; ++edits) {
            // Of equal paths, one that shows both sides says the most.
            const auto progress = [](const std::optional<Path>& path) {
                return path ? std::pair(path->x + path->y + 1, std::min(path->x, path->y))
                            : std::pair<std::size_t, std::size_t>();
            };
            Path best = **std::ranges::max_element(front, {}, progress);
            if (is_complete(best) || edits == max_edits) return best;

            std::vector<std::optional<Path>> next(front.size() + 1);
            for (std::size_t k = 0; k < next.size(); ++k) {
                auto adding = k < front.size() ? extended(front[k], false) : std::nullopt;
                auto removing = k > 0 ? extended(front[k - 1], true) : std::nullopt;
                auto& further =
                    !adding || (removing && removing->x > adding->x) ? removing : adding;
                if (further) next[k] = slid(std::move(*further));
            }
            front = std::move(next);
        }
    }

    const Lines& expected_;
    const Lines& actual_;
};

}  // namespace

std::string diff_lines(const Lines& expected, const Lines& actual) {
    return Differ(expected, actual).describe();
}

}  // namespace caspian::cli
