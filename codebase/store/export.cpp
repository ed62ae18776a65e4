#include "codebase/store/export.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <set>

#include "codebase/identity/hasher.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/export_plan.hpp"
#include "codebase/store/linker.hpp"
#include "codebase/store/placement.hpp"
#include "codebase/store/view.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/syntax/lexer.hpp"

namespace caspian::store {

namespace {

std::string listed(const std::vector<std::string>& names) {
    constexpr std::size_t most_shown = 8;
    std::string text;
    for (std::size_t at = 0; at < std::min(names.size(), most_shown); ++at) {
        text += (at == 0 ? "`" : ", `") + names[at] + "`";
    }
    if (names.size() <= most_shown) return text;
    return text + " and " + std::to_string(names.size() - most_shown) + " more";
}

std::string as_comment(const std::string& source) {
    std::string comment = "#| ";
    for (const char byte : source) comment += byte == '\n' ? "\n#| " : std::string(1, byte);
    return comment + "\n";
}

/// Where more code can follow a program: before any `__END__`.
std::size_t end_of_code(const std::string& program) {
    if (program.find("__END__") == std::string::npos) return program.size();
    std::vector<syntax::Diagnostic> errors;
    std::size_t last = 0;
    for (const syntax::Token& token : syntax::Lexer(program, errors).run().list) {
        if (token.kind != syntax::TokenKind::EndOfFile)
            last = std::max<std::size_t>(last, token.end);
    }
    const std::size_t marker = program.find("\n__END__", last == 0 ? 0 : last - 1);
    return marker == std::string::npos ? program.size() : marker + 1;
}

/// What only one file can give an export. Either text may be null.
struct WholeFile {
    std::string label;
    const Text* program = nullptr;
    /// The module whose `exports` the source has.
    const Text* exporter = nullptr;
};

std::vector<std::string> labels_of(const std::vector<WholeFile>& files) {
    std::vector<std::string> labels;
    labels.reserve(files.size());
    for (const WholeFile& file : files) labels.push_back(file.label);
    return labels;
}

std::vector<Binding> asked_for(Codebase& codebase, const std::vector<std::string>& words) {
    std::vector<Binding> asked = words.empty() ? codebase.bindings() : std::vector<Binding>();
    for (const std::string& word : words) {
        const Text& text = codebase.resolve(word);
        const std::string name = codebase.binding(bare_name(word)) ? bare_name(word) : "";
        const auto is_same = [&](const Binding& other) {
            return other.id == text.id && (other.name == name || text.is_file());
        };
        if (std::ranges::none_of(asked, is_same)) asked.push_back({name, text.id});
    }
    return asked;
}

/// The functions that a module's interfaces declare, by the names that those give them.
std::map<std::string, TextId> declared_by(const Text* module) {
    std::map<std::string, TextId> functions;
    if (module == nullptr) return functions;
    std::string stubs = module->source;
    for (const Link& link : module->links) {
        if (link.form == Link::Form::Entry) stubs += "function &" + link.name + "(*$all) end\n";
    }
    const syntax::Source source("", std::move(stubs));
    const syntax::Parsed parsed = syntax::parse(source);
    if (!parsed.ok()) throw Rejected("cannot export: " + parsed.errors.front().message);
    const interface::Declarations declarations(source, parsed.tree);
    for (const Link& link : module->links) {
        if (declarations.export_named(link.name) != nullptr) {
            functions.emplace(link.name, link.target);
        }
    }
    return functions;
}

class Exporter {
public:
    Exporter(Codebase& codebase, std::vector<Binding> roots, const WholeFile& file)
        : codebase_(codebase),
          program_(file.program),
          exporter_(file.exporter),
          declared_(declared_by(exporter_)),
          roots_(with_declared(std::move(roots))),
          plan_(codebase, ids_of(roots_), program_) {
        name_texts();
    }

    Export run() {
        std::string program;
        if (program_ != nullptr) program = filled(*program_);
        std::vector<std::string> before;
        bool before_imports = false;
        std::string after;
        for (const Text* text : plan_.texts()) {
            if (written_.contains(text->id)) continue;
            if (plan_.serves_program(text->id)) {
                before.push_back(definition(*text) + "\n\n");
                before_imports = before_imports || plan_.is_by_hash(*text);
            } else {
                after += definition(*text) + "\n\n";
            }
        }
        for (const Text& copy : copies_) after += definition(copy) + "\n\n";

        const std::size_t end = end_of_code(program);
        const std::string code = program.substr(0, end);
        std::string source =
            before_imports ? with_definitions_placed(before, code, Needs::OnceReached)
                           : std::accumulate(before.begin(), before.end(), std::string()) + code;
        if (exporter_ != nullptr) {
            source.erase(0, source.find_first_not_of('\n'));
            source.insert(0, exporter_->source + "\n");
        }
        source.erase(source.find_last_not_of(" \t\n") + 1);
        source += (source.empty() ? "" : "\n\n") + after;
        source.erase(source.find_last_not_of('\n') + 1);
        source.erase(0, source.find_first_not_of('\n'));
        if (!source.empty()) source += '\n';
        Export result{linker_.finish(source + program.substr(end)), {}};
        check(result);
        return result;
    }

private:
    static std::vector<TextId> ids_of(const std::vector<Binding>& roots) {
        std::vector<TextId> ids;
        ids.reserve(roots.size());
        for (const Binding& root : roots) ids.push_back(root.id);
        return ids;
    }

    /// An interface needs its names, so a definition that has taken one gives it back.
    std::vector<Binding> with_declared(std::vector<Binding> roots) const {
        std::vector<Binding> all;
        all.reserve(declared_.size() + roots.size());
        for (const auto& [name, id] : declared_) all.push_back({name, id});
        for (Binding& root : roots) {
            if (declared_.contains(root.name)) root.name.clear();
            all.push_back(std::move(root));
        }
        return all;
    }

    std::vector<std::string> names_for(const Text& text) {
        std::vector<std::string> names = codebase_.variables_of(text);
        std::erase_if(names, [&](const std::string& name) {
            const auto declared = declared_.find(name);
            if (declared == declared_.end() || declared->second == text.id) return false;
            displaced_.push_back(name);
            return true;
        });
        return names;
    }

    void name_texts() {
        std::unordered_map<TextId, std::string> first_names;
        for (const Text* text : plan_.texts()) {
            const std::vector<std::string> names = names_for(*text);
            if (names.empty()) continue;
            const bool keeps_own = std::ranges::find(names, text->name) != names.end();
            const std::string& name = first_names[text->id] =
                keeps_own ? text->name : names.front();
            linker_.wish(*text, name);
        }
        for (const auto& [name, id] : declared_) {
            if (first_names.emplace(id, name).second) linker_.wish(codebase_.text(id), name);
        }
        for (const Binding& root : roots_) {
            const auto first = first_names.find(root.id);
            if (!root.name.empty() && first != first_names.end() && first->second != root.name) {
                copy_as(codebase_.text(root.id), root.name);
            }
        }
        // A program can see the names of its classes, so its own come first.
        for (const Text* text : plan_.texts()) {
            if (program_ != nullptr && !text->is_file() && text->origin == program_->origin) {
                linker_.wish(*text, text->name);
            }
        }
        for (const Text* text : plan_.texts()) {
            linker_.wish(*text, text->is_file() ? "module" : text->name);
        }
    }

    /// A second name needs a second definition, and one that recurses needs its whole group.
    void copy_as(const Text& text, const std::string& name) {
        const bool is_alias =
            plan_.is_by_hash(text) || (program_ != nullptr && text.kin == program_->kin);
        std::unordered_map<TextId, TextId> ids;
        const std::vector<TextId> group = is_alias ? std::vector{text.id} : codebase_.kin_of(text);
        for (const TextId& id : group) ids[id] = identity::Digest().add(id).add(name).finish();
        for (const TextId& id : group) {
            Text& copy = copies_.emplace_back(codebase_.text(id));
            copy.id = ids[id];
            for (Link& link : copy.links) {
                if (ids.contains(link.target)) link.target = ids[link.target];
            }
            if (is_alias) copied_aliases_.emplace(copy.id, codebase_.reference_to(text));
            linker_.wish(copy, id == text.id ? name : copy.name);
        }
    }

    std::string definition(const Text& text) {
        written_.insert(text.id);
        defined_.push_back(&text);
        const auto copied = copied_aliases_.find(text.id);
        if (copied == copied_aliases_.end() && !plan_.is_by_hash(text)) return filled(text);
        by_hash_.insert(text.name);
        const bool is_shown = copied == copied_aliases_.end() && !text.is_file();
        return (is_shown ? as_comment(view_source(codebase_, text)) : "") +
               linker_.alias(text.id, copied != copied_aliases_.end()
                                          ? copied->second
                                          : codebase_.reference_to(text));
    }

    std::string filled(const Text& text) {
        return text.fill([&](const Link& link) { return spell(link); });
    }

    std::string path_by_hash(const Text& text) {
        by_hash_.insert(text.name);
        return spelling(Link::Form::Path, codebase_.reference_to(text));
    }

    std::string import_by_hash(const Text& text) { return "%(" + path_by_hash(text) + ")"; }

    std::string spell(const Link& link) {
        if (link.form == Link::Form::Path) return path_by_hash(codebase_.text(link.target));
        if (link.form == Link::Form::Import && !link.is_pinned) {
            return import_by_hash(codebase_.text(link.target));
        }
        if (program_ != nullptr && link.target == program_->id) {
            throw Rejected("cannot export " + program_->origin +
                           " with code that imports it by hash");
        }
        if (!link.is_statement()) return spelling(link.form, linker_.stand_in(link.target));
        const Text& target = codebase_.text(link.target);
        if (written_.contains(target.id)) return "";
        if (link.form == Link::Form::Holder) {
            written_.insert(target.id);
            defined_.push_back(&target);
            return "$" + linker_.stand_in(target.id) + " = ";
        }
        if (plan_.holds(target.id)) return definition(target);
        const bool runs = target.home() != nullptr && plan_.has_work(target);
        return runs ? import_by_hash(codebase_.text(*target.home())) : "";
    }

    /// Hashes the result as `caspian hash` would.
    void check(Export& result) {
        const syntax::Source source("", result.source);
        const syntax::Parsed parsed = syntax::parse(source);
        if (!parsed.ok()) throw Rejected("cannot export: " + parsed.errors.front().message);
        if (const auto faults = interface::Declarations(source, parsed.tree).faults();
            !faults.empty()) {
            throw Rejected("cannot export: " + faults.front().message);
        }
        identity::Hasher hasher(
            {{}, [&](const identity::HashPrefix& prefix) {
                 return identity::Stored{codebase_.imported(prefix.text()).hash, false, {}, {}};
             }});
        std::vector<std::string> changed;
        for (const Text* text : defined_) {
            const std::string& name = linker_.name_of(text->id);
            const identity::Definition* found = hasher.find({&source, &parsed.tree}, name);
            if (found == nullptr || found->hash != text->hash) changed.push_back(name);
        }
        if (!by_hash_.empty()) {
            result.notes.push_back("this source needs the codebase to run, since it imports " +
                                   listed({by_hash_.begin(), by_hash_.end()}) +
                                   " by hash: one file cannot hold another");
        }
        if (!displaced_.empty()) {
            result.notes.push_back("in this source " + listed(displaced_) +
                                   " is the version that " + exporter_->origin +
                                   " exports, not the latest");
        }
        if (!changed.empty()) {
            result.notes.push_back("in this source " + listed(changed) +
                                   " will not hash the same, through a top level that had to "
                                   "change");
        }
    }

    Codebase& codebase_;
    const Text* program_;
    const Text* exporter_;
    std::map<std::string, TextId> declared_;
    std::vector<Binding> roots_;
    ExportPlan plan_;
    Linker linker_;
    std::deque<Text> copies_;
    std::unordered_map<TextId, std::string> copied_aliases_;
    std::unordered_set<TextId> written_;
    std::vector<const Text*> defined_;
    std::set<std::string> by_hash_;
    std::vector<std::string> displaced_;
};

}  // namespace

Export export_source(Codebase& codebase, const std::vector<std::string>& words) {
    std::vector<Binding> roots;
    std::vector<WholeFile> programs;
    std::vector<WholeFile> libraries;
    for (const Binding& binding : asked_for(codebase, words)) {
        const Text& text = codebase.text(binding.id);
        const std::string label = binding.name.empty() ? codebase.label(text) : binding.name;
        if (!text.is_file()) {
            roots.push_back(binding);
        } else if (text.kind == Kind::TopLevel) {
            if (!text.is_idle || !words.empty()) programs.push_back({label, &text, nullptr});
        } else if (!words.empty() || names_file(binding.name, text)) {
            const Text* program = codebase.program_of(text);
            if (text.exports()) {
                (program != nullptr ? programs : libraries).push_back({label, program, &text});
            }
            for (const Link& link : text.links) {
                if (link.form == Link::Form::Entry && !words.empty()) {
                    roots.push_back({"", link.target});
                }
            }
        }
    }
    if (programs.size() > 1 && !words.empty()) {
        throw Error("one file cannot hold the programs " + listed(labels_of(programs)));
    }
    WholeFile file;
    if (programs.size() == 1) {
        file = programs.front();
    } else if (programs.empty() && libraries.size() == 1) {
        file = libraries.front();
        libraries.clear();
    }
    Export result = Exporter(codebase, std::move(roots), file).run();
    if (programs.size() > 1) {
        result.notes.push_back("left out the top levels of " + listed(labels_of(programs)) +
                               "; name one to export that program");
    }
    if (!libraries.empty()) {
        result.notes.push_back("left out the `exports` of " + listed(labels_of(libraries)) +
                               "; name one alone to export that file");
    }
    return result;
}

}  // namespace caspian::store
