#include <cmath>

#include "tests/embed/support.hpp"

namespace caspian::tests {
namespace {

TEST(EmbeddedValues, GoBothWays) {
    Hosted host;
    host.run("function &echo($v)\nputs $v['z'][4]\n$v\nend");
    const Value value = Value::hash(
        {{"z", Value::array({nullptr, true, INT64_MIN, 2.5, "é"})}, {"a", Value::hash({})}});
    EXPECT_EQ(host.engine.call("echo", {value}).value(), value);
    EXPECT_EQ(host.printed(), "é\n");
    EXPECT_NE(Value(2), Value(2.0));
}

TEST(EmbeddedValues, WhatAProgramCannotHaveIsRefused) {
    EXPECT_EQ(refusal(Fault::BadValue, [] { Value("a\xC0\x80").type(); }),
              "a string is not UTF-8 at byte 1");
    refusal(Fault::BadValue, [] { Value::hash({{"\xED\xA0\x80", 1}}); });
    refusal(Fault::BadValue, [] { Value::hash({{"a", 1}, {"a", 2}}); });
    refusal(Fault::BadValue, [] { Value(NAN).type(); });
    refusal(Fault::BadValue, [] { Value(HUGE_VAL).type(); });
    refusal(Fault::BadValue, [] { Value(UINT64_MAX).type(); });
    refusal(Fault::BadValue, [] { Value(2.5).as_integer(); });
}

TEST(EmbeddedValues, MayBeDeepSharedOrCyclic) {
    Hosted host;
    host.run("$ring = [1]\n$ring.push($ring)");
    Value deep;
    for (int level = 0; level < 100'000; ++level) deep = Value::array({deep});
    EXPECT_TRUE(host.engine.hold(deep).value() == deep);
    Value shared = "leaf";
    for (int level = 0; level < 100; ++level) shared = Value::array({shared, shared});
    EXPECT_TRUE(host.engine.hold(shared).value() == shared);
    const Handle ring = host.engine.variable("ring");
    EXPECT_EQ(ring.value(), Value::array({1, ring}));
}

TEST(Handles, AreRootsAndCloseOnTime) {
    Hosted host;
    Handle kept;
    host.engine.define("keep", [&](const Arguments& given) {
        kept = given.hold(0);
        return nullptr;
    });
    host.run(noisy_class + R"(function &ring($name)
  $one = $noisy.new($name)
  $one.peer = $one
  $one
end
%host.keep(&ring('first'))
puts 'kept'
%host.keep(&ring('second'))
puts 'replaced')");
    EXPECT_EQ(host.printed(), "kept\nfirst closed\nreplaced\n");
    EXPECT_EQ(host.engine.send(kept, "name").value(), "second");
    Handle copy = std::exchange(kept, {});
    EXPECT_EQ(host.printed(), "");
    copy = {};
    EXPECT_EQ(host.printed(), "second closed\n");
}

TEST(Handles, CannotKeepWhatIsClosing) {
    Hosted host;
    host.engine.define("keep", [](const Arguments& given) { return given.hold(0); });
    EXPECT_EQ(host.run("$c = class\nmethod on_close()\n%host.keep(%self)\nend\nend\n$c.new\n1"),
              Kind::Finished);
    EXPECT_THAT(host.errors, HasSubstr("an object that is closing cannot be held"));
}

TEST(Handles, AreSafeAwayFromTheirEngine) {
    Hosted other;
    other.run("");
    Handle orphan;
    {
        Hosted host;
        host.run("");
        orphan = host.engine.hold(Value::array({1}));
        host.engine.define("own", [orphan](const Arguments&) { return orphan; });
        refusal(Fault::Usage, [&] { other.engine.hold(Value::array({orphan})); });
    }
    EXPECT_FALSE(orphan.valid());
    refusal(Fault::Usage, [&] { orphan.value(); });
    refusal(Fault::Usage, [] { Handle().id(); });
}

}  // namespace
}  // namespace caspian::tests
