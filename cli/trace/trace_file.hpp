// Where `--trace` writes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/support/descriptor.hpp"

namespace caspian::cli {

/// Written in whole lines, as it may share a stream with the program's output.
class TraceFile {
public:
    /// Throws Exit if it cannot be opened, or is one of the files that the run uses.
    TraceFile(std::string path, const std::vector<std::string>& used);

    void write(std::string_view text);
    void flush();
    /// Once there is one, nothing more is written.
    const std::optional<std::string>& failure() const { return failure_; }

private:
    void send(std::size_t size);

    std::string path_;
    support::Descriptor file_;
    std::string waiting_;
    std::optional<std::string> failure_;
};

}  // namespace caspian::cli
