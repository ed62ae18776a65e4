// The options of `run` and `resume` that govern swapping.
#pragma once

#include <optional>
#include <string>

#include "cli/options.hpp"
#include "codebase/swap/report.hpp"

namespace caspian::cli {

class SwapFlags {
public:
    explicit SwapFlags(Options& options);

    // After parsing. These throw Exit for wrong usage.
    void check(bool has_code) const;
    swap::Mode mode() const;

    bool watch = false;
    bool allow_new_capabilities = false;

private:
    const Options& options_;
    std::optional<std::string> mode_;
};

}  // namespace caspian::cli
