// What a command is given to run: source text or a snapshot.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "cli/files.hpp"
#include "cli/options.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "snapshot/image.hpp"

namespace caspian::cli {

struct Script {
    /// As typed; `-e` or `<stdin>` if it has no file.
    std::string path;
    std::string text;
    /// False also for a pipe or a device.
    bool in_file = false;

    /// Where it may import from.
    std::string folder() const { return in_file ? folder_of(path) : "."; }
};

struct SavedState {
    std::string path;
    snapshot::Image image;
};

/// The name of the script at `path` in its messages.
std::string script_name(const std::string& path);
/// Throws `vm::SyntaxFailure` for bytes that are not text.
std::string decode_source(const std::string& name, std::string bytes);
std::string format_decode_error(const std::string& name, const syntax::DecodeError& error);

// These throw Exit for a file that cannot be read or is no sound snapshot.
std::string read_source_bytes(const std::string& path);
Script read_script(const std::string& path);
SavedState read_saved_state(const std::string& path);

/// `FILE [ARG...]` or `-e CODE [ARG...]`, which ends the options.
class ProgramOperands {
public:
    ProgramOperands(Options& options, const std::string& file_help);

    Script script() const;
    /// A `.casp` file is a script and a `.json` file a snapshot. Any other is a snapshot if it
    /// opens as one does; a `{` is not enough, since a program may be a JSON literal too.
    std::variant<Script, SavedState> script_or_snapshot() const;
    std::vector<std::string> arguments() const;

private:
    const std::string& path() const;

    const Options& options_;
    std::optional<std::string> code_;
    std::vector<std::string> words_;
};

}  // namespace caspian::cli
