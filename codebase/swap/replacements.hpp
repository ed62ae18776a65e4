// The functions and classes that take the place of the old ones. They are made without running any
// code and have no IDs yet, so dropping them leaves no trace.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "codebase/swap/plan.hpp"

namespace caspian::swap {

class Replacements {
public:
    /// A definition, and the value that its entry is to have.
    struct Binding {
        Definition definition;
        vm::Value value;
    };
    /// The values of import definitions that have been run for this swap, by entry.
    using Imported = std::unordered_map<const vm::Reference*, vm::Value>;

    /// `objects` are all that are alive.
    Replacements(vm::Machine& machine, const Plan& plan, const std::vector<vm::Object*>& objects,
                 const Imported& imported);
    ~Replacements();

    /// Null if it stays.
    vm::Record* successor(const vm::Object* old) const;
    /// What an expression such as `$base`, `$lib.node` or `:number` will give after the swap.
    /// Unbound if that cannot be told without running it.
    vm::Value evaluate(vm::Module& module, const syntax::Node& node) const;
    /// The file that an expression such as `$lib` will give; null if it gives none or is not known.
    vm::Module* module_of(vm::Module& module, const syntax::Node& node) const;

    /// In order of making, parents first.
    std::vector<vm::Record*> records;
    std::vector<Binding> bindings;
    /// The old classes that are no definition of a new version, but inherit from one.
    std::vector<const vm::Record*> heirs;
    /// The imports that must run first. What needs them has not been made.
    std::vector<Definition> imports;
    std::vector<std::string> refusals;

private:
    /// A definition to make, or else a class that is none and must follow its parents.
    struct Job {
        Definition definition;
        vm::Record* heir = nullptr;

        const void* key() const;
    };

    Definition definition_named(vm::Module& module, const syntax::Node& node) const;
    Definition latest(Definition definition) const;
    vm::Value value_of(Definition definition) const;
    bool must_make(Definition definition) const;
    std::optional<Job> job_for(vm::Record& klass) const;
    std::vector<Job> needs(const Job& job) const;
    void make_with_needs(const Job& first);
    void make_what_is_ahead();

    void make(Definition definition);
    void make_heir(vm::Record& old);
    vm::Record* make_class(Definition definition);
    vm::Record* parent_for(Definition definition, const syntax::Node& node);
    gc::Cell* cell_for(Definition definition, const syntax::Variable& variable);
    vm::Record& make_record(vm::Builtin type, std::size_t count);
    vm::Record& make_function(vm::Routine& routine);
    void fill(vm::Record& record, const std::vector<vm::Value>& holds);

    vm::Machine& machine_;
    const Plan& plan_;
    const Imported& imported_;
    std::unordered_map<const vm::Object*, vm::Record*> successors_;
    std::unordered_map<const vm::Reference*, vm::Value> made_;
    /// The definition that each old class is the value of.
    std::unordered_map<const vm::Object*, Definition> owners_;
    std::unordered_set<const void*> started_;
};

}  // namespace caspian::swap
