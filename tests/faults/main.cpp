// fault_tests SCENARIO memory|disk [STRIDE]
//
// Does the work once for each N, failing the Nth allocation or write, and again failing all from
// the Nth on. It must succeed with the right result or fail cleanly, leak nothing and damage no
// file.
#include <cstdio>
#include <cstdlib>
#include <map>
#include <optional>

#include "snapshot/errors.hpp"
#include "tests/faults/injector.hpp"
#include "tests/faults/scenario.hpp"

namespace caspian::faults {

namespace {

void expect(bool holds, const std::string& otherwise) {
    if (!holds) throw std::logic_error(otherwise);
}

/// Nothing after a clean failure.
std::optional<std::string> attempt(const Scenario& scenario, Fault fault) {
    try {
        const Injection injection(fault);
        return scenario.work();
    } catch (const CleanFailure&) {
        return std::nullopt;
    } catch (const std::bad_alloc&) {
        return std::nullopt;
    } catch (const snapshot::FileError&) {
        return std::nullopt;
    }
}

/// `fault` is left at the one that went wrong. Gives the number of clean failures.
std::uint64_t fail_each(const Scenario& scenario, Fault& fault, std::uint64_t stride) {
    scenario.prepare();
    const std::string before = scenario.stored();
    const std::string result = scenario.work();
    const std::string after = scenario.stored();
    std::uint64_t failures = 0;
    for (fault.nth = 1;; fault.nth += stride) {
        scenario.prepare();
        const std::int64_t blocks = live_blocks();
        const int descriptors = open_descriptors();
        bool has_failed = false;
        {
            const std::optional<std::string> given = attempt(scenario, fault);
            has_failed = !given;
            expect(has_failed || given == result, "the result is wrong: " + given.value_or(""));
        }
        const bool frees_all = live_blocks() == blocks;
        expect(frees_all, "memory leaks");
        expect(open_descriptors() == descriptors, "a file stays open");
        const std::string stored = scenario.stored();
        expect(stored == after || (has_failed && stored == before), "damaged files: " + stored);
        if (!has_struck()) {
            expect(!has_failed && failures > 0, "it fails with no fault, or never");
            return failures;
        }
        failures += has_failed ? 1 : 0;
    }
}

int test(const std::filesystem::path& folder, const std::vector<std::string>& words) {
    const std::map<std::string, Scenario (*)(const std::filesystem::path&)> scenarios{
        {"run", run_scenario},       {"write", write_scenario}, {"save", save_scenario},
        {"resume", resume_scenario}, {"swap", swap_scenario},   {"add", add_scenario},
        {"host", host_scenario}};
    Fault fault;
    try {
        expect(words.size() >= 2 && scenarios.contains(words[0]), "give a scenario and a resource");
        const Scenario scenario = scenarios.at(words[0])(folder);
        for (const bool lasts : {false, true}) {
            fault = {words[1] == "disk" ? Resource::Disk : Resource::Memory, 0, lasts};
            const auto count = fail_each(scenario, fault, words.size() > 2 ? stoul(words[2]) : 1);
            std::printf("%lu clean failures, up to N = %lu\n", count, fault.nth - 1);
        }
        return 0;
    } catch (const std::exception& error) {
        std::printf("failing number %lu%s: %s\n", fault.nth, fault.lasts ? " and all after it" : "",
                    error.what());
        return 1;
    }
}

}  // namespace

}  // namespace caspian::faults

int main(int count, char** words) {
    std::string folder = std::filesystem::temp_directory_path() / "caspian-faults-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) return 2;
    const int status = caspian::faults::test(folder, {words + 1, words + count});
    std::filesystem::remove_all(folder);
    return status;
}
