// Many engines at once, each interrupted from another thread, saved, restored and swapped.
// `./dev test --threads` runs this under ThreadSanitizer.
#include <atomic>
#include <caspian/caspian.hpp>
#include <cstdio>
#include <future>
#include <thread>

namespace {

using Kind = caspian::Outcome::Kind;

constexpr int engine_count = 8;

std::string source(int version) {
    return "function &version()\n" + std::to_string(version) + R"(
end
function &spin()
  while !%host.done?
  end
end
$link = class
  field :peer, getset: true
  method on_close()
    print '.'
  end
end
50.times do ($i)
  $one = $link.new
  $one.peer = $one
end
&spin
puts %json.parse('[3, 1, 2]').sort.join(''), 'É-x'.lower_case.replace(rx(/x/), 'y'), %host.data[1]
puts &version)";
}

void require(bool holds, const std::string& what) {
    if (!holds) throw std::runtime_error(what);
}

/// Runs `act`, and interrupts it from another thread once the program is in its loop.
template <class Act>
void interrupting(caspian::Engine& engine, std::atomic<bool>& is_spinning, Act act) {
    is_spinning = false;
    const std::jthread interrupter([&](const std::stop_token& stop) {
        while (!is_spinning && !stop.stop_requested()) std::this_thread::yield();
        engine.interrupt();
    });
    act();
}

void work(int number, const caspian::Value& data) {
    std::string output;
    std::atomic<bool> is_spinning = false;
    bool is_done = false;
    caspian::Options options;
    options.output = [&](std::string_view text) { output += text; };
    caspian::Engine first(options);
    caspian::Engine second(options);
    for (caspian::Engine* engine : {&first, &second}) {
        engine->define("data", [data](const caspian::Arguments&) { return data; });
        engine->define("done?", [&](const caspian::Arguments&) {
            // Relaxed, so that the test itself orders nothing between the two threads.
            is_spinning.store(true, std::memory_order_relaxed);
            return is_done;
        });
    }
    int mutations = 0;
    if (number % 2 == 0) first.after_set([&](const caspian::Mutation&) { ++mutations; });

    first.load(source(0));
    interrupting(first, is_spinning, [&] {
        const caspian::Outcome outcome = first.run();
        require(outcome.kind == Kind::Interrupted, "not interrupted: " + outcome.report);
    });
    require((mutations > 0) == (number % 2 == 0), "a hook saw the wrong engine");
    second.restore(first.save());
    interrupting(second, is_spinning, [&] {
        try {
            second.call("spin");
        } catch (const caspian::Error& error) {
            require(error.kind() == caspian::Error::Kind::Interrupted, error.what());
        }
    });
    require(second.swap(source(number)).result == caspian::SwapReport::Result::Swapped, "no swap");
    is_done = true;
    const caspian::Outcome outcome = second.run();
    require(outcome.kind == Kind::Finished, outcome.report);
    require(output == std::string(50, '.') + "123\né-y\nshared\n" + std::to_string(number) + "\n",
            "wrong output: " + output);
}

}  // namespace

int main() {
    const caspian::Value data = caspian::Value::array({1, "shared"});
    std::vector<std::future<void>> workers;
    for (int number = 1; number <= engine_count; ++number) {
        workers.push_back(std::async(std::launch::async, work, number, data));
    }
    int status = 0;
    for (std::future<void>& worker : workers) {
        try {
            worker.get();
        } catch (const std::exception& error) {
            std::fprintf(stderr, "%s\n", error.what());
            status = 1;
        }
    }
    if (status == 0) std::printf("%d threads ran their engines apart\n", engine_count);
    return status;
}
