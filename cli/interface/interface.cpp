#include <algorithm>
#include <array>

#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "engine/interface/difference.hpp"
#include "engine/interface/read.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

using interface::Document;
using Paths = std::vector<std::string>;
using snapshot::Layout;

void reject_errors(const syntax::Source& source, const std::vector<syntax::Diagnostic>& errors) {
    for (const syntax::Diagnostic& error : errors) print_error(syntax::format(source, error));
    if (!errors.empty()) throw Exit(status::failure);
}

syntax::Source read_text(const std::string& path) {
    Script script = read_script(path);
    return {std::move(script.path), std::move(script.text)};
}

Document read_document(const std::string& path) {
    const syntax::Source source = read_text(path);
    interface::Reading reading = interface::read(source.text());
    reject_errors(source, reading.errors);
    return std::move(reading.document);
}

int hash_interfaces(const Paths& paths, bool json) {
    struct Row {
        std::uint32_t at;
        std::string name;
        const interface::Digest* hash;
    };
    const Document document = read_document(paths[0]);
    std::vector<Row> rows;
    const auto add = [&](const std::string& prefix, const std::vector<interface::Binding>& list) {
        for (const interface::Binding& binding : list) {
            rows.push_back({binding.at, prefix + binding.name, &document.types[binding.type].hash});
        }
    };
    add("", document.bindings);
    for (const interface::Interface& declared : document.interfaces) {
        rows.push_back({declared.at, declared.name, &declared.hash});
        add(declared.name + ".", declared.bindings);
    }
    std::ranges::sort(rows, {}, &Row::at);
    if (!json) {
        for (const Row& row : rows) print(concat(interface::hex(*row.hash), "  ", row.name, "\n"));
        return status::success;
    }
    snapshot::JsonWriter writer(print);
    writer.object(Layout::Lines, [&] {
        for (const Row& row : rows) {
            writer.key(row.name);
            writer.string(interface::hex(*row.hash));
        }
    });
    writer.finish();
    return status::success;
}

void print_interface_differences(const std::vector<interface::Difference>& differences) {
    constexpr std::array<std::string_view, 4> changes{"added", "removed", "changed", "affected"};
    snapshot::JsonWriter writer(print);
    writer.array(Layout::Lines, [&] {
        for (const interface::Difference& difference : differences) {
            writer.object(Layout::OneLine, [&] {
                writer.field("path").string(difference.path);
                writer.field("change").string(changes[static_cast<std::size_t>(difference.change)]);
                if (!difference.before.empty()) writer.field("before").string(difference.before);
                if (!difference.after.empty()) writer.field("after").string(difference.after);
            });
        }
    });
    writer.finish();
}

int diff_interfaces(const Paths& paths, bool json) {
    const Document before = read_document(paths[0]);
    const Document after = read_document(paths[1]);
    const std::vector<interface::Difference> differences = interface::compare(before, after);
    if (json) {
        print_interface_differences(differences);
    } else {
        for (const interface::Difference& difference : differences) print(difference.text() + "\n");
    }
    return differences.empty() ? status::success : status::failure;
}

struct InterfaceAction {
    std::string_view name;
    std::size_t files;
    int (*run)(const Paths&, bool json);
};

constexpr std::array interface_actions{
    InterfaceAction{"hash", 1, hash_interfaces},
    InterfaceAction{"diff", 2, diff_interfaces},
};

const InterfaceAction& interface_action(const Options& options, const std::string& word) {
    std::vector<std::string_view> names;
    for (const InterfaceAction& action : interface_actions) {
        if (action.name == word) return action;
        names.push_back(action.name);
    }
    const auto nearest = syntax::nearest_name(word, names);
    options.usage_error(concat("unknown action '", word, "'; ",
                               nearest ? "did you mean '" + *nearest + "'?" : "give hash or diff"));
}

}  // namespace

int interface_command(Options& options) {
    Paths words;
    bool json = false;
    options.operands("ACTION", words,
                     "hash FILE: the hash of each type, function and interface\n"
                     "diff A B: where two files' interfaces differ");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian interface hash geo.wit", "caspian interface diff old.wit new.wit"});
    options.parse();
    if (words.empty()) options.usage_error("give an ACTION: hash or diff");
    const InterfaceAction& action = interface_action(options, words.front());
    words.erase(words.begin());
    if (words.size() != action.files) {
        options.usage_error(
            concat(action.name, action.files == 1 ? " takes one file" : " takes two files"));
    }
    if (std::ranges::count(words, "-") > 1)
        options.usage_error("only one file can be standard input");
    return action.run(words, json);
}

}  // namespace caspian::cli
