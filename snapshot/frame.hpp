// The parts of a snapshot that describe the running program rather than its heap.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::snapshot {

using Id = std::uint64_t;
inline constexpr Id no_id = 0;
/// Every ID is below this.
inline constexpr Id id_limit = Id{1} << 55U;

struct Src {
    /// An index into `Image::srcs`.
    std::uint32_t file = 0;
    std::uint32_t line = 1;

    bool operator==(const Src&) const = default;
};

/// `a` to `z`, then `aa`, `ab`, ...
std::string src_key(std::uint32_t file);
std::optional<std::uint32_t> file_of_src_key(std::string_view key);

enum class Action : std::uint8_t {
    TopLevel,
    Block,
    IfBlock,
    WhileBlock,
    BeginBlock,
    OnClose,
    FunctionCall,
    MethodCall,
};

enum class Role : std::uint8_t { User, Stdlib };

std::string_view name_of(Action action);
std::string_view name_of(Role role);
std::optional<Action> action_named(std::string_view name);
std::optional<Role> role_named(std::string_view name);

struct Local {
    /// Without the `$`.
    std::string name;
    Id variable = no_id;
};

struct Iterator {
    std::int64_t position = 0;
    /// Absent, and written as null, if the loop cannot know its length.
    std::optional<std::int64_t> of;

    bool operator==(const Iterator&) const = default;
};

struct Frame {
    Action action = Action::TopLevel;
    Role role = Role::User;
    /// These four are written if present. A `function_call` without a name has `"function": null`.
    std::optional<std::string> function;
    std::optional<std::string> receiver_type;
    std::optional<std::string> method;
    std::optional<Iterator> iterator;
    /// The index of an earlier frame.
    std::optional<std::uint32_t> lexical_parent;
    std::optional<Src> src;
    std::vector<Local> locals;
    std::vector<Id> holds;
};

/// A row of `pending_exceptions` or `gc_errors`.
struct ErrorRecord {
    std::string class_name;
    std::string message;
    std::optional<Src> src;

    bool operator==(const ErrorRecord&) const = default;
};

}  // namespace caspian::snapshot
