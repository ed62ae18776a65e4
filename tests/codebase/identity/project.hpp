// Files in memory, and their hashes.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "codebase/identity/hasher.hpp"

namespace caspian::identity {

class Project {
public:
    using Files = std::map<std::string, std::string>;

    explicit Project(const std::string& main, Files others = {},
                     decltype(Imports::stored) stored = {})
        : texts_(std::move(others)),
          files_([this](const std::string& path) { return texts_.at(path); }),
          hasher_({files_.imports().file, std::move(stored)}) {
        texts_["main.casp"] = main;
        try {
            file_ = files_.load("main.casp");
        } catch (const Unavailable& failure) {
            throw std::runtime_error(failure.reason + "\n" + main);
        }
    }

    File file() const { return file_; }
    FileHashes all() { return hasher_.hash(file_); }
    const Definition& top() { return hasher_.top_level(file_); }
    const Definition& operator[](const std::string& name) {
        const Definition* found = hasher_.find(file_, name);
        if (found == nullptr) throw std::runtime_error("no definition " + name);
        return *found;
    }
    std::string text(Range range) const {
        return file_.source->text().substr(range.begin, range.end - range.begin);
    }

private:
    Files texts_;
    ParsedFiles files_;
    Hasher hasher_;
    File file_;
};

inline Hash hash_of(const Definition& definition) {
    if (!definition.hash) throw std::runtime_error(definition.problem);
    return *definition.hash;
}

}  // namespace caspian::identity
