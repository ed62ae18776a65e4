#include <algorithm>
#include <fstream>
#include <sstream>

#include "codebase/store/changes.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/upkeep.hpp"
#include "codebase/swap/swapper.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/load.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/save.hpp"
#include "tests/faults/scenario.hpp"
#include "tests/support/memory_host.hpp"

namespace caspian::faults {

namespace {

namespace fs = std::filesystem;
using Ending = vm::Outcome::Kind;

constexpr const char* busy_program = R"(
$lib = %('./lib.casp')
$node = class
	method on_close() raise 'closed' end
	method to_string() return 'node' end
end
function &down($n) return $n == 0 ? [] : [&down($n - 1)] end
$ring = $node.new
$ring.object.classes.add($node)
$all = {ring: $ring, deep: &down(40), text: 'é' * 200}
$all['self'] = $all
puts $lib.twice(4), [$ring], $all['text'][150]
$all = $ring = null
puts %json.parse('{"a": [3, 1, 3]}')['a'].unique.sort
puts 'a1 b2'.replace(rx(/(\d)/), '<\1>').split, %stdin.read
$error = catch
	null.missing
end
puts $error.stack.length
)";

constexpr const char* stopping_program = R"(
$cell = class
	method on_close() puts 'closed' end
end
function &label($n) return "n#{$n}" end
$held = {cell: $cell.new}
$held['self'] = $held
[1].each do ($n)
	%process.stop
	puts &label($n)
end
)";

/// The names and bytes of a folder's files.
std::string listing_of(const fs::path& folder) {
    std::vector<fs::path> paths(fs::directory_iterator(folder), fs::directory_iterator{});
    std::sort(paths.begin(), paths.end());
    std::ostringstream listing;
    for (const fs::path& path : paths) listing << path << std::ifstream(path).rdbuf();
    return listing.str();
}

struct Run {
    explicit Run(const fs::path& folder) : host("input"), engine(host, permitting(folder)) {}

    static vm::Options permitting(const fs::path& folder) {
        vm::Options options;
        options.permissions.writable_folders.push_back(folder);
        return options;
    }

    /// Gives the output so far.
    std::string go_on() {
        const vm::Outcome outcome = engine.run();
        const bool lacks_memory =
            outcome.kind == Ending::MemoryLimit && outcome.message.starts_with("out of memory");
        if (lacks_memory || outcome.message.ends_with("No space left on device")) {
            throw CleanFailure();
        }
        if (outcome.kind == Ending::Failed) throw std::logic_error(outcome.report);
        return host.output() + outcome.report;
    }

    void run_to_stop() {
        engine.start("main.casp", stopping_program);
        go_on();
    }

    tests::MemoryHost host;
    vm::Engine engine;
};

void save_stopped(const fs::path& folder) {
    Run run(folder);
    run.run_to_stop();
    snapshot::save_atomically(snapshot::capture(run.engine, snapshot::Detail::Resumable),
                              folder / "state.json");
}

Scenario running(const fs::path& folder, const std::string& program) {
    return {.work = [=] {
        Run run(folder);
        run.engine.start(folder / "main.casp", program);
        return run.go_on();
    }};
}

void add_to_codebase(const fs::path& folder, const char* text) {
    store::Codebase codebase(folder);
    codebase.write([&] { store::add_files(codebase, {{folder / "a.casp", text}}, true); });
}

}  // namespace

Scenario run_scenario(const fs::path& folder) {
    std::ofstream(folder / "lib.casp") << "function &twice($n) return $n * 2 end\n";
    return running(folder, busy_program);
}

Scenario write_scenario(const fs::path& folder) {
    const std::string path = folder / "note.txt";
    Scenario scenario = running(folder, "%fs.write('" + path + "', 'new' * 1000)");
    scenario.prepare = [=] { std::ofstream(path) << "old"; };
    scenario.stored = [=] { return listing_of(folder); };
    return scenario;
}

Scenario save_scenario(const fs::path& folder) {
    return {[=] { std::ofstream(folder / "state.json") << "an earlier state"; },
            [=] {
                save_stopped(folder);
                return std::string();
            },
            [=] { return listing_of(folder); }};
}

Scenario resume_scenario(const fs::path& folder) {
    save_stopped(folder);
    return {.work = [=] {
        Run run(folder);
        snapshot::restore(run.engine, snapshot::load_file(folder / "state.json"));
        run.engine.supply("[1]");
        return run.go_on();
    }};
}

Scenario swap_scenario(const fs::path& folder) {
    std::string text = stopping_program;
    text.replace(text.find("n#"), 1, "new ");
    text.insert(text.find("\tmethod"), "\tmethod on_migrate() @age = 1 end\n");
    return {.work = [=] {
        Run run(folder);
        run.run_to_stop();
        swap::Swapper swapper(run.engine);
        const swap::Report report = swapper.request({"main.casp", text});
        if (report.result == swap::Report::Result::Swapped) return run.go_on();
        if (report.reasons.at(0).find("out of memory") != std::string::npos) throw CleanFailure();
        throw std::logic_error(report.reasons.at(0));
    }};
}

Scenario add_scenario(const fs::path& folder) {
    add_to_codebase(folder, "function &one() return 1 end\n");
    const fs::path database = store::database_path(folder);
    fs::copy_file(database, folder / "before");
    const auto prepare = [=] {
        fs::remove_all(database.parent_path());
        fs::create_directory(database.parent_path());
        fs::copy_file(folder / "before", database);
    };
    const auto work = [=] {
        try {
            add_to_codebase(folder, "function &one() return 2 end\n");
        } catch (const store::Error& error) {
            const std::string_view cause = error.what();
            for (const char* sign : {"memory", "disk", "space"}) {
                if (cause.find(sign) != std::string_view::npos) throw CleanFailure();
            }
            throw;
        }
        return std::string();
    };
    const auto stored = [=] {
        std::string state;
        store::Codebase codebase(folder);
        codebase.read([&] {
            for (const std::string& problem : store::verify(codebase).problems) state += problem;
            for (const store::TextId& id : codebase.all_texts()) state += id.text();
            for (const store::Binding& binding : codebase.bindings()) state += binding.id.text();
        });
        return state;
    };
    return {prepare, work, stored};
}

}  // namespace caspian::faults
