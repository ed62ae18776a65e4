// How the program ends.
#pragma once

#include <stdexcept>
#include <string>

namespace caspian::cli {

namespace status {
inline constexpr int success = 0;
/// A syntax error, an uncaught error, a failed test or check, a difference found.
inline constexpr int failure = 1;
/// Wrong usage, or a file that cannot be read, written or understood.
inline constexpr int bad_input = 2;
inline constexpr int limit_reached = 3;
inline constexpr int point_not_reached = 4;
inline constexpr int stopped = 75;
}  // namespace status

/// Ends the command: `main` reports the message, unless it is empty, and exits with the status.
class Exit : public std::runtime_error {
public:
    explicit Exit(int status, const std::string& message = {})
        : std::runtime_error(message), status_(status) {}

    int status() const { return status_; }

private:
    int status_;
};

}  // namespace caspian::cli
