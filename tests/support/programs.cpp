#include "tests/support/programs.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <utility>

#include "engine/syntax/parse.hpp"
#include "engine/syntax/text_decoding.hpp"

namespace caspian::tests {

namespace {

namespace fs = std::filesystem;

/// Empty if there is no such file.
std::string contents_of(const fs::path& path) {
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return std::move(bytes).str();
}

vm::Options options_for(const Program& program, vm::Options options) {
    constexpr std::uint64_t runaway = 100'000'000;
    options.permissions.import_folder = fs::path(program.path).parent_path();
    if (options.max_steps == 0) options.max_steps = runaway;
    return options;
}

}  // namespace

std::vector<Program> sample_programs() {
    std::vector<std::string> paths;
    for (const char* folder : {"/tests/language", "/examples"}) {
        for (const auto& entry :
             fs::recursive_directory_iterator(CASPIAN_SOURCE_DIR + std::string(folder))) {
            if (entry.path().extension() == ".casp") paths.push_back(entry.path());
        }
    }
    std::ranges::sort(paths);
    std::vector<Program> programs;
    for (const std::string& path : paths) {
        syntax::DecodedText decoded = syntax::decode_text(contents_of(path));
        if (!decoded.ok() || !syntax::parse(syntax::Source(path, decoded.text)).ok()) continue;
        programs.push_back(
            {std::move(decoded.text), path, contents_of(fs::path(path).replace_extension(".in"))});
    }
    return programs;
}

bool ends_within(const Program& program, std::uint64_t steps, std::size_t bytes) {
    vm::Options limits;
    limits.max_steps = steps;
    limits.max_memory = bytes;
    Runner runner(program, limits);
    runner.start();
    runner.finish();
    const vm::Outcome::Kind end = runner.engine.run().kind;
    return end == vm::Outcome::Kind::Finished || end == vm::Outcome::Kind::Failed;
}

Runner::Runner(const Program& its_program, vm::Options options)
    : program(its_program),
      host(program.input),
      engine(host, options_for(program, std::move(options))) {}

Runner::Runner(const Runner& earlier, vm::Options options)
    : program(earlier.program),
      host(earlier.host),
      engine(host, options_for(program, std::move(options))) {}

std::string Runner::finish() {
    vm::Outcome outcome = engine.run();
    while (outcome.can_save && outcome.kind != vm::Outcome::Kind::StepLimit) outcome = engine.run();
    const std::string status =
        outcome.status == 0 ? "" : "[status] " + std::to_string(outcome.status) + "\n";
    return host.output() + outcome.report + status;
}

}  // namespace caspian::tests
