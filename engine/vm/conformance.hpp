// Whether a value is of an interface's type. docs/interfaces.md gives the mapping.
#pragma once

#include <optional>
#include <string>

#include "engine/interface/document.hpp"
#include "engine/vm/native.hpp"

namespace caspian::vm {

struct Misfit {
    /// Such as `.points[2].x`; empty for the value itself.
    std::string path;
    /// Such as `must be s32, not a string`.
    std::string problem;
};

/// The first part of `value` that is not as `type` says. It runs no Caspian code, draws no ID and
/// charges its work to `call`.
std::optional<Misfit> find_misfit(Call& call, const interface::Document& document,
                                  interface::TypeId type, Value value);

}  // namespace caspian::vm
