// The bytecode of the commonest code, as a listing.
#include <gtest/gtest.h>

#include "engine/compiler/compile.hpp"
#include "engine/vm/machine.hpp"
#include "tests/support/programs.hpp"

namespace caspian::tests {
namespace {

/// Of the file's first function.
std::string listing_of(const std::string& text, bool optimize) {
    const Program program{text};
    vm::Options options;
    options.optimize = optimize;
    Runner runner(program, options);
    runner.start();
    vm::Machine& machine = runner.engine.machine();
    vm::Module& main = *machine.modules.front();
    return compiler::listing(
        *machine.entry(main.routine(*main.tree.functions[1]), vm::Use::Result).code);
}

TEST(Listing, PlainCodeUsesItsRegistersAsAStack) {
    EXPECT_EQ(listing_of("function($n) $n + 1 end", false),
              "0 LoadVariable r2 r1\n"
              "1 LoadConstant r3 3\n"
              "2 CallGenerally r2 1 ; call\n"
              "3 Unwind r0 r2 4 1 ; jump\n");
}

TEST(Listing, OptimisedCodeTriesOneInstructionFirst) {
    EXPECT_EQ(listing_of("function($n) $n + 1 end", true),
              "0 AddBorrowInteger r2 r1 ->2\n"
              "1 Return r2 r2 ; jump\n"
              "2 LoadVariable r2 r1\n"
              "3 LoadConstant r3 3\n"
              "4 Add r2 1 ; call\n"
              "5 Jump ->1\n");
}

}  // namespace
}  // namespace caspian::tests
