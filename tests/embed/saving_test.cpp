#include "tests/embed/support.hpp"

namespace caspian::tests {
namespace {

using Swapped = SwapReport::Result;

TEST(Suspending, GoesOnInAnotherEngine) {
    Hosted first;
    first.engine.define("ask", suspend);
    first.engine.define("unused", suspend);
    ASSERT_EQ(first.run("function &f()\n1 + %host.ask('n', [2])\nend\nputs &f\n"
                        "$e = catch\n%host.ask\nend\nputs $e.message"),
              Kind::Suspended);
    refusal(Fault::Usage, [&] { first.go_on(); });
    const std::string saved = first.engine.save();
    EXPECT_THAT(saved, HasSubstr("\"hashes\""));

    Hosted second;
    EXPECT_EQ(refusal(Fault::MissingFunction, [&] { second.engine.restore(saved); }),
              "the snapshot needs the host function `ask`");
    refusal(Fault::BadSnapshot, [&] { second.engine.restore("{}"); });
    refusal(Fault::File, [&] { second.engine.restore_file(CASPIAN_SOURCE_DIR "/no such file"); });
    second.engine.define("ask", suspend);
    second.engine.restore(saved);
    EXPECT_EQ(second.engine.save(), saved);
    const Suspension waiting = second.engine.suspension().value_or(Suspension{});
    EXPECT_EQ(waiting.function, "ask");
    EXPECT_EQ(Value::array(waiting.arguments), Value::array({"n", Value::array({2})}));
    second.engine.answer(41);
    refusal(Fault::Usage, [&] { second.engine.answer(0); });

    Hosted third;
    third.engine.define("ask", suspend);
    third.engine.restore(second.engine.save());
    ASSERT_EQ(third.go_on(), Kind::Suspended);
    third.engine.answer_error("declined");
    EXPECT_EQ(third.go_on(), Kind::Finished);
    EXPECT_EQ(third.printed(), "42\ndeclined\n");
}

TEST(Suspending, WorksInOnCloseAndWhileClosing) {
    const std::string source = R"($c = class
  method on_close()
    puts %host.ask
  end
end
$one = $c.new
$two = $c.new
$one = null
puts 'on')";
    Hosted first;
    first.engine.define("ask", suspend);
    ASSERT_EQ(first.run(source), Kind::Suspended);
    Hosted second;
    second.engine.define("ask", suspend);
    second.engine.restore(first.engine.save());
    second.engine.answer("one");
    ASSERT_EQ(second.go_on(), Kind::Finished);
    ASSERT_EQ(second.engine.close().kind, Kind::Suspended);
    second.engine.answer("two");
    EXPECT_EQ(second.go_on(), Kind::Ended);
    EXPECT_EQ(second.printed(), "one\non\ntwo\n");

    first.engine.define("ask", [](const Arguments&) { return "at once"; });
    EXPECT_EQ(first.engine.close().kind, Kind::Ended);
    EXPECT_EQ(first.printed(), "at once\n");
    EXPECT_THAT(first.errors, HasSubstr("the program was closed"));
}

TEST(Saving, KeepsHandlesAndAFinishedTopLevel) {
    Hosted first;
    first.run(noisy_class + "$count = 3");
    const Handle kept = first.engine.send(first.engine.variable("noisy"), "new", {"kept"});
    const Handle left = first.engine.send(first.engine.variable("noisy"), "new", {"left"});
    const Handle text = first.engine.hold("text");

    Hosted second;
    std::map<Id, Handle> handles = second.engine.restore(first.engine.save());
    EXPECT_EQ(handles.size(), 3);
    EXPECT_EQ(handles.at(text.id()).value(), "text");
    const Handle again = handles.at(kept.id());
    handles.clear();
    EXPECT_EQ(second.printed(), "left closed\n");
    EXPECT_EQ(second.go_on(), Kind::Finished);
    EXPECT_EQ(second.engine.variable("count").value(), 3);
    EXPECT_EQ(second.engine.send(again, "name").value(), "kept");
}

TEST(Saving, APathIsNotCutAtANul) {
    const std::string path = CASPIAN_SOURCE_DIR "/tests/embed/format1.json" + std::string(1, '\0');
    Hosted host;
    EXPECT_THAT(refusal(Fault::File, [&] { host.engine.restore_file(path); }), HasSubstr("NUL"));
    host.run("");
    const std::string nowhere = ::testing::TempDir() + std::string("cut\0.json", 9);
    EXPECT_THAT(refusal(Fault::File, [&] { host.engine.save_file(nowhere); }), HasSubstr("NUL"));
}

TEST(Saving, TheFormat1SampleResumes) {
    Hosted host;
    host.engine.define("ask", suspend);
    host.engine.define("note", [](const Arguments& given) { return given[0]; });
    const std::map<Id, Handle> handles =
        host.engine.restore_file(CASPIAN_SOURCE_DIR "/tests/embed/format1.json");
    ASSERT_EQ(handles.size(), 1);
    EXPECT_EQ(handles.begin()->second.value(), Value::array({"held"}));
    host.engine.answer("Ada");
    EXPECT_EQ(host.go_on(), Kind::Finished);
    EXPECT_EQ(host.printed(), "hello, Ada\n");
}

std::string version(int number) {
    return "function &version()\n" + std::to_string(number) + "\nend\n";
}

TEST(Swapping, HandlesFollowASwapAndSurviveARollback) {
    Hosted host;
    Handle early;
    Handle late;
    host.engine.define("visit", [&](const Arguments& given) {
        early = {};
        late = given.hold(0);
        return nullptr;
    });
    const std::string rest = noisy_class + "$list = [1]\n";
    host.run(version(1) + rest);
    host.engine.hold(0);  // so that the keys of the holds have a gap
    const Handle function = host.engine.variable("version");
    const Handle list = host.engine.variable("list");
    early = host.engine.send(host.engine.variable("noisy"), "new", {"early"});
    EXPECT_EQ(host.engine.swap(version(2) + rest).result, Swapped::Swapped);
    EXPECT_EQ(host.engine.call(function).value(), 2);

    const std::string sick = version(3) + rest +
                             "function &health_check($state)\n$state['list'].push(2)\n"
                             "%host.visit([])\nfalse\nend";
    EXPECT_EQ(host.engine.swap("if").result, Swapped::Refused);
    EXPECT_THAT(host.engine.swap(sick).reasons.at(0), HasSubstr("capability host"));
    EXPECT_EQ(host.engine.swap(sick, {SwapOptions::When::Immediate, true}).result,
              Swapped::RolledBack);
    EXPECT_EQ(host.engine.call(function).value(), 2);
    EXPECT_EQ(list.value(), Value::array({1}));
    EXPECT_FALSE(late.valid());
    EXPECT_EQ(host.printed(), "early closed\n");
    EXPECT_EQ(host.go_on(), Kind::Finished);
}

TEST(Swapping, WaitsForAnEpoch) {
    Hosted host;
    const std::string rest = "%process.stop\nputs &version\n%process.epoch\nputs &version";
    const SwapOptions at_epoch{SwapOptions::When::Epoch};
    host.run(version(1) + rest);
    EXPECT_EQ(host.engine.swap(version(2) + rest, at_epoch).result, Swapped::Waiting);
    EXPECT_EQ(host.engine.run().swap.value_or(SwapReport{}).changes.at(0).name, "version");
    EXPECT_EQ(host.go_on(), Kind::Finished);
    EXPECT_EQ(host.printed(), "1\n2\n");

    EXPECT_FALSE(host.engine.mark_epoch());
    EXPECT_EQ(host.engine.swap(version(3) + rest, at_epoch).result, Swapped::Waiting);
    EXPECT_EQ(host.engine.call("version").value(), 2);
    EXPECT_EQ(host.engine.mark_epoch().value_or(SwapReport{}).result, Swapped::Swapped);
    EXPECT_EQ(host.engine.call("version").value(), 3);
}

TEST(Swapping, WaitsAtABarrier) {
    Hosted host;
    const auto source = [](const std::string& word) {
        return "function &f($waits)\nif $waits\n%process.stop\nend\nputs '" + word +
               "'\nend\n&f(true)\n&f(false)";
    };
    host.run(source("old"));
    EXPECT_EQ(host.engine.swap(source("new"), {SwapOptions::When::Barrier}).result,
              Swapped::Waiting);
    EXPECT_EQ(host.go_on(), Kind::SwapDecided);
    EXPECT_EQ(host.go_on(), Kind::Finished);
    EXPECT_EQ(host.printed(), "old\nnew\n");
}

}  // namespace
}  // namespace caspian::tests
