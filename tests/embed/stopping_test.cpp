// Limits, permissions and interrupts: they always take hold, and say how a host lifts them.
#include "tests/embed/support.hpp"

namespace caspian::tests {
namespace {

TEST(Stopping, MessagesNameTheFieldsOfOptions) {
    Options options;
    options.max_depth = 20;
    options.max_memory = 1 << 20;
    Hosted host(options);
    host.run(R"(function &read()
  %fs.read('data/x')
end
function &write()
  %fs.write('x', '')
end
function &import()
  %('./x.casp')
end
function &deep()
  &deep
end
function &own()
  raise 'no (raise it with --max-steps)'
end)");
    const auto message = [&](const char* name) {
        return refusal(Fault::Raised, [&] { host.engine.call(name); });
    };
    EXPECT_THAT(message("read"), HasSubstr(R"(with Options::readable_folders = {"data"})"));
    EXPECT_THAT(message("write"), HasSubstr(R"(with Options::writable_folders = {"."})"));
    EXPECT_THAT(message("import"), HasSubstr("not permitted; grant it with Options::readable_"));
    EXPECT_THAT(message("deep"), HasSubstr("raise Options::max_depth"));
    EXPECT_EQ(message("own"), "no (raise it with --max-steps)");
    EXPECT_THAT(host.engine.swap("function &leave()\nexit\nend").reasons,
                ::testing::Contains(HasSubstr("SwapOptions::allow_new_capabilities")));

    const std::string full =
        "the memory limit of 1M was reached (raise it with Options::max_memory)";
    EXPECT_EQ(refusal(Fault::MemoryLimit, [&] { host.engine.hold(std::string(2 << 20, 'x')); }),
              full);
    EXPECT_EQ(host.engine.run().report, full + "\n");
}

TEST(Stopping, AnEngineNeedsSomeMemory) {
    Options options;
    options.max_memory = 0;
    EXPECT_THAT(refusal(Fault::MemoryLimit, [&] { const Engine engine(options); }),
                HasSubstr("max_memory"));
}

TEST(Stopping, AnEarlyInterruptStopsOneRunOrCall) {
    Hosted host;
    host.engine.load(noisy_class +
                     "function &f()\nputs 'f'\nend\n$a = $noisy.new('a')\nputs 'top'");
    host.engine.interrupt();
    EXPECT_EQ(host.go_on(), Kind::Interrupted);
    EXPECT_EQ(host.printed(), "");
    EXPECT_EQ(host.go_on(), Kind::Finished);
    host.engine.interrupt();
    refusal(Fault::Interrupted, [&] { host.engine.call("f"); });
    host.engine.call("f");
    host.engine.interrupt();
    EXPECT_EQ(host.engine.close().kind, Kind::Ended);
    EXPECT_EQ(host.printed(), "top\nf\na closed\n");
}

TEST(Stopping, AnInterruptDoesNotWaitForManyCallbacks) {
    for (const char* body : {"puts 1", "%now", "$x = 1"}) {
        int calls = 0;
        std::optional<Engine> engine;
        const auto count = [&] {
            if (++calls == 10) engine->interrupt();
            return 1.0;
        };
        Options options;
        options.output = [&](std::string_view) { count(); };
        options.clock = count;
        engine.emplace(options);
        if (body[0] == '$') engine->after_set([&](const Mutation&) { count(); });
        engine->load(std::string("while true\n") + body + "\nend");
        EXPECT_EQ(engine->run().kind, Kind::Interrupted);
        EXPECT_LE(calls, 12) << body;
    }
}

/// Each one that closes makes and drops the next.
std::string endless_class(const std::string& work) {
    return "$endless = class\nmethod on_close()\n" + work + "\n$endless.new\nnull\nend\nend\n";
}

TEST(Stopping, EndlessHandlersCanBeInterrupted) {
    Hosted host;
    int calls = 0;
    host.engine.define("tick", [&](const Arguments&) {
        if (++calls == 5) host.engine.interrupt();
        return nullptr;
    });
    EXPECT_EQ(host.run(endless_class("%host.tick") + "$endless.new\n1"), Kind::Interrupted);
    EXPECT_EQ(calls, 5);
}

TEST(Stopping, EndlessHandlersDoNotOutlastACallOrAHandle) {
    Options options;
    options.max_steps = 1000;
    Hosted host(options);
    host.run(endless_class("90000.times do\nend") + "function &f()\n$endless.new\n1\nend");
    refusal(Fault::StepLimit, [&] { host.engine.call("f"); });
    EXPECT_THAT(std::exchange(host.errors, {}), HasSubstr("on_close was cut short"));
    host.engine.send(host.engine.variable("endless"), "new");
    EXPECT_THAT(host.errors, HasSubstr("on_close was cut short"));
    Hosted other;
    other.engine.restore(host.engine.save());
    EXPECT_EQ(other.engine.close().kind, Kind::Ended);
}

TEST(Stopping, ALimitInTheLastHandlersDoesNotUndoASwap) {
    Options options;
    options.max_steps = 100;
    Hosted host(options);
    const auto source = [](const std::string& method) {
        return "$slow = class\nmethod on_close()\n500.times do\nend\nputs 'closed'\nend\nend\n"
               "$box = class\nmethod init(@item)\nend\n" +
               method + "end\n$kept = $box.new($slow.new)";
    };
    host.run(source(""));
    EXPECT_EQ(host.engine.swap(source("method on_migrate()\n@item = null\nend\n")).result,
              SwapReport::Result::Swapped);
    EXPECT_EQ(host.engine.close().kind, Kind::Ended);
    EXPECT_EQ(host.printed(), "closed\n");
}

TEST(Stopping, AHooksExceptionFromADroppedHandleComesBeforeTheNextCall) {
    Hosted host;
    host.run("function &f()\nputs 'f'\nend");
    host.engine.after_delete([](const Mutation&) { throw std::domain_error("hook"); });
    host.engine.hold(Value::array({1}));
    EXPECT_THROW(host.engine.call("f"), std::domain_error);
    EXPECT_EQ(host.printed(), "");
    host.engine.call("f");
    EXPECT_EQ(host.printed(), "f\n");
}

}  // namespace
}  // namespace caspian::tests
