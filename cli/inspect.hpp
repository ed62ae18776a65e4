// The reports of `caspian inspect`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "snapshot/image.hpp"

namespace caspian::cli {

struct ReportOptions {
    bool json = false;
    /// The most rows to show; each report has a default of its own.
    std::optional<std::uint64_t> limit;
};

void report_state(const snapshot::Image& image, const ReportOptions& options);
void report_referrers(const snapshot::Image& image, snapshot::Row row,
                      const ReportOptions& options);
void report_why(const snapshot::Image& image, snapshot::Row row, const ReportOptions& options);
void report_top(const snapshot::Image& image, const ReportOptions& options);

/// Calls `show(index)` for the rows at both ends of a list, `limit` in all, and between them
/// `skip(count)` if any are left out.
template <typename Show, typename Skip>
void show_both_ends(std::size_t rows, std::size_t limit, Show show, Skip skip) {
    for (std::size_t index = 0; index < rows; ++index) {
        if (rows > limit && index == limit / 2) {
            skip(rows - limit);
            index += rows - limit;
        }
        if (index < rows) show(index);
    }
}

}  // namespace caspian::cli
