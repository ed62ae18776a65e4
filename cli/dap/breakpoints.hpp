// The breakpoints that the client has set.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/dap/debugger/plan.hpp"
#include "cli/protocol/fields.hpp"

namespace caspian::cli::dap {

/// Each `set_` method takes a request's arguments and gives the body of its response.
class Breakpoints {
public:
    /// Gives nothing for a file that cannot be found.
    using TextFinder = std::function<std::optional<std::string>(const FileName&)>;

    /// The client's number for a file's first line.
    std::uint32_t first_line = 1;

    protocol::Json set_lines(const protocol::Field& arguments, const TextFinder& find_text);
    protocol::Json set_exceptions(const protocol::Field& arguments);
    protocol::Json set_data(const protocol::Field& arguments);
    /// Looks again at those whose file was not found. Gives the ones that now have a line.
    protocol::Json verify_again(const TextFinder& find_text);

    const Plan& plan() const { return plan_; }

private:
    class Placer;

    Plan plan_{.on_stop = true};
    std::vector<int> unplaced_;
    int last_id_ = 0;
};

}  // namespace caspian::cli::dap
