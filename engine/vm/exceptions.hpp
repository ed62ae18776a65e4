// Exception objects, their stack traces, and the reports made of them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Where an exception was first raised. It is the `note` of the exception's platter stack.
struct Trace : gc::Payload {
    struct Line {
        std::string function;
        /// Absent in a built-in.
        std::optional<Place> place;
    };
    /// A deep stack keeps this many of its innermost calls, and of its outermost.
    static constexpr std::size_t innermost = 20;
    static constexpr std::size_t outermost = 10;

    /// Innermost first.
    std::vector<Line> lines;
    /// The calls left out after the `innermost`.
    std::size_t omitted = 0;

    /// Of the innermost call that has one.
    Place place() const;
};

/// `site` is where the top frame stands; null for a frame without code, or if that is not known.
std::unique_ptr<Trace> trace_stack(Machine& machine, const Site* site);
/// Makes it the exception's, and counts its memory.
void keep_trace(Runtime& runtime, Object& exception, std::unique_ptr<Trace> trace);
/// Null if it has not been raised.
const Trace* trace_of(const Runtime& runtime, Value exception);

/// A held exception.
Value make_error(Machine& machine, const Raise& error);
/// What `raise value` raises, held.
Value make_exception(Machine& machine, Value value);

std::string message_of(Runtime& runtime, Value exception);
LoggedError describe_exception(Machine& machine, Value exception);

Raise frozen_error(Machine& machine, const Object& object);
Raise resurrection_error();

/// `file:line:column: error: message`, the source line, and the calls.
std::string format_report(const Machine& machine, std::string_view message, const Trace& trace);
/// The outcome of a program that an exception has ended.
Outcome failure_of(Machine& machine, Value exception);

}  // namespace caspian::vm
