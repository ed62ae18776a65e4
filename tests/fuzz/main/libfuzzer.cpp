// What libFuzzer calls: caspian_fuzz --target=NAME [-flag=value...] CORPUS|FILE...
// With --seeds=FOLDER it first writes the target's seeds there.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/target.hpp"

using namespace caspian::fuzz;

namespace {

const Target* target = nullptr;
Inputs seeds;

std::string option(char** words, std::string_view start) {
    for (; *words != nullptr; ++words) {
        if (std::string_view(*words).starts_with(start)) return *words + start.size();
    }
    return {};
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

int LLVMFuzzerInitialize(int* /*count*/, char*** words) {
    try {
        target = &target_named(option(*words, "--target="));
    } catch (const std::invalid_argument& error) {
        std::fprintf(stderr, "%s\n", error.what());
        std::exit(2);
    }
    seeds = target->seeds();
    const std::filesystem::path folder = option(*words, "--seeds=");
    for (std::size_t at = 0; at < seeds.size() && !folder.empty(); ++at) {
        write_file(folder / ("seed-" + std::to_string(at)), seeds[at]);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    target->check({data, size});
    return 0;
}

std::size_t LLVMFuzzerCustomMutator(char* data, std::size_t size, std::size_t most, unsigned seed) {
    Random random(seed);
    if (target->edit != nullptr && random() % 3 != 0) {
        const std::string edited = target->edit({data, size}, seeds, random);
        if (!edited.empty() && edited.size() <= most) return edited.copy(data, most);
    }
    return LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(data), size, most);
}
}
// NOLINTEND(readability-identifier-naming)
