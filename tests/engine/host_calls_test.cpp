// The host calls into a paused program, which then goes on from where it was.
#include "engine/vm/host_calls.hpp"

#include <gtest/gtest.h>

#include <string>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/activations.hpp"
#include "tests/support/programs.hpp"

namespace caspian::tests {
namespace {

using vm::Value;
using Kind = vm::CallResult::Kind;

/// A program that is paused at its `# CAPTURED HERE`.
struct Paused {
    explicit Paused(std::string text, vm::Options options = {})
        : program{std::move(text)}, runner(program, std::move(options)) {
        runner.engine.set_point_hook(
            [](const vm::Point& point) { return point.kind == vm::Point::Kind::Mark; });
        runner.start();
        runner.engine.run();
    }

    vm::Machine& machine() { return runner.engine.machine(); }
    Value definition(std::size_t index) { return machine().modules[0]->definitions[index]->value; }

    /// The result's text, or the message. The heap must be sound afterwards.
    std::string call(Kind expected, const vm::HostCall& request) {
        vm::CallResult result = vm::call_from_host(machine(), request);
        EXPECT_EQ(result.kind, expected) << result.report;
        std::string text = result.kind == Kind::Returned
                               ? builtins::brief_text(machine(), result.value.get(), 100)
                               : result.message;
        vm::release_from_host(machine(), std::move(result.value));
        EXPECT_EQ(vm::audit(machine()).value_or(""), "");
        return text;
    }

    Program program;
    Runner runner;
};

const char* const closer = "$c = class\n method on_close()\n puts 'closed'\n end\nend\n";

TEST(HostCalls, GiveResultsAndErrors) {
    Paused paused(
        "function &f($a, $b)\n [$a / $b]\nend\n2.times do\n # CAPTURED HERE\n puts 1\nend");
    const Value f = paused.definition(0);
    const Value six = Value::integer(6);
    EXPECT_EQ(paused.call(Kind::Returned, {.target = f, .arguments = {six, six}}), "[1]");
    EXPECT_EQ(
        paused.call(Kind::Returned,
                    {.target = f, .arguments = {Value::integer(2), six}, .names = {"b", "a"}}),
        "[3]");
    EXPECT_EQ(paused.call(Kind::Returned, {.target = six, .selector = "+", .arguments = {six}}),
              "12");
    EXPECT_NE(paused.call(Kind::Raised, {.target = f, .arguments = {f}}), "");
    EXPECT_NE(paused.call(Kind::Raised, {.target = six, .arguments = {f}}), "");
    const std::string report =
        vm::call_from_host(paused.machine(), {.target = f, .arguments = {six, Value::integer(0)}})
            .report;
    EXPECT_NE(report.find("in f (test.casp:2:6)\n  in call from the host"), std::string::npos)
        << report;
    EXPECT_EQ(paused.runner.finish(), "1\n1\n");
}

TEST(HostCalls, CloseWhatTheyDrop) {
    Paused paused(std::string(closer) + "# CAPTURED HERE\nputs 'on'");
    EXPECT_EQ(paused.call(Kind::Returned, {.target = paused.definition(0), .selector = "new"}),
              "<c>");
    EXPECT_EQ(paused.runner.finish(), "closed\non\n");
}

TEST(HostCalls, LetNoJumpThrough) {
    for (const std::string jump : {"exit 3", "%process.stop", "$loop.break", "return 1", "break"}) {
        Paused paused(
            "function &hold()\n $block = %call.blocks[0]\n # CAPTURED HERE\n puts 'on'\nend\n"
            "catch()\n &hold() do as $loop\n" +
            jump + "\n end\nend");
        const Value block = paused.machine().stack.top->base[2].value;
        ASSERT_NE(vm::as_function(block), nullptr);
        EXPECT_NE(paused.call(Kind::Raised, {.target = block}), "") << jump;
        EXPECT_EQ(paused.runner.finish(), "on\n") << jump;
    }
}

TEST(HostCalls, AreCutShort) {
    Paused paused(std::string(closer) +
                  "function &spin()\n while true\n catch()\n $c.new\n end\n end\nend\n"
                  "# CAPTURED HERE\nputs 'on'");
    for (const std::uint64_t steps : {4, 5, 6}) {
        EXPECT_EQ(
            paused.call(Kind::StepLimit, {.target = paused.definition(1), .max_steps = steps}),
            "the call did not end within " + std::to_string(steps) + " steps");
    }
    paused.runner.engine.interrupt();
    EXPECT_EQ(paused.call(Kind::Interrupted, {.target = paused.definition(1)}),
              "the call was interrupted");
    EXPECT_TRUE(paused.runner.finish().ends_with("closed\non\n"));
}

TEST(HostCalls, LeaveAPausedHandlerItsBudget) {
    Paused paused(
        "function &work()\n 200000.times do\n end\n 7\nend\n"
        "$c = class\n method on_close()\n # CAPTURED HERE\n 9.times do\n end\n"
        " puts 'closed'\n end\nend\n$c.new");
    EXPECT_EQ(paused.call(Kind::Returned, {.target = paused.definition(0)}), "7");
    EXPECT_EQ(paused.runner.finish(), "closed\n");
}

TEST(HostCalls, EndTheProgramAtItsMemoryLimit) {
    vm::Options options;
    options.max_memory = 1'000'000;
    Paused paused(
        "function &grow()\n $a = []\n while true\n $a.push([])\n end\nend\n"
        "# CAPTURED HERE\nputs 'on'",
        options);
    EXPECT_EQ(vm::call_from_host(paused.machine(), {.target = paused.definition(0)}).kind,
              Kind::MemoryLimit);
    EXPECT_EQ(paused.runner.engine.run().kind, vm::Outcome::Kind::MemoryLimit);
}

TEST(Interruption, ReachesALoopThatClosesAnObjectInEveryPass) {
    vm::Options options;
    options.max_steps = 100'000;
    Paused paused(std::string(closer) + "# CAPTURED HERE\nwhile true\n $c.new\nend", options);
    paused.runner.engine.interrupt();
    EXPECT_EQ(paused.runner.engine.run().kind, vm::Outcome::Kind::Interrupted);
}

}  // namespace
}  // namespace caspian::tests
