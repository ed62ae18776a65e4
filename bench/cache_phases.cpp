// Times each thing that a cache could save or would have to do, on the files that it is given.
// Prints one phase a line: its name, a tab, and milliseconds of processor time.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <functional>
#include <vector>

#include "codebase/cache/outlines.hpp"
#include "codebase/identity/hasher.hpp"
#include "engine/vm/machine.hpp"

namespace {

using namespace caspian;

class SilentHost final : public vm::Host {
public:
    void write(vm::Stream /*stream*/, std::string_view /*text*/) override {}
    Input read_input(std::string& /*buffer*/) override { return Input::Ended; }
    double now() override { return 0; }
    std::optional<std::string> environment(const std::string& /*name*/) override { return {}; }
    void warn(std::string_view /*message*/) override {}
};

void time_phase(const char* name, const std::function<void()>& work) {
    const std::clock_t start = std::clock();
    work();
    std::printf("%s\t%.3f\n", name,
                1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
}

}  // namespace

int main(int argc, char** argv) {
    if (argc < 3) {
        std::fputs("usage: cache_phases EMPTY_CACHE_FOLDER FILE...\n", stderr);
        return 2;
    }
    const std::vector<std::string> paths(argv + 2, argv + argc);
    std::vector<std::string> texts(paths.size());
    std::ranges::transform(paths, texts.begin(), identity::read_source);

    SilentHost host;
    vm::Engine engine(host, {});
    vm::Machine& machine = engine.machine();
    time_phase("parse", [&] {
        for (std::size_t at = 0; at < paths.size(); ++at) machine.load(paths[at], texts[at]);
    });
    time_phase("compile every function", [&] {
        for (const auto& module : machine.modules) {
            for (const syntax::Function* function : module->tree.functions) {
                if (function == module->tree.file) continue;
                machine.entry(module->routine(*function), vm::Use::Result);
            }
        }
    });

    identity::ParsedFiles files;
    for (const auto& module : machine.modules) files.add({&module->source, &module->tree});
    identity::Hasher hasher(files.imports());
    time_phase("hash every definition", [&] {
        for (const auto& module : machine.modules) hasher.hash({&module->source, &module->tree});
    });

    cache::Folder folder(argv[1], {});
    for (const char* name : {"make and store outlines", "load outlines"}) {
        cache::Outlines outlines(folder);
        time_phase(name, [&] {
            for (const std::string& text : texts) outlines.find(text);
        });
    }
}
