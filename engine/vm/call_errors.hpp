// The wording of what goes wrong in a call.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// These name the expression that the top frame was calling, where there is one.
Raise no_such_method(Machine& machine, Value receiver, const String& selector);
Raise not_callable(Machine& machine, Value callee);

Raise private_method(Machine& machine, Value receiver, const String& selector);
Raise no_super_method(const String& selector);

/// `most` is `SIZE_MAX` if there is no limit.
Raise wrong_count(std::string_view callee, std::size_t least, std::size_t most, std::size_t given);
Raise unknown_argument(std::string_view callee, const String& name,
                       const std::vector<std::string_view>& known);
Raise takes_no_block(std::string_view callee);
Raise unbound_name(std::string_view name);

}  // namespace caspian::vm
