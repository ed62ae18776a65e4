// `init`, `add`, `update` and `rename`.
#include <algorithm>
#include <filesystem>

#include "cli/code/subcommands.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/store/changes.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::cli::code {

namespace {

using store::NameChange;

/// Throws Exit after showing every syntax error.
std::vector<store::SourceFile> read_files(const std::vector<std::string>& paths) {
    std::vector<store::SourceFile> files;
    bool all_parse = true;
    for (const std::string& path : paths) {
        Script script = read_script(path);
        const syntax::Source source(script.path, script.text);
        const syntax::Parsed parsed = syntax::parse(source);
        for (const syntax::Diagnostic& error :
             parsed.ok() ? interface::Declarations(source, parsed.tree).faults() : parsed.errors) {
            print_error(syntax::format(source, error));
            all_parse = false;
        }
        files.push_back({std::move(script.path), std::move(script.text)});
    }
    if (!all_parse) throw Exit(status::failure);
    return files;
}

std::string_view word_for(NameChange::Kind kind) {
    constexpr std::array words{"added", "changed", "unchanged", "carried"};
    return words.at(static_cast<std::size_t>(kind));
}

void print_changes(const std::vector<NameChange>& changes, bool as_json) {
    if (!as_json) {
        for (const NameChange& change : changes) {
            std::string word(word_for(change.kind));
            word.resize(std::size("unchanged"), ' ');
            print(concat(word, change.hash.short_text(), "  ", change.name,
                         change.before ? "  (was " + change.before->short_text() + ")" : "", "\n"));
        }
        return;
    }
    snapshot::JsonWriter json(print);
    json.array(snapshot::Layout::Lines, [&] {
        for (const NameChange& change : changes) {
            json.object(snapshot::Layout::OneLine, [&] {
                json.field("name").string(change.name);
                json.field("hash").string(change.hash.text());
                json.field("change").string(word_for(change.kind));
                if (change.before) json.field("before").string(change.before->text());
            });
        }
    });
    json.finish();
}

/// The first changed name whose old version something with a name still uses.
std::string left_behind(store::Codebase& codebase, const std::vector<NameChange>& changes) {
    for (const NameChange& change : changes) {
        if (!change.before || change.before == change.hash) continue;
        for (const store::TextId& id : codebase.dependents(*change.before)) {
            if (!codebase.text(id).is_file() && !codebase.names_of(id).empty()) return change.name;
        }
    }
    return {};
}

bool is_file_operand(const std::string& word) {
    std::error_code ignored;
    return word == "-" || word.find_first_of("./") != std::string::npos ||
           std::filesystem::is_regular_file(word, ignored);
}

}  // namespace

int init(Options& options) {
    std::vector<std::string> folders;
    bool json = false;
    options.operands("[FOLDER]", folders, "The project's root; by default, the current folder");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code init"});
    options.parse();
    if (folders.size() > 1) options.usage_error("give at most one FOLDER");

    const std::string root = std::filesystem::weakly_canonical(
        std::filesystem::current_path() / (folders.empty() ? "." : folders.front()));
    const std::filesystem::path path = store::database_path(root);
    const bool is_new = !std::filesystem::exists(path);
    open_codebase(root);
    if (json) {
        print_object([&](snapshot::JsonWriter& out) {
            out.field("path").string(path.parent_path().string());
            out.field("created").boolean(is_new);
        });
    } else {
        print(concat(is_new ? "made a codebase in " : "there is already a codebase in ",
                     path.parent_path().string(), "\n"));
    }
    return status::success;
}

int add(Options& options) {
    std::vector<std::string> paths;
    bool json = false;
    options.operands("FILE...", paths, "The files, or - for standard input");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code add main.casp lib/*.casp"});
    options.parse();
    if (paths.empty()) options.usage_error("give at least one FILE");

    const auto codebase = open_codebase();
    const std::vector<store::SourceFile> files = read_files(paths);
    std::vector<NameChange> changes;
    std::string stale;
    codebase->write([&] {
        changes = store::add_files(*codebase, files, false);
        stale = left_behind(*codebase, changes);
    });
    print_changes(changes, json);
    if (changes.empty()) print_problem("there are no definitions to add");
    if (!stale.empty()) {
        print_problem(concat("some code still uses the earlier `", stale,
                             "`; to carry the change to it: caspian code update ",
                             shell_quoted(stale)));
    }
    return status::success;
}

int update(Options& options) {
    std::vector<std::string> words;
    bool json = false;
    options.operands("WHAT...", words,
                     "FILE... to add and carry; NAME, to replace its earlier versions; or OLD NEW");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code update lib.casp", "caspian code update mean",
                      "caspian code update mean '#4kq7'"});
    options.parse();
    const bool has_files = std::ranges::any_of(words, is_file_operand);
    if (words.empty() || (!has_files && words.size() > 2)) {
        options.usage_error("give FILE..., a NAME, or OLD and NEW");
    }

    const auto codebase = open_codebase();
    const auto files = has_files ? read_files(words) : std::vector<store::SourceFile>();
    std::vector<NameChange> changes;
    codebase->write([&] {
        changes = has_files           ? store::add_files(*codebase, files, true)
                  : words.size() == 1 ? store::carry_name(*codebase, words[0])
                                      : store::replace(*codebase, words[0], words[1]);
    });
    print_changes(changes, json);
    if (changes.empty()) print_problem("there is nothing to update");
    return status::success;
}

int rename(Options& options) {
    std::string from;
    std::string to;
    bool json = false;
    options.operand("OLD", from, "A name, or a hash or its first digits");
    options.operand("NEW", to, "The new name");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code rename mean average"});
    options.parse();
    from = store::bare_name(from);
    to = store::bare_name(to);

    const auto codebase = open_codebase();
    store::Hash hash;
    codebase->write([&] {
        const store::Text& text = codebase->resolve(from);
        hash = text.hash;
        const std::vector<std::string> names = codebase->names_of(text.id);
        if (!codebase->binding(from) && names.size() == 1) from = names.front();
        codebase->rename(from, to);
    });
    if (json) {
        print_object([&](snapshot::JsonWriter& out) {
            out.field("from").string(from);
            out.field("name").string(to);
            out.field("hash").string(hash.text());
        });
    } else {
        print(concat("renamed ", from, " to ", to, "; it is still ", hash.short_text(), "\n"));
    }
    return status::success;
}

}  // namespace caspian::cli::code
