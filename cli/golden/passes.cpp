#include "cli/golden/passes.hpp"

#include "cli/files.hpp"
#include "cli/status.hpp"

namespace caspian::cli {

namespace {

using identity::Digest;
using identity::Hash;

Hash hash_of_flags(const vm::Options& options) {
    const vm::Permissions& permissions = options.permissions;
    Digest digest;
    for (const auto* list : {&permissions.readable_folders, &permissions.writable_folders,
                             &permissions.environment_names, &options.arguments}) {
        digest.add(list->size());
        for (const std::string& word : *list) digest.add(word);
    }
    digest.add(permissions.whole_environment ? 1 : 0)
        .add(options.optimize ? 1 : 0)
        .add(options.seed);
    return digest.add(options.max_steps).add(options.max_memory).add(options.max_depth).finish();
}

/// Throws Exit for a file that cannot be read.
Hash hash_of_inputs(const TestFile& file, const Expectations& expected) {
    Digest digest;
    // Their lines show only in a failure.
    for (const auto* list :
         {&expected.output, &expected.errors, &expected.warnings, &expected.faults}) {
        digest.add(list->size());
        for (const Expected& comment : *list) digest.add(comment.text);
    }
    digest.add(expected.status ? *expected.status + 1 : 0).add(expected.marks.size());
    for (const std::uint32_t line : expected.marks) digest.add(line);

    std::vector<std::string> names = file.snapshots;
    for (const char* ending : {".out", ".in"}) {
        std::error_code error;
        if (std::filesystem::exists(file.beside(file.companion(ending)), error) || error) {
            names.push_back(file.companion(ending));
        }
    }
    for (const std::string& name : names) {
        // A pipe can be read only once.
        std::error_code ignored;
        if (!std::filesystem::is_regular_file(file.beside(name), ignored))
            throw Exit(status::bad_input);
        digest.add(name).add(
            Hash::of(read_file(file.beside(name), max_companion_bytes, "a test's file")));
    }
    return digest.finish();
}

}  // namespace

Passes::Passes(cache::Folder& folder, const vm::Options& options, const vm::Options& default_limits)
    : folder_(folder),
      outlines_(folder),
      options_(options),
      flags_(hash_of_flags(options)),
      has_tight_limits_((options.max_steps != 0 && options.max_steps < default_limits.max_steps) ||
                        options.max_memory < default_limits.max_memory) {}

Hash Passes::key_of(const TestFile& file) const {
    return Digest().add(file.path.string()).add(flags_).finish();
}

std::optional<Passes::State> Passes::state_of(const TestFile& file, const Expectations& expected) {
    const cache::Watched watched{.messages = !expected.errors.empty(),
                                 .lines = !expected.warnings.empty(),
                                 .state = !expected.marks.empty()};
    const std::optional<cache::Reach> reach = cache::reach_of(file.path, watched, outlines_);
    if (!reach) return std::nullopt;
    try {
        const Hash inputs = hash_of_inputs(file, expected);
        const Hash text = Digest().add(inputs).add(reach->text).finish();
        // A definition that is never used still takes memory.
        const bool counts_all = has_tight_limits_ || expected.status == status::limit_reached;
        return State{counts_all ? text : Digest().add(inputs).add(reach->code).finish(), text};
    } catch (const Exit&) {
        return std::nullopt;
    }
}

bool Passes::has_passed(const TestFile& file, const State& state) const {
    const std::optional<std::string> passed = folder_.get(cache::Shelf::Tests, key_of(file));
    return passed == state.code.view() || passed == state.text.view();
}

void Passes::add(const TestFile& file, const State& state, const vm::Statistics& run) {
    const bool came_near_a_limit =
        (options_.max_steps != 0 && run.steps > options_.max_steps / 2) ||
        run.peak_bytes > options_.max_memory / 2;
    folder_.put(cache::Shelf::Tests, key_of(file),
                (came_near_a_limit ? state.text : state.code).view());
}

}  // namespace caspian::cli
