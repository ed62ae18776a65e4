// Answers the protocol's questions about a paused program. It lives in a replica's process.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/dap/debugger/debuggee.hpp"
#include "cli/dap/debugger/members.hpp"
#include "cli/protocol/fields.hpp"

namespace caspian::cli::dap {

class Inspector {
public:
    Inspector(Debuggee& debuggee, Speaker speaker)
        : debuggee_(debuggee), machine_(debuggee.machine()), speaker_(std::move(speaker)) {}

    /// A question has a request's `command` and `arguments`, and in `reference` the first
    /// `variablesReference` that is free. The answer has a `body`, and `reference` moved on.
    protocol::Json answer(const protocol::Json& question);
    /// The program is about to run.
    void forget() { handles_.clear(); }

private:
    using Json = protocol::Json;
    using Field = protocol::Field;

    /// What a `variablesReference` stands for.
    struct Handle {
        enum class Kind : std::uint8_t { Locals, Definitions, Value, Rest };
        Kind kind;
        vm::Frame* frame = nullptr;
        vm::Value value{};
        std::string expression{};
        /// For `Rest`, the first element that is still to be shown.
        std::size_t first = 0;
    };

    Json stack_trace(const Field& arguments);
    Json scopes(const Field& arguments);
    Json variables(const Field& arguments);
    Json evaluate(const Field& arguments);
    Json data_breakpoint_info(const Field& arguments);
    Json exception_info(const Field& arguments);
    Json source(const Field& arguments);
    Json loaded_sources(const Field& arguments);

    /// The innermost one if `id` is absent.
    vm::Frame& frame_named(const Field& id);
    const Handle& handle_named(const Field& reference) const;
    std::uint64_t add_handle(Handle handle);
    std::vector<Member> named_members(const Handle& handle);
    std::vector<Member> all_members(const Handle& handle);
    std::optional<Member> member_at_path(vm::Frame& frame, std::string_view path);
    /// The fields that a variable and the result of an evaluation share.
    Json describe(vm::Value value, const std::string& expression);

    Debuggee& debuggee_;
    vm::Machine& machine_;
    Speaker speaker_;
    std::map<std::uint64_t, Handle> handles_;
    std::uint64_t next_reference_ = 1;
    /// The IDs from here on were drawn by an evaluation, and name nothing in the program.
    std::uint64_t first_own_id_ = UINT64_MAX;
};

}  // namespace caspian::cli::dap
