#include "codebase/store/drafter.hpp"

#include "codebase/identity/encoder.hpp"
#include "codebase/store/errors.hpp"

namespace caspian::store {

namespace {

[[noreturn]] void reject_text(const Text& text, const std::string& cause) {
    throw Rejected(text.origin + ":" + std::to_string(text.line) + ": `" + text.name +
                   "` cannot stand apart from its file: " + cause);
}

std::string stub_path(const TextId& module) {
    return "'" + module.text().substr(1) + "'";
}

std::string stub_import(const TextId& module) {
    return "%(" + stub_path(module) + ")";
}

std::string stub_function(const std::string& name, const std::string& parameters = {}) {
    return "function &" + name + "(" + parameters + ") end";
}

bool has_exports(const syntax::Tree& tree) {
    return std::ranges::count(tree.interfaces, nullptr, &syntax::InterfaceText::import) != 0;
}

/// A module's source runs, and its hash covers no statement.
bool is_only_exports(const std::string& source) {
    const syntax::Parsed parsed = syntax::parse(syntax::Source("", source));
    const auto is_null = [](const syntax::Statement& statement) {
        return statement.expression->kind == syntax::NodeKind::Null;
    };
    return parsed.ok() && source.ends_with('\n') && has_exports(parsed.tree) &&
           std::ranges::all_of(parsed.tree.file->body->statements, is_null);
}

/// Parameters that take the same arguments as the function's.
std::string stub_parameters(const Text& function) {
    std::string list;
    for (const Parameter& parameter : parameters_of(function)) {
        list += (list.empty() ? "" : ", ") + parameter.stars + "$" + parameter.name;
        if (parameter.is_optional && parameter.stars.empty()) list += " = null";
    }
    return list;
}

Hash parameter_names(const syntax::Tree& tree) {
    identity::Digest digest;
    for (const syntax::Function* function : tree.functions) {
        if (function->is_block()) continue;
        for (const syntax::Parameter& parameter : function->parameters) {
            digest.add(parameter.variable->name);
        }
    }
    return digest.finish();
}

bool has_kind(const identity::Unit& unit, Kind kind) {
    if (kind == Kind::Import) {
        return unit.kind == identity::Kind::Import && !identity::imports_file(*unit.node);
    }
    return unit.kind == (kind == Kind::Class ? identity::Kind::Class : identity::Kind::Function);
}

}  // namespace

/// Writes the source of a `StubFile`, and fills in its tables.
class Drafter::Writer {
public:
    Writer(const FindText& find, StubFile& file)
        : find_(find),
          file_(file),
          text_(*file.text),
          prefix_("q" + Hash::of(text_.source).text().substr(1, 12) + "_") {}

    std::string write() {
        if (text_.kind == Kind::Module) return module();
        if (text_.kind != Kind::TopLevel) {
            own_name(text_);
            const std::string body = filled(text_);
            // The last stub shows that nothing in the text hides what follows it.
            return stubs_ + body + "\n" + stub_function(fresh_name(text_.id));
        }
        for (const Link& link : text_.links) {
            if (is_bound(link)) own_name(find_(link.target));
        }
        const std::string body = filled(text_);
        return stubs_ + body;
    }

private:
    std::string module() {
        if (text_.exports() && !is_only_exports(text_.source)) {
            reject_text(text_, "a module holds more than its `exports`");
        }
        std::string source = text_.source;
        for (const Link& link : text_.links) {
            if (link.form != Link::Form::Entry) continue;
            file_.targets.emplace(link.name, link.target);
            const Kind kind = find_(link.target).kind;
            if (kind == Kind::Function) {
                source += stub_function(link.name,
                                        text_.exports() ? stub_parameters(find_(link.target)) : "");
            } else if (kind == Kind::Module && !link.is_pinned) {
                source += "$" + link.name + " = " + stub_import(link.target);
            } else {
                const bool is_computed = kind == Kind::Import && !link.is_pinned;
                source += "$" + link.name + (is_computed ? " = %(null)" : " = class end");
            }
            source += '\n';
        }
        return source;
    }

    bool is_bound(const Link& link) const {
        if (link.form != Link::Form::Define) return false;
        const TextId* home = find_(link.target).home();
        return home != nullptr && *home == text_.id;
    }

    std::string fresh_name(const TextId& target) {
        std::string name = prefix_ + std::to_string(file_.targets.size());
        file_.targets.emplace(name, target);
        return name;
    }

    void own_name(const Text& text) { file_.names.emplace(text.id, fresh_name(text.id)); }

    std::string alias_path(const TextId& target) {
        file_.aliases.emplace(target.text(), target);
        return "'" + target.text() + "'";
    }

    std::string alias(const TextId& target) { return "%(" + alias_path(target) + ")"; }

    std::string filled(const Text& text) {
        return text.fill([&](const Link& link) { return spell(link); });
    }

    std::string spell(const Link& link) {
        if (is_bound(link)) {
            file_.has_bound = true;
            return filled(find_(link.target));
        }
        switch (link.form) {
            case Link::Form::Import:
                return link.is_pinned ? alias(link.target) : stub_import(link.target);
            case Link::Form::Path:
                return link.is_pinned ? alias_path(link.target) : stub_path(link.target);
            case Link::Form::Holder: return "$" + fresh_name(link.target) + " = ";
            case Link::Form::Place: return stub_function(fresh_name(link.target));
            case Link::Form::Define:
                return "$" + fresh_name(link.target) + " = " + alias(link.target);
            case Link::Form::Load:
                return "$" + fresh_name(link.target) + " = " + stub_import(link.target);
            default: break;
        }
        const auto [entry, is_new] = file_.names.try_emplace(link.target);
        if (is_new) {
            entry->second = fresh_name(link.target);
            stubs_ += stub_function(entry->second) + "\n";
        }
        return spelling(link.form, entry->second);
    }

    const FindText& find_;
    StubFile& file_;
    const Text& text_;
    /// No source can hold part of its own hash.
    std::string prefix_;
    std::string stubs_;
};

Drafter::Drafter(FindText find)
    : find_(std::move(find)),
      graph_({[this](const std::string& path) {
                  const std::optional<TextId> id = Hash::parse(path);
                  if (!id || find_(*id).kind != Kind::Module) {
                      throw identity::Unavailable{"no link leads there"};
                  }
                  const StubFile& file = file_of(find_(*id));
                  return identity::File{&file.source, &file.parsed.tree};
              },
              {}}) {}

Drafter::StubFile& Drafter::file_of(const Text& text) {
    if (const auto known = by_text_.find(text.id); known != by_text_.end()) return *known->second;
    StubFile& file = files_.emplace_back(StubFile{&text, syntax::Source("", "")});
    file.source = syntax::Source("stubs", Writer(find_, file).write());
    file.parsed = syntax::parse(file.source);
    if (!file.parsed.ok()) reject_text(text, file.parsed.errors.front().message);
    const auto& definitions = file.parsed.tree.definitions;
    const auto is_expected = [&](const syntax::Variable* definition) {
        return file.targets.contains(definition->name);
    };
    if (definitions.size() != file.targets.size() ||
        !std::ranges::all_of(definitions, is_expected)) {
        reject_text(text, "it does not define what its links say");
    }
    if (has_exports(file.parsed.tree) != text.exports()) {
        reject_text(text, "its `exports` is out of place");
    }
    if (!file.parsed.tree.interfaces.empty()) {
        const auto faults = interface::Declarations(file.source, file.parsed.tree).faults();
        if (!faults.empty()) throw Rejected(text.origin + ": " + faults.front().message);
    }
    file.parameters = parameter_names(file.parsed.tree);
    by_tree_.emplace(&file.parsed.tree, &file);
    by_text_.emplace(text.id, &file);
    return file;
}

TextId Drafter::target_of(const identity::Unit& unit) const {
    const StubFile& file = *by_tree_.at(unit.file.tree);
    const Text& text = *file.text;
    if (unit.kind == identity::Kind::TopLevel && text.kind == Kind::Module) return *text.home();
    if (unit.kind == identity::Kind::TopLevel || unit.kind == identity::Kind::Module) {
        return text.id;
    }
    if (!unit.name.empty()) return file.targets.at(unit.name);
    const auto alias = file.aliases.find(
        identity::constant_text(*unit.node->as<syntax::Unary>().operand).value_or(""));
    if (alias == file.aliases.end()) reject_text(text, "an import by hash has no link");
    return alias->second;
}

Draft Drafter::draft(const Text& text) {
    for (const Link& link : text.links) {
        if (link.form != Link::Form::Home) continue;
        if (&link != &text.links.front()) reject_text(text, "its home is not its first link");
        if (find_(link.target).kind != Kind::TopLevel) {
            reject_text(text, "its home is no top level");
        }
    }
    const bool is_bound = !text.is_file() && text.home() != nullptr;
    // The file outlives the caller's copy of the text.
    const StubFile& file = file_of(find_(is_bound ? *text.home() : text.id));
    identity::FileUnits& units = graph_.units_of({&file.source, &file.parsed.tree});

    identity::Unit* unit = text.kind == Kind::Module ? units.module : units.top_level;
    if (!text.is_file()) {
        const auto name = file.names.find(text.id);
        if (name == file.names.end()) reject_text(text, "it uses variables of its top level");
        unit = units.by_name.at(name->second);
        const auto is_its_own = [&](const auto& statement) { return statement.second == unit; };
        if (!has_kind(*unit, text.kind) ||
            (!is_bound && !std::ranges::all_of(units.statements, is_its_own))) {
            reject_text(text, "it is not just one " + std::string(name_of(text.kind)));
        }
    }
    identity::Encoder::encode(graph_, *unit);
    if (!unit->problem.empty()) reject_text(text, "an import has no link");

    Draft draft{std::move(unit->draft.bytes), {}, file.parameters, unit->effects};
    for (const auto& [offset, target] : unit->draft.holes) {
        draft.holes.push_back({offset, target_of(*target)});
    }
    const auto defines = [](const auto& statement) { return statement.second != nullptr; };
    draft.is_idle = text.kind == Kind::TopLevel && !file.has_bound &&
                    std::ranges::count(text.links, Link::Form::Holder, &Link::form) == 0 &&
                    std::ranges::all_of(units.statements, defines);
    return draft;
}

}  // namespace caspian::store
