// Classes, and what an object is an instance of.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/vm/code.hpp"
#include "engine/vm/module.hpp"
#include "engine/vm/runtime.hpp"
#include "gc/charge.hpp"

namespace caspian::vm {

/// The payload of a class record, whose holds are its parents and then its `member_functions`.
struct ClassInfo : gc::Payload {
    struct Default {
        String* field;
        /// A literal scalar or empty collection, or else null and `function` computes it.
        const syntax::Node* constant;
        Record* function;
    };

    /// Neither it nor an ancestor defines `==` or `!=`.
    bool compares_by_identity = true;
    bool is_closable = false;
    bool is_abstract = false;
    bool computes_defaults = false;
    /// The most fields that an instance has been seen with.
    std::uint32_t field_hint = 0;
    /// The built-in class whose methods come after all of the program's.
    Builtin base = Builtin::Object;

    std::string name;
    /// Both null for a built-in class.
    Module* module = nullptr;
    const syntax::Class* node = nullptr;
    /// Itself, then its ancestors depth first, each once.
    std::vector<Record*> lineage;
    std::unordered_map<const String*, Method> own_methods;
    /// Results of lookups through the lineage.
    std::unordered_map<const String*, Method> found_methods;
    /// The lookup of `init`, once `new` has made it.
    Method init;
    /// Its own and its ancestors', the ancestors' first.
    std::vector<Default> defaults;

    static constexpr std::size_t bytes_per_method = 64;
    /// For the name, lists and tables above.
    gc::Charge charge;
};

inline ClassInfo& info_of(const Record& klass) {
    return *static_cast<ClassInfo*>(klass.data);
}

/// The methods, then the field defaults that need code.
std::vector<const syntax::Function*> member_functions(const syntax::Class& node);

/// Gives a class record whose holds are in place its `ClassInfo`.
void complete_class(Runtime& runtime, Record& klass, Module& module, const syntax::Class& node);

/// The class that a class or a built-in's name stands for; null for any other value.
Record* resolve_class(Runtime& runtime, Value value);

/// The classes of the object's platters below the shadow, top down.
std::vector<Record*> classes_of(Runtime& runtime, Value value);

/// Raises unless `klass` is a class or could be the name of one.
void require_class(Runtime& runtime, Value klass);
/// `klass` is a class or the name of one, built in or not.
bool is_a(Runtime& runtime, Value value, Value klass);

bool is_exception(Value value);

}  // namespace caspian::vm
