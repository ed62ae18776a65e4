#include <algorithm>
#include <array>

#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/identity/graph.hpp"
#include "engine/interface/declarations.hpp"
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

struct DeclaringProgram {
    explicit DeclaringProgram(const std::string& path)
        : source(read_text(path)), parsed(syntax::parse(source)) {
        reject_errors(source, parsed.errors);
        declarations = interface::Declarations(source, parsed.tree);
        reject_errors(source, declarations.faults());
    }

    syntax::Source source;
    syntax::Parsed parsed;
    interface::Declarations declarations;
};

/// Of a program, what it exports.
Document read_document(const std::string& path) {
    if (path.ends_with(".casp")) return std::move(DeclaringProgram(path).declarations.exported);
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

struct Expectation {
    const interface::Interface* interface;
    /// Absent if it is computed.
    std::optional<std::string> path;
    std::uint32_t line;
};

std::vector<Expectation> expectations_of(const DeclaringProgram& program) {
    std::vector<Expectation> found;
    for (const syntax::InterfaceText& written : program.parsed.tree.interfaces) {
        if (written.import == nullptr) continue;
        const auto path = identity::constant_text(*written.import->as<syntax::Unary>().operand);
        for (const auto& expected : program.declarations.expected_by(*written.import)->interfaces) {
            found.push_back({&expected, path, program.source.line_of(written.import->anchor)});
        }
    }
    return found;
}

int show_interfaces(const Paths& paths, bool json) {
    if (paths[0].ends_with(".wit")) {
        throw Exit(status::bad_input,
                   "`show` takes a program; for " + paths[0] + ", use `caspian interface hash`");
    }
    const DeclaringProgram program(paths[0]);
    const std::vector<Expectation> imports = expectations_of(program);
    const std::vector<interface::Interface>& exports = program.declarations.exported.interfaces;
    if (!json) {
        for (const Expectation& one : imports) {
            print(concat("import  ", interface::hex(one.interface->hash), "  ", one.interface->name,
                         "  from ", one.path.value_or("a computed path"), "\n"));
        }
        for (const interface::Interface& one : exports) {
            print(concat("export  ", interface::hex(one.hash), "  ", one.name, "\n"));
        }
        return status::success;
    }
    snapshot::JsonWriter writer(print);
    const auto write = [&](const interface::Interface& one, const Expectation* import) {
        writer.object(Layout::OneLine, [&] {
            writer.field("name").string(one.name);
            writer.field("hash").string(interface::hex(one.hash));
            if (import == nullptr) return;
            if (import->path) writer.field("from").string(*import->path);
            writer.field("line").natural(import->line);
        });
    };
    writer.object(Layout::Lines, [&] {
        writer.field("imports").array(Layout::Lines, [&] {
            for (const Expectation& one : imports) write(*one.interface, &one);
        });
        writer.field("exports").array(Layout::Lines, [&] {
            for (const interface::Interface& one : exports) write(one, nullptr);
        });
    });
    writer.finish();
    return status::success;
}

struct InterfaceAction {
    std::string_view name;
    std::size_t files;
    int (*run)(const Paths&, bool json);
};

constexpr std::array interface_actions{
    InterfaceAction{"hash", 1, hash_interfaces},
    InterfaceAction{"diff", 2, diff_interfaces},
    InterfaceAction{"show", 1, show_interfaces},
};

const InterfaceAction& interface_action(const Options& options, const std::string& word) {
    std::vector<std::string_view> names;
    for (const InterfaceAction& action : interface_actions) {
        if (action.name == word) return action;
        names.push_back(action.name);
    }
    const auto nearest = syntax::nearest_name(word, names);
    options.usage_error(
        concat("unknown action '", word, "'; ",
               nearest ? "did you mean '" + *nearest + "'?" : "give hash, diff or show"));
}

}  // namespace

int interface_command(Options& options) {
    Paths words;
    bool json = false;
    options.operands("ACTION FILE...", words,
                     "hash FILE: the hash of each type, function and interface\n"
                     "diff A B: where two files' interfaces differ\n"
                     "show FILE: the hashes that a program imports and exports");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian interface hash geo.wit", "caspian interface diff old.wit new.wit",
                      "caspian interface show main.casp"});
    options.parse();
    if (words.empty()) options.usage_error("give an ACTION: hash, diff or show");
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
