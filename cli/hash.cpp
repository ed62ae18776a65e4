#include <unordered_set>

#include "cli/code/stored_code.hpp"
#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/identity/hasher.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/parse.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

using identity::Definition;
using HashedDefinitions = std::vector<std::pair<const Definition*, std::string>>;

void print_hashes_as_json(const HashedDefinitions& hashed, bool with_effects) {
    snapshot::JsonWriter json(print);
    const auto write = [&](const Definition& definition, const std::string& hash) {
        json.key(definition.name);
        if (!with_effects) return json.string(hash);
        json.object(snapshot::Layout::OneLine, [&] {
            json.field("hash").string(hash);
            json.field("effects").array(snapshot::Layout::OneLine, [&] {
                for (const std::string_view name : definition.effects.names()) json.string(name);
            });
        });
    };
    json.object(snapshot::Layout::Lines, [&] {
        for (const auto& [definition, hash] : hashed) write(*definition, hash);
    });
    json.finish();
}

int print_hashes(const identity::FileHashes& hashes, bool with_effects, bool json) {
    HashedDefinitions hashed;
    std::unordered_set<std::string_view> problems;
    for (const Definition* definition : hashes.definitions) {
        if (const auto& hash = definition->hash) {
            hashed.emplace_back(definition, hash->text());
        } else if (problems.insert(definition->problem).second) {
            print_problem(definition->problem);
        }
    }
    if (json) {
        print_hashes_as_json(hashed, with_effects);
    } else {
        for (const auto& [definition, hash] : hashed) {
            const std::string row = with_effects ? "  [" + definition->effects.text() + "]" : "";
            print(concat(hash, "  ", definition->name, row, "\n"));
        }
    }
    if (problems.empty()) return status::success;
    print_problem(concat("no hash for ", std::to_string(hashes.definitions.size() - hashed.size()),
                         " of ", std::to_string(hashes.definitions.size()), " definitions"));
    return status::failure;
}

void print_canonical_bytes(identity::Hasher& hasher, identity::File file, std::string_view name) {
    if (name.starts_with('$') || name.starts_with('&')) name.remove_prefix(1);
    const Definition* definition = hasher.find(file, name);
    if (definition == nullptr) {
        std::vector<std::string_view> names;
        for (const syntax::Variable* known : file.tree->definitions) names.push_back(known->name);
        const auto nearest = syntax::nearest_name(name, names);
        throw Exit(status::bad_input, concat(file.source->path(), " has no definition `", name, "`",
                                             nearest ? "; did you mean `" + *nearest + "`?" : ""));
    }
    if (!definition->hash) throw Exit(status::failure, definition->problem);
    if (definition->group == nullptr) {
        throw Exit(status::bad_input,
                   concat("`", name, "` is imported by hash, so its code is not in this file"));
    }
    print(definition->canonical_bytes());
}

}  // namespace

int hash_command(Options& options) {
    std::string path;
    bool json = false;
    bool effects = false;
    std::optional<std::string> bytes_of;
    options.operand("FILE", path, "The program, or - for standard input");
    options.flag("--effects", effects, "Also show the capabilities that each definition reaches");
    options.text("--bytes", "NAME", bytes_of, "Write the canonical bytes of one definition");
    options.flag("--json", json, "Report as JSON");
    options.exclusive({"--bytes", "--json"});
    options.exclusive({"--bytes", "--effects"});
    options.examples({"caspian hash --effects lib.casp",
                      "caspian hash --bytes total lib.casp | b3sum --raw | base32"});
    options.parse();

    Script script = read_script(path);
    const syntax::Source source(script.path, std::move(script.text));
    const syntax::Parsed parsed = syntax::parse(source);
    const std::vector<syntax::Diagnostic> errors =
        parsed.ok() ? interface::Declarations(source, parsed.tree).faults() : parsed.errors;
    for (const syntax::Diagnostic& error : errors) print_error(syntax::format(source, error));
    if (!errors.empty()) return status::failure;

    const identity::File file{&source, &parsed.tree};
    identity::ParsedFiles files;
    if (script.in_file) files.add(file);
    identity::Hasher hasher(with_codebase_near(script.folder(), files.imports()));
    if (!bytes_of) return print_hashes(hasher.hash(file), effects, json);
    print_canonical_bytes(hasher, file, *bytes_of);
    return status::success;
}

}  // namespace caspian::cli
