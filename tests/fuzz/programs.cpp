// The targets that run a program: from its source, and from a snapshot.
#include <optional>

#include "codebase/identity/decode.hpp"
#include "codebase/identity/hasher.hpp"
#include "engine/syntax/lint.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "engine/vm/activations.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/difference.hpp"
#include "snapshot/dominators.hpp"
#include "snapshot/dot.hpp"
#include "snapshot/load.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/write.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/snapshot/mutator.hpp"
#include "tests/support/memory_host.hpp"

namespace caspian::fuzz {

namespace {

using Ending = vm::Outcome::Kind;

/// A run under tight limits and with no permission.
struct Trial {
    Trial(tests::MemoryHost its_host, bool optimize, std::uint64_t pause_every)
        : host(std::move(its_host)), engine(host, limits(optimize, pause_every)) {}

    static vm::Options limits(bool optimize, std::uint64_t pause_every) {
        vm::Options options;
        options.max_steps = 600;
        options.max_memory = std::size_t{1} << 20U;
        options.max_depth = 100;
        options.checkpoint_steps = pause_every;
        options.pause_on_uncaught = true;
        options.optimize = optimize;
        return options;
    }

    /// False once it is over.
    bool go_on() {
        outcome = engine.run();
        return outcome.can_save && outcome.kind != Ending::StepLimit;
    }

    void finish() {
        for (int pauses = 0; go_on(); ++pauses) {
            if (pauses < 3) audit();
        }
        // A program that ends with nothing to close leaves its frames and objects as they are.
        const bool is_emptied = has_ended() && engine.machine().stack.frames().size() == 1;
        if (outcome.can_save || is_emptied) audit();
    }

    bool has_ended() const {
        return outcome.kind == Ending::Finished || outcome.kind == Ending::Failed;
    }

    void audit() {
        const auto fault = vm::audit(engine.machine());
        require(!fault, "the heap is sound: " + fault.value_or(""));
    }

    std::string save() {
        audit();
        return snapshot::to_json(snapshot::capture(engine, snapshot::Detail::Resumable),
                                 {.compact = true});
    }

    tests::MemoryHost host;
    vm::Engine engine;
    vm::Outcome outcome;
};

tests::MemoryHost new_host() {
    return tests::MemoryHost("one two\n3\n{\"é\": [4]}");
}

/// Saves the paused `first`. A copy, optimised if that is not, must go on to the same end.
void finish_with_a_copy(Trial& first, bool optimize_copy) {
    try {
        const snapshot::Image image = snapshot::load(first.save());
        Trial copy(first.host, optimize_copy, 0);
        snapshot::restore(copy.engine, image);
        copy.audit();
        first.finish();
        copy.finish();
        if (!first.has_ended() || !copy.has_ended()) return;
        const std::string expected = first.host.output() + first.outcome.report;
        const std::string actual = copy.host.output() + copy.outcome.report;
        require(actual == expected && first.outcome.status == copy.outcome.status,
                "a resumed run gives\n" + expected + "\nand not\n" + actual);
    } catch (const gc::MemoryLimit&) {
        // The state is near the limit, and its copy need not be laid out alike.
    }
}

void check_hashes(identity::File file) {
    identity::Hasher hasher;
    identity::FileHashes hashes = hasher.hash(file);
    hashes.definitions.push_back(hashes.top_level);
    for (const identity::Definition* definition : hashes.definitions) {
        if (definition->group == nullptr) continue;
        require(identity::decode(definition->canonical_bytes()).tree().hash == definition->hash,
                "canonical bytes decode to their hash");
    }
}

void check_source(std::string_view input) {
    const syntax::DecodedText decoded = syntax::decode_text(std::string(input));
    if (!decoded.ok()) return;
    const syntax::Source source("fuzz.casp", decoded.text);
    const syntax::Parsed parsed = syntax::parse(source);
    for (const auto& diagnostics : {parsed.errors, syntax::lint(source, parsed.tree)}) {
        for (const syntax::Diagnostic& diagnostic : diagnostics) syntax::format(source, diagnostic);
    }
    if (!parsed.ok()) return;
    check_hashes({&source, &parsed.tree});

    // The input's length chooses the run, so that an edit can move the pause.
    const bool optimize = input.size() % 4 != 0;
    const std::size_t pause_at = 1 + input.size() / 4 % 24;
    Trial trial(new_host(), optimize, input.size() % 2 == 0 ? 0 : pause_at);
    if (input.size() % 2 == 0) {
        trial.engine.set_point_hook(
            [left = pause_at](const vm::Point&) mutable { return --left == 0; });
    }
    try {
        trial.engine.start(source.path(), decoded.text);
    } catch (const vm::SyntaxFailure& failure) {
        return require(!parsed.tree.interfaces.empty(), "what parses can start: " + failure.report);
    }
    if (trial.go_on()) return finish_with_a_copy(trial, !optimize);
    trial.finish();
}

Inputs source_seeds() {
    Inputs seeds = files_in("tests", ".casp");
    for (std::string& example : files_in("examples", ".casp")) seeds.push_back(std::move(example));
    return seeds;
}

void check_queries(const snapshot::Image& image) {
    require(snapshot::compare(image, snapshot::load(snapshot::to_json(image))).empty(),
            "a snapshot is written as it was read");
    snapshot::top_retainers(image, snapshot::retained_sizes(image), 5);
    snapshot::write_dot(
        image, [](std::string_view) {}, 20);
}

void check_snapshot(std::string_view input) {
    const bool optimize = input.size() % 4 != 0;
    std::optional<Trial> trial;
    try {
        const snapshot::Image image = snapshot::load(input);
        if (input.size() % 3 == 0) check_queries(image);
        trial.emplace(new_host(), optimize, 1 + input.size() % 7);
        if (!image.resume) return snapshot::rehearse(trial->engine, image);
        snapshot::restore(trial->engine, image);
    } catch (const snapshot::Invalid& fault) {
        return require(fault.path().starts_with('$') && !fault.problem().empty(),
                       std::string("a refusal has a place and a cause: ") + fault.what());
    } catch (const gc::MemoryLimit&) {
        return;
    }
    trial->audit();
    if (input.size() % 5 == 0 || trial->go_on()) return finish_with_a_copy(*trial, !optimize);
    trial->finish();
}

/// The stored samples, and the states that the snapshot tests' programs go through.
Inputs snapshot_seeds() {
    Inputs seeds;
    for (const std::string& sample : files_in("tests/snapshot", ".json")) {
        seeds.push_back(snapshot::to_json(snapshot::load(sample), {.compact = true}));
    }
    for (const std::string& program : files_in("tests/snapshot/programs", ".casp")) {
        Trial trial(new_host(), true, 3);
        trial.engine.start("fuzz.casp", program);
        while (trial.go_on()) seeds.push_back(trial.save());
    }
    return seeds;
}

std::string edit_snapshot(const std::string& input, const Inputs& seeds, Random& random) {
    static snapshot::test::Mutator mutator(seeds, random());
    try {
        return mutator.edited(snapshot::to_json(snapshot::load(input), {.compact = true}));
    } catch (const snapshot::Invalid&) {
        return mutator.edited(seeds[random() % seeds.size()]);
    }
}

}  // namespace

const Target source_target{"source", check_source, source_seeds, edit_text};
const Target snapshot_target{"snapshot", check_snapshot, snapshot_seeds, edit_snapshot};

}  // namespace caspian::fuzz
