// Which files have a new version, and how each new definition stands to an old one.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "codebase/identity/hasher.hpp"
#include "codebase/swap/report.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::swap {

/// One definition of one version of a file.
struct Definition {
    vm::Module* module = nullptr;
    std::size_t index = 0;

    explicit operator bool() const { return module != nullptr; }
    const std::string& name() const { return module->tree.definitions[index]->name; }
    /// Its entry in the function table, which all of its versions share.
    vm::Reference& entry() const { return *module->definitions[index]; }
    const syntax::Node& node() const { return *module->tree.definitions[index]->value; }
};

struct Match {
    /// An added definition has no `old`, and a removed one no `fresh`.
    Definition old;
    Definition fresh;
    /// Its own text has changed in meaning. What it calls does not count.
    bool is_changed = false;
};

struct Version {
    vm::Module* old = nullptr;
    vm::Module* fresh = nullptr;
    /// Owns `fresh` until the machine does.
    std::unique_ptr<vm::Module> owner;
};

/// `file:line:column: `
std::string place_in(const vm::Module& module, syntax::Offset at);

/// Making one changes nothing.
class Plan {
public:
    /// `stored` serves `%('#hash')`.
    Plan(vm::Machine& machine, const Request& request, const identity::Imports& stored);

    /// The version of `module`'s file that is current once the plan is carried out.
    vm::Module& after(vm::Module& module) const;
    /// The version that a new one replaces.
    const vm::Module& before(const vm::Module& fresh) const;
    /// The function `health_check` of the main file, as it will be.
    Definition health_check() const;
    /// Null unless the program has loaded the file that `importer` means by `typed`.
    vm::Module* imported(vm::Module& importer, const std::string& typed) const;
    /// Null unless the entry belongs to a file that has a new version.
    const Match* match_of(const vm::Reference& entry) const;

    /// Hands the new versions to the machine.
    void commit();

    std::vector<Version> versions;
    std::vector<Match> matches;
    std::vector<Change> changes;
    /// The files that it looked for, besides those that the program has loaded.
    std::vector<std::string> other_files;
    /// Syntax errors, interfaces and new capabilities. With any, the rest may be incomplete.
    std::vector<std::string> refusals;

private:
    void add_version(vm::Module& old, std::string path, std::string text);
    void read_imports(const std::string& main_path);
    identity::Imports imports(const identity::Imports& stored, bool is_fresh);
    void match(const Version& version, identity::Hasher& before, identity::Hasher& after);
    void add_match(const Version& version, const identity::Definition* old,
                   const identity::Definition* fresh);
    void check_capabilities(identity::Hasher& before, identity::Hasher& after);

    vm::Machine& machine_;
    /// The current version of each file, also under the path that it has beside the new main file.
    std::unordered_map<std::string, vm::Module*> loaded_;
    std::unordered_map<const vm::Reference*, std::size_t> by_entry_;
    identity::ParsedFiles unloaded_;
};

}  // namespace caspian::swap
