// The code that can still run after a swap, and what it names.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

class LiveCode {
public:
    /// `objects` are all that are alive.
    LiveCode(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
             const std::vector<vm::Object*>& objects);

    // Each gives the place of one use, as `file:line`, or is empty.

    std::string use_of(const Match& removed) const;
    std::string use_of_member(const vm::Module& file, const std::string& name,
                              bool in_old_code = false) const;
    std::string class_name_in_old_code(const std::string& name) const;
    /// A `new` of the class that passes the test.
    std::string construction_of(const vm::Record& klass,
                                const std::function<bool(const syntax::Call&)>& test) const;
    /// Of any receiver, since receivers are not known until the code runs.
    std::string call_of(const std::string& selector, bool but_to_self) const;

    /// What is sent to the file by name, each with the place of one use.
    std::map<std::string, std::string> members_used(const vm::Module& file) const;
    bool is_named_by_old_code(const vm::Reference& entry) const {
        return entries_.contains(&entry);
    }

private:
    struct Range {
        syntax::Offset begin;
        syntax::Offset end;
    };
    struct Use {
        vm::Module* module;
        const syntax::Node* node;
    };

    void add_frames(vm::Machine& machine);
    void add_range(vm::Module& module, const syntax::Node& node);
    void index(vm::Module& module, std::vector<Range> ranges);
    void index_node(vm::Module& module, const syntax::Node& node);
    void find_passed_files(vm::Machine& machine, const std::vector<vm::Object*>& objects);
    bool is_old(const Use& use) const;
    static std::string place_of(const Use& use);

    const Plan& plan_;
    const Replacements& replacements_;
    std::unordered_map<vm::Module*, std::vector<Range>> ranges_;
    std::unordered_map<const vm::Reference*, Use> entries_;
    std::unordered_map<std::string, std::vector<Use>> unknown_names_;
    std::unordered_map<std::string, std::vector<Use>> selectors_;
    /// The strings in old code that are the old name of a renamed class.
    std::unordered_map<std::string, std::optional<Use>> class_names_;
    /// The files that some code has as a value, so that any receiver may be one of them.
    std::unordered_set<const vm::Module*> passed_files_;
    std::unordered_set<const syntax::Node*> receivers_;
    std::vector<Use> imports_;
};

/// The definition that a function is written in; none if it is part of the top level.
Definition definition_around(const vm::Routine& routine);

}  // namespace caspian::swap
