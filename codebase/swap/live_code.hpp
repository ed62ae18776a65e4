// The code that can still run after a swap, and what it names.
#pragma once

#include <string>
#include <unordered_map>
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
    std::string use_of_member(const vm::Module& file, const std::string& name) const;
    /// Of any receiver, since receivers are not known until the code runs.
    std::string call_of(const std::string& selector, bool but_to_self) const;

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
    static std::string place_of(const Use& use);

    const Plan& plan_;
    const Replacements& replacements_;
    std::unordered_map<vm::Module*, std::vector<Range>> ranges_;
    std::unordered_map<const vm::Reference*, Use> entries_;
    std::unordered_map<std::string, std::vector<Use>> unknown_names_;
    std::unordered_map<std::string, std::vector<Use>> selectors_;
};

/// The definition that a function is written in; none if it is part of the top level.
Definition definition_around(const vm::Routine& routine);

}  // namespace caspian::swap
