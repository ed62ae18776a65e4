// A list of records that only grows, shared by a process and all that are forked from it. Each of
// them has its own place in it.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

#include "engine/support/descriptor.hpp"

namespace caspian::cli::dap {

/// Failures throw `std::system_error`.
class Journal {
public:
    Journal();

    /// Nothing at the end.
    std::optional<std::string> next();
    /// Only at the end.
    void append(std::string_view record);

private:
    bool read(void* bytes, std::size_t size);

    support::Descriptor file_;
    off_t place_ = 0;
};

}  // namespace caspian::cli::dap
