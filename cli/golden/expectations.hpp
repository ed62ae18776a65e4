// What a test's comments say that it will do.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::cli {

struct Expected {
    std::uint32_t line = 0;
    std::string text;
};

struct Expectations {
    std::vector<Expected> output;
    std::vector<Expected> errors;
    std::vector<Expected> warnings;
    std::optional<int> status;
    /// The lines of the `# CAPTURED HERE` comments.
    std::vector<std::uint32_t> marks;
    /// Comments that were meant as expectations and cannot be read; `text` says why.
    std::vector<Expected> faults;

    bool has_expect_comments() const {
        return !output.empty() || !errors.empty() || !warnings.empty() || status || !faults.empty();
    }
};

/// `source` comes from `decode_text`, and may have syntax errors.
Expectations read_expectations(std::string_view source);

}  // namespace caspian::cli
