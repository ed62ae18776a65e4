// What the engine asks of whoever runs it, and what that party decides.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gc/value.hpp"

namespace caspian::vm {

class Call;

enum class Stream : std::uint8_t { Output, Error };
enum class FileUse : std::uint8_t { Look, Change };

/// Thrown by a `Host` when a stream fails. The program sees `puck.uno/error/io`.
struct HostFailure {
    std::string message;
};

class Host {
public:
    enum class Input : std::uint8_t { More, Ended, Interrupted };

    virtual ~Host() = default;
    virtual void write(Stream stream, std::string_view text) = 0;
    /// Appends some bytes of standard input to `buffer`. `Interrupted` pauses the program.
    virtual Input read_input(std::string& buffer) = 0;
    /// Seconds since 1970.
    virtual double now() = 0;
    /// Asked only for names that `Permissions` grants.
    virtual std::optional<std::string> environment(const std::string& name) = 0;
    /// Something escaped an `on_close`. One line, without its end.
    virtual void warn(std::string_view message) = 0;
    /// Every use of the file system passes through here, imports included, so that a host can
    /// record what `act` gives or the `Raise` that it throws, and replay that in its place.
    virtual std::string use_files(FileUse /*use*/, const std::function<std::string()>& act) {
        return act();
    }
    /// Runs a function of `%host`. Gives a held value, or an unbound one to suspend the program.
    virtual gc::Value call(Call& call);
};

struct Permissions {
    /// Imports may come from here and below, and from the readable folders. Empty grants nothing.
    std::string import_folder;
    std::vector<std::string> readable_folders;
    /// These are readable too.
    std::vector<std::string> writable_folders;
    bool whole_environment = false;
    std::vector<std::string> environment_names;
};

/// The answer to `%('#hash')`: a file as stored_files.hpp describes it, or else a problem.
struct StoredCode {
    /// In full.
    std::string hash{};
    /// For messages. It starts with `#`.
    std::string path{};
    std::string text{};
    std::string problem{};
    bool is_ambiguous = false;
};

struct Options {
    Permissions permissions;
    /// Takes `#` and a hash or its first digits. Without it, only a snapshot's own code is found.
    std::function<StoredCode(std::string_view)> stored_code;
    /// A resumed program keeps the arguments and random state of its snapshot instead.
    std::vector<std::string> arguments;
    std::uint64_t seed = 0;

    /// Counted from where this run starts. Zero means no limit.
    std::uint64_t max_steps = 0;
    std::size_t max_memory = std::size_t{4} << 30U;
    std::size_t max_depth = 100'000;

    /// Pause with `Outcome::Kind::Checkpoint` after every so many steps. Zero means never.
    std::uint64_t checkpoint_steps = 0;
    /// Pause with `Outcome::Kind::Uncaught` at a raise that nothing will catch.
    bool pause_on_uncaught = false;
    /// Pause with `Outcome::Kind::Caught` at any other raise.
    bool pause_on_caught = false;
    /// Pause with `Outcome::Kind::Point` after the main file's last statement, with its variables
    /// still alive.
    bool pause_at_end = false;
    /// Changes speed and nothing else.
    bool optimize = true;
};

}  // namespace caspian::vm
