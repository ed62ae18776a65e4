// Checks the table that lets a snapshot name a place in the source's terms.
#pragma once

#include "tests/support/programs.hpp"

namespace caspian::tests {

/// Compiles every function for every use. Throws `Fault` unless place and act tell its sites apart,
/// optimisation changes none of them, and each site of an inlined block is one of the block's own.
void check_sites(const Program& program);

}  // namespace caspian::tests
