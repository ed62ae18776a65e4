#include "tests/embed/support.hpp"

namespace caspian::tests {
namespace {

TEST(Embedding, TheTopLevelLivesUntilClose) {
    Hosted host;
    ASSERT_EQ(
        host.run(noisy_class + "$a = $noisy.new('a')\n$n = 0\n$next = closure()\n$n += 1\nend"),
        Kind::Finished);
    EXPECT_EQ(host.engine.call("next").value(), 1);
    EXPECT_EQ(host.go_on(), Kind::Finished);
    EXPECT_EQ(host.engine.call(host.engine.variable("next")).value(), 2);
    EXPECT_EQ(host.engine.variable("n").value(), 2);
    const Handle made = host.engine.send(host.engine.variable("noisy"), "new", {"b"});
    EXPECT_EQ(host.printed(), "");
    EXPECT_EQ(host.engine.close().kind, Kind::Ended);
    EXPECT_EQ(host.printed(), "a closed\nb closed\n");
    EXPECT_TRUE(host.engine.is_over());
    EXPECT_FALSE(made.valid());
    EXPECT_EQ(refusal(Fault::Usage, [&] { host.engine.call("next"); }), "the program is over");
}

TEST(Embedding, CloseRunsEnsureFromASuspension) {
    Hosted host;
    host.engine.define("wait", suspend);
    ASSERT_EQ(host.run(noisy_class + "$a = $noisy.new('a')\nbegin\n%host.wait\nputs 'no'\n"
                                     "ensure\nputs 'ensured'\nend"),
              Kind::Suspended);
    EXPECT_EQ(host.engine.close().kind, Kind::Ended);
    EXPECT_EQ(host.printed(), "ensured\na closed\n");
}

TEST(Embedding, ErrorsSayWhere) {
    Hosted host;
    refusal(Fault::Usage, [&] { host.go_on(); });
    refusal(Fault::Syntax, [&] { host.engine.load("if"); });
    refusal(Fault::Syntax, [&] { host.engine.load("puts '\xFF'"); });
    ASSERT_EQ(host.run("\xEF\xBB\xBF"
                       "function &fail()\r\nraise 'no'\r\nend\r\n"),
              Kind::Finished);
    refusal(Fault::Usage, [&] { host.engine.load("1"); });
    EXPECT_THAT(refusal(Fault::Raised, [&] { host.engine.call("fail"); }), HasSubstr("no"));
    EXPECT_THAT(refusal(Fault::BadValue, [&] { host.engine.call("fial"); }), HasSubstr("`fail`?"));

    Hosted failing;
    EXPECT_EQ(failing.run("\n1 / 0"), Kind::Failed);
    EXPECT_THAT(failing.errors, HasSubstr("main.casp:2:"));
    Hosted returning;
    EXPECT_EQ(returning.run("if true\nreturn\nend"), Kind::Ended);
    Hosted exiting;
    exiting.engine.load("exit 3");
    EXPECT_EQ(exiting.engine.run().status, 3);
    EXPECT_TRUE(exiting.engine.is_over());
}

TEST(Embedding, LimitsHoldForEachEntry) {
    Options options;
    options.max_steps = 100;
    options.max_memory = 1 << 20;
    Hosted host(options);
    Kind kind = host.run("function &spin($n)\n$n.times do\nend\n$n\nend\n&spin(250)");
    int slices = 1;
    for (; kind == Kind::StepLimit && slices < 9; ++slices) kind = host.go_on();
    EXPECT_EQ(slices, 3);
    EXPECT_THAT(host.errors, HasSubstr("100 steps was reached (raise it with Options::max_steps)"));
    refusal(Fault::StepLimit, [&] { host.engine.call("spin", {200}); });
    EXPECT_EQ(host.engine.call("spin", {50}).value(), 50);
    refusal(Fault::MemoryLimit, [&] { host.engine.hold(std::string(2 << 20, 'x')); });
    EXPECT_EQ(host.go_on(), Kind::MemoryLimit);

    Hosted greedy(options);
    greedy.engine.define("big", [](const Arguments&) { return std::string(2 << 20, 'x'); });
    EXPECT_EQ(greedy.run("$e = catch\n%host.big\nend"), Kind::MemoryLimit);
}

TEST(Embedding, TheWorldIsWhatTheOptionsGive) {
    Options options;
    options.environment = {{"HOME", "here"}};
    options.arguments = {"one"};
    options.clock = [] { return 5.0; };
    options.input = [text = std::string("a\nb\n")]() mutable { return std::exchange(text, {}); };
    options.readable_folders = {CASPIAN_SOURCE_DIR "/examples/lib"};
    Hosted host(options);
    EXPECT_EQ(
        host.run("puts %env['HOME'], %env['PATH'] == null, %argv[0], %now, %stdin.read_line\n"
                 "puts %fs.read('" CASPIAN_SOURCE_DIR "/examples/lib/statistics.casp') != ''\n"
                 "%fs.read('" CASPIAN_SOURCE_DIR "/README.md')"),
        Kind::Failed);
    EXPECT_EQ(host.printed(), "here\ntrue\none\n5\na\ntrue\n");
    EXPECT_THAT(host.errors, HasSubstr("not permitted"));
}

TEST(Embedding, AHostFunctionsExceptionCanBeCaught) {
    Hosted host;
    host.engine.define("add", [](const Arguments& given) {
        return given[0].as_integer() + given[1].as_integer();
    });
    host.engine.define("odd", [](const Arguments&) -> Reply { throw 7; });
    host.engine.define("again", [&](const Arguments&) { return host.engine.call("show", {1}); });
    refusal(Fault::BadValue, [&] { host.engine.define("to_string", suspend); });
    refusal(Fault::BadValue, [&] { host.engine.define("a b", suspend); });
    EXPECT_EQ(host.run(R"(function &show()
  $e = catch
    yield
  end
  puts "#{$e.class_name}: #{$e.message}"
end
puts %host.add(1, 2)
&show() do
  %host.add(1)
end
&show() do
  %host.odd
end
&show() do
  %host.again
end
%host.ad)"),
              Kind::Failed);
    EXPECT_EQ(host.printed(),
              "3\npuck.uno/error/host: `%host.add` lacks argument 2\n"
              "puck.uno/error/host: the host threw something that is not a std::exception\n"
              "puck.uno/error/host: a callback cannot re-enter the engine that has called it\n");
    EXPECT_THAT(host.errors, HasSubstr("`add`"));
}

TEST(Embedding, AnOutputsExceptionIsAnIoError) {
    Options options;
    options.output = [](std::string_view) { throw std::runtime_error("full \xFF"); };
    Engine engine(options);
    engine.load("$e = catch\nputs 1\nend\n$m = [$e.class_name, $e.message]");
    ASSERT_EQ(engine.run().kind, Kind::Finished);
    EXPECT_EQ(engine.variable("m").value(), Value::array({"puck.uno/error/io", "full \uFFFD"}));
}

TEST(Embedding, AnInterruptWaitsForTheNextRun) {
    Hosted host;
    host.run(noisy_class + "function &spin()\nwhile true\nend\nend");
    Handle made = host.engine.send(host.engine.variable("noisy"), "new", {"a"});
    host.engine.interrupt();
    made = {};
    EXPECT_EQ(host.printed(), "a closed\n");
    refusal(Fault::Interrupted, [&] { host.engine.call("spin"); });
    EXPECT_EQ(host.engine.close().kind, Kind::Ended);
}

TEST(Embedding, ACallCannotBeSuspended) {
    Hosted host;
    host.engine.define("wait", suspend);
    host.run("function &f()\n%host.wait\nend");
    EXPECT_THAT(refusal(Fault::Raised, [&] { host.engine.call("f"); }),
                HasSubstr("cannot suspend"));
}

TEST(Embedding, HooksCanBeAddedAtAPause) {
    Hosted host;
    ASSERT_EQ(
        host.run("$list = []\n2.times do ($i)\n%process.stop\nend\n$list.push('x')\n$list.pop"),
        Kind::Suspended);
    ASSERT_EQ(host.go_on(), Kind::Suspended);
    const Handle list = host.engine.variable("list");
    EXPECT_EQ(list.id(), 2);
    EXPECT_EQ(host.engine.referrers(list), std::vector<Id>{1});
    std::vector<Mutation> seen;
    const Hook note = [&](const Mutation& change) {
        if (change.holder == 2) seen.push_back(change);
        refusal(Fault::Usage, [&] { list.value(); });
    };
    host.engine.after_set(note);
    host.engine.after_delete(note);
    ASSERT_EQ(host.go_on(), Kind::Finished);
    ASSERT_EQ(seen.size(), 2);
    EXPECT_EQ(seen[0].target, seen[0].reference + 1);
    EXPECT_EQ(seen[1].reference, seen[0].reference);
    EXPECT_EQ(seen[1].target, 0);
}

TEST(Embedding, AHooksExceptionReachesTheHost) {
    Hosted host;
    bool fails = true;
    host.engine.after_set([&](const Mutation&) {
        if (std::exchange(fails, false)) throw std::domain_error("hook");
    });
    EXPECT_THROW(host.run("$n = 0\nwhile $n < 9\n$n += 1\nend\nputs $n"), std::domain_error);
    EXPECT_EQ(host.printed(), "");
    EXPECT_EQ(host.go_on(), Kind::Finished);
    EXPECT_EQ(host.printed(), "9\n");
}

}  // namespace
}  // namespace caspian::tests
