// The one exception that the API throws, apart from `std::bad_alloc` and those of your own hooks.
// After `std::bad_alloc` the program is over.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace caspian {

class Error : public std::runtime_error {
public:
    enum class Kind {
        // Nothing has changed.
        Usage,            // not allowed at this time, or a handle that is no longer valid
        BadValue,         // not UTF-8, not finite, not of the type asked for, or no such name
        Syntax,           // the source does not parse
        BadSnapshot,      // the message gives a JSON path
        MissingFunction,  // the snapshot needs host functions, which the message names
        File,             // a snapshot's file cannot be read or written
        // A call ended early. What it had changed stays changed, and the engine can be used.
        Raised,
        StepLimit,
        Interrupted,
        // The program is over, and nothing was closed.
        MemoryLimit,
    };

    Error(Kind kind, const std::string& message, std::string report = {})
        : std::runtime_error(message), kind_(kind), report_(std::move(report)) {}

    Kind kind() const noexcept { return kind_; }
    /// For a person: the place, the source line and the stack trace. Empty if there is no place.
    const std::string& report() const noexcept { return report_; }

private:
    Kind kind_;
    std::string report_;
};

}  // namespace caspian
