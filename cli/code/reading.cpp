// `view`, `diff`, `export` and `run`.
#include <unistd.h>

#include <algorithm>
#include <array>

#include "cli/code/subcommands.hpp"
#include "cli/runner.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/identity/difference.hpp"
#include "codebase/store/export.hpp"
#include "codebase/store/stored_file.hpp"
#include "codebase/store/view.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::code {

namespace {

const store::Text& previous_version(store::Codebase& codebase, const std::string& word) {
    const store::Text& text = codebase.resolve(word);
    const std::string typed = store::bare_name(word);
    const std::string name = codebase.binding(typed) ? typed : codebase.label(text);
    const std::vector<store::Event> events = codebase.history(name);
    for (auto event = events.rbegin(); event != events.rend(); ++event) {
        if (event->hash != text.hash && codebase.has(event->id)) return codebase.text(event->id);
    }
    throw Exit(status::bad_input, "the codebase has no earlier version of `" + name + "`");
}

std::vector<identity::Change> changes_between(store::Codebase& codebase, const store::Text& before,
                                              const store::Text& after) {
    const auto name_of_hash = [&](const store::Hash& hash) {
        const store::Text& text = codebase.resolve(hash.text());
        const std::vector<std::string> names = codebase.names_of(text.id);
        return names.empty() ? text.name : names.front();
    };
    const auto tree_of = [&](const store::Text& text) {
        return identity::decode(codebase.canonical_bytes(text.hash)).tree();
    };
    const auto parameters_of = [](const store::Text& text) {
        std::vector<std::string> names;
        for (const store::Parameter& one : store::parameters_of(text)) names.push_back(one.name);
        return names;
    };
    return identity::difference(tree_of(before), tree_of(after),
                                {name_of_hash, parameters_of(before)},
                                {name_of_hash, parameters_of(after)});
}

/// Each argument is JSON if it can be, and else a string.
std::string calling_program(const std::string& callee, bool as_json) {
    return concat(
        "$arguments = %argv.map do ($word)\n"
        "\t$value = %json.parse?($word)\n"
        "\t$value == null && $word != 'null' ? $word : $value\n"
        "end\n"
        "$result = ",
        callee, "(*$arguments)\n",
        as_json ? "puts %json.emit($result)\n"
                : "unless $result.object.null?\n\tputs $result\nend\n");
}

}  // namespace

int view(Options& options) {
    std::vector<std::string> words;
    bool as_json = false;
    options.operands("NAME...", words, name_help);
    options.flag("--json", as_json, "Report as JSON");
    options.examples({"caspian code view mean", "caspian code view '#4kq7'"});
    options.parse();
    if (words.empty()) options.usage_error("give a NAME, or a hash in quotes");
    if (as_json && words.size() > 1) options.usage_error("--json takes one NAME");

    const auto codebase = open_codebase();
    std::string source;
    std::string name;
    const store::Text* text = nullptr;
    identity::Effects effects;
    codebase->read([&] {
        for (const std::string& word : words) {
            text = &codebase->resolve(word);
            source += (source.empty() ? "" : "\n") + store::view_source(*codebase, *text);
            if (!source.ends_with('\n')) source += '\n';
        }
        name = codebase->label(*text);
        effects = codebase->effects(text->hash);
    });
    if (!as_json) {
        print(source);
        return status::success;
    }
    print_object([&](snapshot::JsonWriter& json) {
        json.field("name").string(name);
        json.field("hash").string(text->hash.text());
        json.field("kind").string(name_of(text->kind));
        const std::vector<std::string_view> row = effects.names();
        write_strings(json.field("effects"), {row.begin(), row.end()});
        json.field("source").string(source);
    });
    return status::success;
}

int diff(Options& options) {
    std::vector<std::string> words;
    bool as_json = false;
    options.operands("NAME [NAME]", words,
                     "Two names or hashes; or one, to compare with its last version");
    options.flag("--json", as_json, "Report as JSON");
    options.examples({"caspian code diff mean", "caspian code diff '#4kq7' mean"});
    options.parse();
    if (words.empty() || words.size() > 2) options.usage_error("give one NAME or two");

    const auto codebase = open_codebase();
    const store::Text* before = nullptr;
    const store::Text* after = nullptr;
    std::vector<identity::Change> changes;
    codebase->read([&] {
        before = words.size() == 2 ? &codebase->resolve(words[0])
                                   : &previous_version(*codebase, words[0]);
        after = &codebase->resolve(words.back());
        changes = changes_between(*codebase, *before, *after);
    });
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            constexpr std::array kinds{"added", "removed", "changed", "dependency"};
            json.field("before").string(before->hash.text());
            json.field("after").string(after->hash.text());
            json.field("changes").array(snapshot::Layout::Lines, [&] {
                for (const identity::Change& change : changes) {
                    json.object(snapshot::Layout::OneLine, [&] {
                        json.field("kind").string(kinds.at(static_cast<std::size_t>(change.kind)));
                        json.field("where").string(change.where);
                        json.field("before").string(change.before);
                        json.field("after").string(change.after);
                    });
                }
            });
        });
    } else {
        print(identity::format_changes(changes));
    }
    return before->hash == after->hash ? status::success : status::failure;
}

int export_source(Options& options) {
    std::vector<std::string> words;
    std::optional<std::string> output;
    bool as_json = false;
    options.operands("[NAME...]", words,
                     "Names, hashes or a program; by default, all that has a name");
    options.text("-o,--output", "OUT", output, "Write the source to this file");
    options.flag("--json", as_json, "Report as JSON");
    options.exclusive({"--output", "--json"});
    options.examples(
        {"caspian code export > all.casp", "caspian code export -o median.casp median"});
    options.parse();

    const auto codebase = open_codebase();
    store::Export result;
    codebase->read([&] { result = store::export_source(*codebase, words); });
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            json.field("source").string(result.source);
            write_strings(json.field("notes"), result.notes);
        });
        return status::success;
    }
    if (output && same_file(*output, codebase->database().path())) {
        throw Exit(status::bad_input, "cannot write " + *output + ": it is the codebase");
    }
    output&&* output != "-" ? write_file(*output, result.source) : print(result.source);
    for (const std::string& note : result.notes) print_problem(note);
    return status::success;
}

int run(Options& options) {
    std::vector<std::string> words;
    options.operands("NAME [ARG...]", words, "A function, class or program; then its arguments");
    options.end_at_first_operand("");
    RunFlags flags(options);
    options.examples({"caspian code run mean '[1, 2, 6]'", "caspian code run main.casp"});
    options.parse();
    if (words.empty()) options.usage_error("give a NAME, or a hash in quotes");
    if (!std::ranges::all_of(words, syntax::utf8::is_valid))
        options.usage_error("an argument is not UTF-8");

    Script script;
    const auto codebase = open_codebase();
    codebase->read([&] {
        const store::Text& named = codebase->resolve(words.front());
        const store::Text* program = codebase->program_of(named);
        const store::Text& text = program != nullptr ? *program : named;
        const std::string value = "%('" + codebase->reference_to(text) + "')";
        script.path = "<" + std::string(name_of(text.kind)) + " " + text.hash.short_text() + ">";
        if (text.kind == store::Kind::TopLevel) {
            script.text = store::program_source(*codebase, text);
        } else if (text.kind == store::Kind::Function || text.kind == store::Kind::Class) {
            const char* method = text.kind == store::Kind::Class ? ".new" : ".call";
            script.text = calling_program(value + method, flags.json);
        } else {
            throw Exit(status::bad_input, "`" + words.front() + "` is a module, so it cannot run");
        }
    });
    Runner runner(flags, STDOUT_FILENO);
    runner.start(std::move(script), {words.begin() + 1, words.end()});
    const int status = runner.run().status;
    runner.report_statistics();
    return status;
}

}  // namespace caspian::cli::code
