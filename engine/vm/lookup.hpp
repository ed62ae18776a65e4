// Finding a method.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Equal for any two receivers whose lookups must agree; 0 for one that cannot be cached. Class
/// IDs are never reused, so no cache outlives what it points at.
inline std::uint64_t dispatch_key(Value receiver) {
    constexpr std::uint64_t class_itself = 0xFF;
    constexpr std::uint64_t module = 0xFE;
    if (!receiver.is_object()) return 1 + static_cast<std::uint64_t>(type_of(receiver));
    const Object& object = *receiver.as_object();
    if (object.has(gc::HasStack)) return 0;
    if (object.kind == gc::Kind::Instance)
        return static_cast<const Table&>(object).class_record()->id;
    const Builtin type = type_of(receiver);
    if (type == Builtin::Class) return object.id != 0 ? object.id | class_itself : 0;
    if (type != Builtin::Module) return 1 + static_cast<std::uint64_t>(type);
    return gc::id_from(static_cast<Module*>(static_cast<const Record&>(object).data)->index) |
           module;
}

/// Through the shadow, each platter's class and its parents, and then the built-in classes.
Method find_method(Machine& machine, Value receiver, const String& selector);
Method find_in_class(Machine& machine, const Record& klass, const String& selector);
Method find_builtin(Machine& machine, Builtin type, const String& selector);
/// For `super` in a method of `owner`, which is null for the shadow.
Method find_above(Machine& machine, Value receiver, const Record* owner, const String& selector);

/// Every selector that `receiver` answers, for suggestions.
std::vector<std::string_view> selectors_of(Machine& machine, Value receiver);

}  // namespace caspian::vm
