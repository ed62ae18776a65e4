#include <algorithm>

#include "cli/commands.hpp"
#include "cli/engine_flags.hpp"
#include "cli/files.hpp"
#include "cli/golden/passes.hpp"
#include "cli/golden/reports.hpp"
#include "cli/golden/workers.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "cli/user_cache.hpp"

namespace caspian::cli {

namespace {

/// Tighter than for `run`, so that a runaway test ends soon.
vm::Options test_limits() {
    vm::Options limits;
    limits.max_steps = 100'000'000;
    limits.max_memory = std::size_t{1} << 30U;
    return limits;
}

[[noreturn]] void reject_empty(const std::vector<std::string>& paths,
                               const std::optional<std::string>& filter) {
    std::string message = "no tests found in";
    for (const std::string& path : paths) message += " " + shell_quoted(path);
    if (filter) message += " whose path holds '" + *filter + "'";
    throw Exit(status::failure,
               message +
                   "\nA test is a .casp file with '# expect: text' comments or a NAME.out beside "
                   "it; 'caspian test --update FILE' writes one.");
}

}  // namespace

int test_command(Options& options) {
    std::vector<std::string> paths;
    TestSettings settings;
    std::optional<std::string> filter;
    std::optional<std::string> junit;
    std::optional<std::uint64_t> jobs;
    bool json = false;
    bool no_cache = false;
    options.operands("[PATH...]", paths, "Tests, or folders to search (default: the current one)");
    options.flag("--update", settings.update, "Write the golden files from what the tests do");
    options.text("--filter", "TEXT", filter, "Run only the tests whose path holds TEXT");
    options.flag("--no-cache", no_cache, "Also run the tests that passed and are unchanged");
    options.text("--junit", "OUT", junit, "Also write a JUnit XML report");
    options.flag("--json", json, "Report as JSON");
    options.count("--jobs", "N", jobs, "Run N tests at once (default: one for each processor)");
    EngineFlags flags(options);
    options.examples({"caspian test tests/", "caspian test --update --filter parser tests/"});
    options.parse();
    if (paths.empty()) paths.emplace_back(".");
    settings.engine = flags.applied_to(test_limits());

    const auto cache_folder = no_cache || settings.update ? nullptr : open_user_cache();
    std::optional<Passes> passes;
    if (cache_folder)
        settings.passes = &passes.emplace(*cache_folder, settings.engine, test_limits());

    const std::vector<TestFile> files = find_test_files(paths, filter.value_or(""));
    const Palette palette(stdout);
    std::vector<Verdict> verdicts;
    run_tests(files, settings, jobs.value_or(default_jobs()), [&](Verdict verdict) {
        if (!json) print(describe(verdict, palette));
        flush_output();
        verdicts.push_back(std::move(verdict));
    });
    if (cache_folder) cache_folder->trim();
    if (verdicts.empty()) reject_empty(paths, filter);
    for (const TestFile& file : files) {
        if (file.named &&
            std::ranges::find(verdicts, file.name, &Verdict::name) == verdicts.end()) {
            print_problem(file.name + " has no expectations, so it was not run");
        }
    }

    if (json) {
        print_json(verdicts);
    } else {
        print(summarize(verdicts, palette));
    }
    flush_output();
    if (junit) write_file(*junit, to_junit(verdicts));
    return count_failed(verdicts) == 0 ? status::success : status::failure;
}

}  // namespace caspian::cli
