// What can go wrong with a snapshot.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace caspian::snapshot {

/// The document is no sound snapshot. `what()` is the path, a colon and the problem.
class Invalid : public std::runtime_error {
public:
    /// `path` is a JSON path such as `$.objects["7"].bucket.value` or `$.resume.frames[2]`.
    Invalid(std::string path, std::string problem)
        : std::runtime_error(path + ": " + problem),
          path_(std::move(path)),
          problem_(std::move(problem)) {}

    const std::string& path() const { return path_; }
    const std::string& problem() const { return problem_; }

private:
    std::string path_;
    std::string problem_;
};

/// A snapshot's file cannot be read or written. `what()` names the file and the cause.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace caspian::snapshot
