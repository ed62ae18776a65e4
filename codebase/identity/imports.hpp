// Where imported code comes from: the disk, an editor, a running machine, a store or nowhere.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <unordered_map>

#include "codebase/identity/definition.hpp"

namespace caspian::identity {

/// Thrown by the callbacks below, with a cause such as `no such file`.
struct Unavailable {
    std::string reason;
};

/// What a store knows of the code behind `%('#hash')`.
struct Stored {
    Hash hash;
    /// `$lib.f` calls a function, but only gives anything else.
    bool is_function = false;
    Effects effects;
    /// Of the text that would run, if the store can hold several for one hash.
    Fingerprint fingerprint;
};

/// A callback that is not set makes everything of its kind unavailable.
struct Imports {
    /// `path` is the one that the engine would load: joined to the importer's folder, without `.`
    /// or needless `..` parts. One file must give one tree, however it is reached.
    std::function<File(const std::string& path)> file;
    /// Without it a full hash still serves, but has the effect `import`.
    std::function<Stored(const HashPrefix& prefix)> stored;
};

/// The decoded text of a regular file. Throws `Unavailable`.
std::string read_source(const std::string& path);

/// Reads and parses files, each once, and owns them.
class ParsedFiles {
public:
    /// Gives decoded text, or throws `Unavailable`.
    using Reader = std::function<std::string(const std::string& path)>;

    explicit ParsedFiles(Reader reader = read_source);
    ParsedFiles(const ParsedFiles&) = delete;
    ParsedFiles& operator=(const ParsedFiles&) = delete;
    ~ParsedFiles();

    /// Throws `Unavailable`, also for a syntax error.
    File load(const std::string& path);
    /// Makes a file that the caller owns the one at its path. Call it before any `load` of that.
    void add(File file);
    /// Files from here, and no store. This object must outlive the result.
    Imports imports();

private:
    struct Entry;

    Reader reader_;
    /// By real path.
    std::unordered_map<std::string, std::unique_ptr<Entry>> entries_;
};

}  // namespace caspian::identity
