// Where things start and end in source text.
#pragma once

#include "codebase/identity/definition.hpp"

namespace caspian::identity {

/// Without its sigil.
Range name_range_of(const syntax::VariableUse& use);

/// The start of the comment lines directly above the statement at `begin`, or `begin`. `floor` is
/// the end of the statement before.
syntax::Offset comments_above(const syntax::Source& source, syntax::Offset begin,
                              syntax::Offset floor);

/// From `receiver` to `end`, with the opening half of each parenthesis that closes in between.
Range member_range(const syntax::Source& source, const syntax::Node& receiver, syntax::Offset end);

}  // namespace caspian::identity
