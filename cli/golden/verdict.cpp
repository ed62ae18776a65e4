#include "cli/golden/verdict.hpp"

#include <algorithm>
#include <chrono>
#include <set>

#include "cli/golden/expectations.hpp"
#include "cli/golden/line_diff.hpp"
#include "cli/golden/passes.hpp"
#include "cli/golden/trial.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"
#include "snapshot/difference.hpp"
#include "snapshot/load.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/write.hpp"

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;
using Kind = vm::Outcome::Kind;

/// With `\n` line ends and no byte order mark. Bytes that are not text stay as they are.
std::string decoded_if_text(const std::string& bytes) {
    syntax::DecodedText decoded = syntax::decode_text(bytes);
    return decoded.ok() ? std::move(decoded.text) : std::string(bytes);
}

/// Editors and version control change line ends and trailing spaces, so neither counts.
Lines lines_of(std::string_view text) {
    Lines lines;
    while (!text.empty()) {
        const auto is_line_end = [](char byte) { return byte == '\n' || byte == '\r'; };
        const std::size_t end = std::ranges::find_if(text, is_line_end) - text.begin();
        lines.push_back(trim_end(text.substr(0, end)));
        text.remove_prefix(end);
        if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
    }
    return lines;
}

std::string on_line(std::uint32_t line) {
    return "line " + std::to_string(line) + ": ";
}

class Judge {
public:
    Judge(const TestFile& file, const TestSettings& settings, Verdict& verdict)
        : file_(file), settings_(settings), verdict_(verdict) {}

    /// False if the file is no test.
    bool run() {
        const std::string name = file_.path.filename();
        std::string source = decode_source(name, read_source_bytes(file_.path));
        expected_ = read_expectations(source);
        golden_output_ = read_companion(".out");
        const bool is_test = expected_.has_expect_comments() || !expected_.marks.empty() ||
                             golden_output_ || !file_.snapshots.empty();
        if (!is_test && !(settings_.update && file_.named)) return false;

        Passes* passes = settings_.passes;
        const auto state = passes != nullptr ? passes->state_of(file_, expected_) : std::nullopt;
        verdict_.skipped = state && passes->has_passed(file_, *state);
        if (verdict_.skipped) return true;
        judge(name, source);
        // A file that was saved meanwhile may not be the one that ran.
        if (state && verdict_.passed() && passes->state_of(file_, expected_) == state &&
            decode_source(name, read_source_bytes(file_.path)) == source &&
            read_companion(".out") == golden_output_) {
            passes->add(file_, *state, trial_.statistics);
        }
        return true;
    }

private:
    void judge(const std::string& name, const std::string& source) {
        for (const Expected& fault : expected_.faults) fail(on_line(fault.line) + fault.text);
        trial_ = run_trial({name, source, decoded_if_text(read_companion(".in").value_or("")),
                            !expected_.marks.empty()},
                           settings_.engine);
        if (ran_away()) return;
        check_ending();
        check_warnings();
        // A run that went wrong is nothing to record.
        updating_ = settings_.update && verdict_.passed();
        check_output_comments();
        check_output_file();
        check_snapshots();
        if (!verdict_.passed() && !trial_.error_output.empty()) {
            constexpr std::size_t shown = 1000;
            verdict_.failures.back() += concat("\nits standard error ends:\n",
                                               syntax::utf8::suffix(trial_.error_output, shown));
        }
    }

    void fail(std::string text) {
        while (text.ends_with('\n')) text.pop_back();
        verdict_.failures.push_back(std::move(text));
    }

    std::optional<std::string> read_companion(const std::string& ending) const {
        const fs::path path = file_.beside(file_.companion(ending));
        if (!fs::exists(path)) return std::nullopt;
        return read_file(path, max_companion_bytes, "a test's file");
    }

    std::string shown_path(const std::string& name) const {
        return fs::path(file_.name).replace_filename(name);
    }

    void record(const std::string& name, std::string_view text) {
        write_file(file_.beside(name), text);
        verdict_.written.push_back(shown_path(name));
    }

    bool ran_away() {
        const Kind kind = trial_.outcome.kind;
        if (trial_.flooded) {
            fail(concat("stopped: it printed more than ", std::to_string(max_test_output >> 20U),
                        " MiB"));
            return true;
        }
        if (kind != Kind::StepLimit && kind != Kind::MemoryLimit) return false;
        if (expected_.status == status::limit_reached) return false;
        fail(concat("stopped at the limit on ",
                    kind == Kind::StepLimit ? "steps (--max-steps)" : "memory (--max-memory)", "\n",
                    trial_.outcome.report));
        return true;
    }

    void check_ending() {
        const vm::Outcome& outcome = trial_.outcome;
        const bool has_error = outcome.kind != Kind::Finished && outcome.kind != Kind::Stopped;
        if (outcome.kind == Kind::Failed && expected_.errors.empty()) {
            return fail(concat("unexpected error: ", outcome.message, "\n", outcome.report));
        }
        for (const Expected& error : expected_.errors) {
            if (has_error && outcome.message.find(error.text) != std::string::npos) continue;
            return fail(concat(on_line(error.line), "expected an error with \"", error.text,
                               "\", but ",
                               has_error ? "got another\n" + outcome.report : "there was none"));
        }
        const int wanted = expected_.status.value_or(has_error ? status::failure : status::success);
        if (trial_.status() == wanted) return;
        fail(concat("exit status ", std::to_string(trial_.status()),
                    outcome.kind == Kind::Stopped ? " (%process.stop)" : "", ", expected ",
                    std::to_string(wanted)));
    }

    void check_warnings() {
        const std::vector<std::string>& given = trial_.warnings;
        std::size_t index = 0;
        for (const Expected& warning : expected_.warnings) {
            const bool missing = index == given.size();
            if (missing || given[index].find(warning.text) == std::string::npos) {
                return fail(concat(on_line(warning.line), "expected a warning with \"",
                                   warning.text, "\", but ",
                                   missing ? "there was none" : "got: " + given[index]));
            }
            ++index;
        }
        if (index == given.size()) return;
        fail(concat(snapshot::counted(given.size() - index, "unexpected warning"),
                    ", first: ", given[index]));
    }

    void check_output_comments() {
        // An expected error or status alone says that nothing is printed, unless NAME.out does.
        if (expected_.output.empty() && (golden_output_ || !expected_.has_expect_comments()))
            return;
        Lines wanted;
        for (const Expected& line : expected_.output) wanted.emplace_back(line.text);
        const Lines printed = lines_of(trial_.output);
        if (wanted == printed) return;
        const std::size_t first = std::ranges::mismatch(wanted, printed).in1 - wanted.begin();
        fail(concat(first < wanted.size() ? on_line(expected_.output[first].line) : "",
                    "the output differs from the '# expect:' comments (- expected, + printed)",
                    settings_.update ? ", which --update does not rewrite\n" : "\n",
                    diff_lines(wanted, printed)));
    }

    void check_output_file() {
        const std::string name = file_.companion(".out");
        if (!golden_output_) {
            const bool worth_keeping = !trial_.output.empty() || expected_.marks.empty();
            if (updating_ && worth_keeping && !expected_.has_expect_comments()) {
                record(name, trial_.output);
            }
            return;
        }
        if (*golden_output_ == trial_.output) return;
        const std::string wanted = decoded_if_text(*golden_output_);
        const std::string diff = diff_lines(lines_of(wanted), lines_of(trial_.output));
        if (diff.empty()) return;
        if (updating_) return record(name, trial_.output);
        fail(concat("the output differs from ", name, " (- expected, + printed)\n", diff));
    }

    void check_snapshots() {
        std::set<std::string> stale(file_.snapshots.begin(), file_.snapshots.end());
        for (std::size_t index = 0; index < expected_.marks.size(); ++index) {
            const std::uint32_t line = expected_.marks[index];
            const std::string name = file_.snapshot_name(index, expected_.marks.size());
            const bool exists = stale.erase(name) != 0;
            const auto taken = trial_.snapshots.find(line);
            if (taken == trial_.snapshots.end()) {
                fail(on_line(line) + "this '# CAPTURED HERE' was never reached");
                continue;
            }
            const std::string problem = exists ? compare_with(name, taken->second)
                                               : name + " is missing; --update writes it";
            if (problem.empty()) continue;
            if (updating_) {
                record(name, snapshot::to_json(taken->second, {.bare = true}));
            } else {
                fail(on_line(line) + problem);
            }
        }
        for (const std::string& name : stale) {
            if (updating_) {
                fs::remove(file_.beside(name));
                verdict_.removed.push_back(shown_path(name));
            } else {
                fail(name + " is stale: no '# CAPTURED HERE' uses it; --update removes it");
            }
        }
    }

    /// Empty if they agree.
    std::string compare_with(const std::string& name, const snapshot::Image& image) const {
        try {
            const snapshot::Difference difference =
                snapshot::compare(snapshot::load_file(file_.beside(name)), image);
            if (difference.empty()) return {};
            return concat("the snapshot differs from ", name, "\n",
                          snapshot::describe(difference, snapshot::Wording::Expected));
        } catch (const snapshot::Invalid& fault) {
            return concat(name, " is not a valid snapshot: ", fault.what());
        }
    }

    const TestFile& file_;
    const TestSettings& settings_;
    Verdict& verdict_;
    Expectations expected_;
    std::optional<std::string> golden_output_;
    Trial trial_;
    bool updating_ = false;
};

}  // namespace

std::optional<Verdict> run_test(const TestFile& file, const TestSettings& settings) {
    const auto started = std::chrono::steady_clock::now();
    Verdict verdict;
    verdict.name = file.name;
    try {
        if (!Judge(file, settings, verdict).run()) return std::nullopt;
    } catch (const vm::SyntaxFailure& undecodable) {
        verdict.failures.emplace_back(split(undecodable.report, '\n').front());
    } catch (const std::exception& error) {
        verdict.failures.emplace_back(error.what());
    }
    verdict.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    return verdict;
}

}  // namespace caspian::cli
