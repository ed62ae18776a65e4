// The targets without libFuzzer: caspian_fuzz TARGET [FILE...]
// With no FILE it checks the target's kept findings, a sample of its seeds, and an edit of each.
#include <cstdio>

#include "tests/fuzz/target.hpp"

using namespace caspian::fuzz;

namespace {

Inputs usual_inputs(const Target& target) {
    constexpr std::size_t sample_size = 60;
    Inputs inputs = files_in("tests/fuzz/findings/" + std::string(target.name), "");
    const Inputs seeds = target.seeds();
    require(seeds.size() > 1, "the tests give seeds");
    Random random;
    for (std::size_t at = 0; at < seeds.size(); at += 1 + seeds.size() / sample_size) {
        inputs.push_back(seeds[at]);
        inputs.push_back(target.edit != nullptr ? target.edit(seeds[at], seeds, random)
                                                : seeds[at].substr(0, seeds[at].size() / 2));
    }
    return inputs;
}

}  // namespace

int main(int count, char** words) {
    std::string current;
    try {
        const Target& target = target_named(count > 1 ? words[1] : "");
        Inputs inputs = count > 2 ? Inputs() : usual_inputs(target);
        for (int at = 2; at < count; ++at) inputs.push_back(contents_of(words[at]));
        for (const std::string& input : inputs) target.check(current = input);
        std::fprintf(stderr, "%zu inputs passed\n", inputs.size());
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n\nThe input:\n%s\n", error.what(), current.c_str());
    } catch (...) {
        std::fprintf(stderr, "an exception escaped\n\nThe input:\n%s\n", current.c_str());
    }
    return 1;
}
