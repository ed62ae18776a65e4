#include "codebase/store/changes.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>
#include <set>
#include <unordered_set>

#include "codebase/store/carry.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/extractor.hpp"
#include "codebase/store/twins.hpp"

namespace caspian::store {

namespace {

/// A given file, after a prelude that defines the names which it leaves to the codebase.
struct GivenFile {
    syntax::Source source;
    syntax::Parsed parsed{};
    syntax::Offset prelude = 0;

    identity::File file() const { return {&source, &parsed.tree}; }
};

std::string prelude_for(Codebase& codebase, const syntax::Tree& tree) {
    std::set<std::string> unknown;
    for (const auto& node : tree.nodes) {
        if (node->kind != syntax::NodeKind::Variable) continue;
        const auto& use = node->as<syntax::VariableUse>();
        if (!use.problem.empty() && is_plain_name(use.name)) unknown.insert(use.name);
    }
    for (const auto& variable : tree.variables) {
        if (variable->owner == tree.file) unknown.erase(variable->name);
    }
    std::string prelude;
    for (const std::string& name : unknown) {
        if (const std::optional<Binding> binding = codebase.binding(name)) {
            prelude += "$" + name + " = %('" + binding->id.text() + "')\n";
        }
    }
    return prelude;
}

void parse_given(GivenFile& given) {
    given.parsed = syntax::parse(given.source);
    if (given.parsed.ok()) return;
    const syntax::Diagnostic& first = given.parsed.errors.front();
    throw Rejected(identity::problem_at(given.file(), first.at, first.message));
}

/// A fault's place is in the file as it was given, without its prelude.
void take_out_prelude(std::string& message, const GivenFile& given) {
    const std::string start = given.source.path() + ":";
    if (given.prelude == 0 || !message.starts_with(start)) return;
    const std::size_t end = message.find_first_not_of("0123456789", start.size());
    const std::string rest = message.substr(std::min(end, message.size()));
    const bool has_column = rest.size() > 1 && rest[0] == ':' && rest[1] != ' ';
    if (end == start.size() || !has_column) return;
    const std::size_t line = std::stoul(message.substr(start.size()));
    message = start + std::to_string(line + 1 - given.source.line_of(given.prelude)) + rest;
}

/// Stored code runs and travels without permissions, so it comes only from where the user pointed.
std::string read_within(const std::vector<std::filesystem::path>& folders,
                        const std::string& path) {
    std::error_code error;
    const std::filesystem::path real =
        std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (error) throw identity::Unavailable{error.message()};
    const auto holds = [&](const std::filesystem::path& folder) {
        return std::mismatch(folder.begin(), folder.end(), real.begin(), real.end()).first ==
               folder.end();
    };
    if (std::ranges::any_of(folders, holds)) return identity::read_source(path);
    throw identity::Unavailable{
        "it leads outside the project and the given files' folders; to store it, give it too"};
}

class Addition {
public:
    Addition(Codebase& codebase, const std::vector<SourceFile>& files)
        : codebase_(codebase),
          folders_{codebase.root()},
          parsed_([this](const std::string& path) { return read_within(folders_, path); }),
          graph_(imports()),
          extractor_(codebase, graph_) {
        try {
            for (const SourceFile& file : files) read(file);
            for (const GivenFile& given : given_) want_names_of(graph_.units_of(given.file()));
            store();
        } catch (const Rejected& fault) {
            std::string message = fault.what();
            for (const GivenFile& given : given_) take_out_prelude(message, given);
            throw Rejected(message);
        }
        name_imported();
    }

    const std::vector<Binding>& wanted() const { return wanted_; }

    /// `earlier` are the texts that the codebase had before.
    Replacements replacements(const std::vector<TextId>& earlier) {
        using Source = std::pair<std::string_view, std::string_view>;
        std::map<Source, TextId> fresh;
        for (const Text& text : sealed_.texts) {
            if (text.kind != Kind::TopLevel) fresh.emplace(Source(text.origin, text.name), text.id);
        }
        // Two files may each have a `helper`. A file that had this name replaces only its own.
        Replacements replacements;
        std::unordered_set<TextId> successors;
        for (const TextId& id : earlier) {
            const Text& text = codebase_.text(id);
            const auto successor = fresh.find(Source(text.origin, text.name));
            if (text.kind == Kind::TopLevel || successor == fresh.end()) continue;
            replacements.emplace(id, successor->second);
            successors.insert(successor->second);
        }
        for (const Binding& binding : wanted_) {
            const Text& text = codebase_.text(binding.id);
            if (binding.is_pinned || text.is_file() || text.name != binding.name) continue;
            bool had_it = successors.contains(text.id);
            for (const Event& event : codebase_.history(binding.name)) {
                if (event.origin != text.origin) continue;
                had_it = true;
                replacements.emplace(event.id, text.id);
            }
            const std::optional<Binding> old = codebase_.binding(binding.name);
            if (old && !had_it && !old->is_pinned) replacements.emplace(old->id, text.id);
        }
        for (const Text& text : sealed_.texts) replacements.erase(text.id);
        return replacements;
    }

private:
    identity::Imports imports() {
        identity::Imports imports = parsed_.imports();
        // Only the hash and the kind count here, so there is no need to walk what it reaches.
        imports.stored = [this](const identity::HashPrefix& prefix) {
            try {
                const Text& text = codebase_.imported(prefix.text());
                return identity::Stored{text.hash, text.kind == Kind::Function, {}, {}};
            } catch (const Error& error) {
                throw identity::Unavailable{error.what()};
            }
        };
        return imports;
    }

    void read(const SourceFile& file) {
        std::string origin = origin_of(codebase_, file.path);
        if (!origins_.insert(origin).second) return;
        std::error_code error;
        const std::filesystem::path real = std::filesystem::canonical(file.path, error);
        if (!error) folders_.push_back(real.parent_path());
        GivenFile& given = given_.emplace_back(GivenFile{syntax::Source(file.path, file.text)});
        parse_given(given);
        if (const std::string prelude = prelude_for(codebase_, given.parsed.tree);
            !prelude.empty()) {
            given.source = syntax::Source(file.path, prelude + file.text);
            given.prelude = static_cast<syntax::Offset>(prelude.size());
            parse_given(given);
        }
        parsed_.add(given.file());
        extractor_.describe(given.parsed.tree, std::move(origin), given.prelude);
    }

    void want(const std::string& name, const Link& link) {
        const auto [place, is_new] = places_.try_emplace(name, wanted_.size());
        if (is_new) wanted_.emplace_back();
        wanted_[place->second] = {name, link.target, link.is_pinned};
    }

    void want_names_of(const identity::FileUnits& file) {
        for (const identity::Unit* definition : file.definitions) {
            const Link link = extractor_.link_to(Link::Form::Entry, *definition);
            const bool is_prelude = definition->kind == identity::Kind::Alias && !link.is_pinned;
            if (!is_prelude) want(definition->name, link);
        }
        extractor_.link_to(Link::Form::Entry, *file.module);
    }

    void store() {
        const std::vector<Text> texts = extractor_.finish();
        sealed_ = seal_apart(codebase_, texts);
        Replacements true_ids;
        for (std::size_t at = 0; at < texts.size(); ++at) {
            const Text& text = texts[at];
            if (sealed_.texts[at].hash != text.hash) {
                throw Rejected(text.origin + ":" + std::to_string(text.line) + ": `" + text.name +
                               "` would not hash the same apart from its file");
            }
            true_ids.emplace(text.id, sealed_.texts[at].id);
        }
        codebase_.put(sealed_);
        for (Binding& binding : wanted_) {
            if (!binding.is_pinned) binding.id = true_ids.at(binding.id);
        }
    }

    /// Also the files: one that exports stands for its module, and any other for its top level.
    void name_imported() {
        std::unordered_set<TextId> named;
        for (const Binding& binding : wanted_) named.insert(binding.id);
        std::unordered_set<std::string_view> exporters;
        for (const Text& text : sealed_.texts) {
            if (text.exports()) exporters.insert(text.origin);
        }
        for (const Text& text : sealed_.texts) {
            if (places_.contains(text.name)) continue;
            if (!text.is_file() && named.contains(text.id)) continue;
            const std::optional<Binding> old = codebase_.binding(text.name);
            if (text.is_file()) {
                if ((text.kind == Kind::Module) != exporters.contains(text.origin)) continue;
                if (!old && (text.is_idle || !origins_.contains(text.origin))) continue;
            }
            if (old ? codebase_.text(old->id).origin == text.origin : !was_renamed(text)) {
                want(text.name, {Link::Form::Entry, 0, text.id});
            }
        }
    }

    bool was_renamed(const Text& text) {
        return std::ranges::any_of(codebase_.names_of(text.id), [&](const std::string& name) {
            return !text.is_file() || names_file(name, text);
        });
    }

    Codebase& codebase_;
    /// Those that imports may lead into.
    std::vector<std::filesystem::path> folders_;
    std::deque<GivenFile> given_;
    std::unordered_set<std::string> origins_;
    identity::ParsedFiles parsed_;
    identity::Graph graph_;
    Extractor extractor_;
    Sealed sealed_;
    std::vector<Binding> wanted_;
    std::unordered_map<std::string, std::size_t> places_;
};

}  // namespace

std::vector<NameChange> add_files(Codebase& codebase, const std::vector<SourceFile>& files,
                                  bool carries) {
    const std::vector<TextId> earlier = carries ? codebase.all_texts() : std::vector<TextId>();
    Addition addition(codebase, files);
    return carry(codebase, addition.wanted(),
                 carries ? addition.replacements(earlier) : Replacements{});
}

std::vector<NameChange> carry_name(Codebase& codebase, const std::string& name) {
    const Text& text = codebase.resolve(name);
    Replacements replacements;
    for (const std::string& known : codebase.names_of(text.id)) {
        for (const Event& event : codebase.history(known)) replacements.emplace(event.id, text.id);
    }
    replacements.erase(text.id);
    return carry(codebase, {}, replacements);
}

std::vector<NameChange> replace(Codebase& codebase, const std::string& old_word,
                                const std::string& new_word) {
    const Text& before = codebase.resolve(old_word);
    const Text& after = codebase.resolve(new_word);
    if (before.is_file() || after.is_file()) {
        throw Error("only a function or a class can replace another; for a file, give its path");
    }
    Replacements replacements{{before.id, after.id}};
    std::vector<Binding> wanted;
    if (const std::string name = bare_name(old_word); codebase.binding(name)) {
        wanted.push_back({name, after.id});
    } else {
        Query row = codebase.database().query("SELECT id FROM texts WHERE hash = ?", before.hash);
        while (row.next()) replacements.emplace(row.hash(0), after.id);
    }
    replacements.erase(after.id);
    return carry(codebase, wanted, replacements);
}

}  // namespace caspian::store
