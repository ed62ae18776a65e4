// The work behind `incompatibilities`, shared by the files that do it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codebase/swap/live_code.hpp"
#include "gc/roots.hpp"

namespace caspian::swap {

class Checker {
public:
    Checker(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
            const std::vector<vm::Object*>& objects);

    std::vector<std::string> run();

private:
    /// How a fault is introduced: the place of the new code, and its name.
    struct Subject {
        std::string place;
        std::string name;
    };
    /// A method as callers see it: a routine, or else an accessor with so many arguments.
    struct Member {
        const vm::Routine* routine = nullptr;
        std::size_t arguments = 0;
        bool is_private = false;
    };

    // compatibility.cpp
    void refuse(const Subject& subject, const std::string& fault);
    void compare(const Subject& subject, vm::Value old, vm::Value fresh, bool is_member = false);
    void compare_functions(const Subject& subject, const vm::Routine& old, const vm::Record& fresh);
    void compare_unmade(const Subject& subject, Definition old, Definition fresh, vm::Value value);
    void compare_files(const Subject& subject, const vm::Record* old, const vm::Record& fresh);
    void check_names(const Match& match);
    void check_removals();
    bool is_stored(const vm::Object& object, const vm::Reference& entry);

    // class_compatibility.cpp
    static Member member_for(const vm::Method& method);
    void compare_classes(const Subject& subject, const vm::Record& old, const vm::Record& fresh);
    void compare_unmade_class(const Subject& subject, Definition old, const vm::Record& fresh);
    void compare_construction(const Subject& subject, bool was_abstract, bool had_no_init,
                              const vm::Record& fresh);
    void check_overrides(const Subject& subject, const vm::Record& old, const vm::Record& fresh);
    void compare_member(const Subject& owner, const std::string& name, const Member& old,
                        const vm::Record& klass);

    vm::Machine& machine_;
    const Plan& plan_;
    const Replacements& replacements_;
    const std::vector<vm::Object*>& objects_;
    const LiveCode live_;
    std::optional<gc::Roots> roots_;
    std::vector<std::string> faults_;
};

}  // namespace caspian::swap
