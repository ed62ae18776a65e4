// The Merkle hashes of types, functions and interfaces. docs/interfaces.md gives the encoding.
#pragma once

#include "engine/interface/document.hpp"

namespace caspian::interface {

/// Fills in every `hash` and `component`. Each type is hashed once, however often it is used.
/// Throws `Fault`.
void compute_hashes(Document& document);

}  // namespace caspian::interface
