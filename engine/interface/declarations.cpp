#include "engine/interface/declarations.hpp"

#include <algorithm>

#include "engine/interface/read.hpp"
#include "engine/interface/scanner.hpp"
#include "engine/syntax/nearest_name.hpp"

namespace caspian::interface {

namespace {

constexpr std::size_t most_unmet = 50;
constexpr std::size_t shown_digits = 12;

std::string_view line_from(std::string_view text, std::size_t start) {
    return text.substr(start, text.find('\n', start) - start);
}

/// The place in the file of an offset in the text; that of the literal, if escapes obscure it.
syntax::Offset place_in_file(const syntax::Source& source, const syntax::InterfaceText& written,
                             std::size_t at) {
    const std::string_view text = written.literal->text;
    const std::string_view file = source.text();
    if (file.substr(written.first_line).starts_with(text)) return written.first_line + at;
    // A heredoc has lost its margin.
    std::size_t in_text = 0;
    std::size_t in_file = written.first_line;
    while (in_file < file.size()) {
        const std::string_view line = line_from(text, in_text);
        const std::string_view original = line_from(file, in_file);
        if (!original.ends_with(line)) break;
        if (at <= in_text + line.size())
            return in_file + original.size() - line.size() + at - in_text;
        in_text += line.size() + 1;
        in_file += original.size() + 1;
    }
    return written.literal->begin;
}

/// Faults that only a declaration in a program can have.
void check_content(Reading& reading) {
    const auto report = [&](std::uint32_t at, const std::string& message) {
        reading.errors.push_back({syntax::Diagnostic::Kind::SyntaxError, at, message});
    };
    const Document& document = reading.document;
    for (const Binding& binding : document.bindings) {
        if (document.types[binding.type].kind != Kind::Function) continue;
        return report(binding.at, cite(binding.name) +
                                      " must stand in an interface: write `interface name { ... }` "
                                      "around it");
    }
    if (document.interfaces.empty())
        report(0, "expected an interface, as in `interface name { ... }`");
}

using Definitions = std::map<std::string_view, const syntax::Node*>;

Definitions definitions_of(const syntax::Tree& tree) {
    Definitions found;
    for (const syntax::Variable* variable : tree.definitions) {
        found.emplace(variable->name, variable->value);
    }
    return found;
}

std::string count_of(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

bool is_stored(const syntax::Node& value) {
    if (value.kind != syntax::NodeKind::Import) return false;
    const syntax::Node& path = *value.as<syntax::Unary>().operand;
    return path.kind == syntax::NodeKind::String && path.as<syntax::Text>().text.starts_with('#');
}

/// Empty if the file has a function `name` that can be called with `count` arguments.
std::string arity_fault(const Definitions& definitions, const std::string& name,
                        std::size_t count) {
    const auto found = definitions.find(name);
    if (found == definitions.end()) {
        std::vector<std::string_view> known;
        known.reserve(definitions.size());
        for (const auto& entry : definitions) known.push_back(entry.first);
        const auto nearest = syntax::nearest_name(name, known);
        return "is declared, but the file defines no function " + cite("&" + name) +
               (nearest ? "; did you mean " + cite("&" + *nearest) + "?" : "");
    }
    if (name == "object" || name == "obj") return "cannot be called: `." + name + "` is built in";
    // Only the codebase knows its parameters, so a call finds out whether they fit.
    if (is_stored(*found->second)) return {};
    if (found->second->kind != syntax::NodeKind::Function) {
        return "is declared as a function, but " + cite("$" + name) + " is not one";
    }
    using ParameterKind = syntax::Parameter::Kind;
    std::size_t least = 0;
    std::size_t most = 0;
    bool has_rest = false;
    for (const syntax::Parameter& parameter : found->second->as<syntax::Function>().parameters) {
        has_rest = has_rest || parameter.kind == ParameterKind::Rest;
        if (parameter.kind != ParameterKind::Plain) continue;
        const bool is_required = !parameter.optional && parameter.default_value == nullptr;
        if (has_rest && is_required) {
            return "cannot be called: " + cite("$" + parameter.variable->name) +
                   " must be passed by name";
        }
        if (!has_rest) ++most;
        if (is_required) least = most;
    }
    if (count >= least && (count <= most || has_rest)) return {};
    const char* bound = least == most && !has_rest ? "" : count < least ? "at least " : "at most ";
    return "is declared with " + count_of(count, "parameter") + ", but " + cite("&" + name) +
           " takes " + bound + std::to_string(count < least ? least : most);
}

}  // namespace

Declarations::Declarations(const syntax::Source& source, const syntax::Tree& tree) {
    for (const syntax::InterfaceText& written : tree.interfaces) {
        Reading reading = read(written.literal->text);
        if (reading.ok()) check_content(reading);
        for (syntax::Diagnostic& error : reading.errors) {
            error.at = place_in_file(source, written, error.at);
            errors.push_back(std::move(error));
        }
        if (written.import != nullptr) {
            expected_.emplace(written.import, std::move(reading.document));
        } else {
            exported = std::move(reading.document);
            add_exports(source, tree, written);
        }
    }
}

void Declarations::add_exports(const syntax::Source& source, const syntax::Tree& tree,
                               const syntax::InterfaceText& written) {
    const Definitions definitions = definitions_of(tree);
    for (const Interface& interface : exported.interfaces) {
        for (const Binding& binding : interface.bindings) {
            const Type& type = exported.types[binding.type];
            if (type.kind != Kind::Function || unmet.size() == most_unmet) continue;
            std::string name = binding.name;
            std::ranges::replace(name, '-', '_');
            const std::string label = interface.name + "." + binding.name;
            const Export& first =
                exports_.try_emplace(name, Export{label, binding.type}).first->second;
            const std::string fault = exported.types[first.type].hash == type.hash
                                          ? arity_fault(definitions, name, type.parameters)
                                          : "gives " + cite("&" + name) + " other types than " +
                                                cite(first.label) + " does";
            if (fault.empty()) continue;
            unmet.push_back({syntax::Diagnostic::Kind::SyntaxError,
                             place_in_file(source, written, binding.at),
                             cite(label) + " " + fault});
        }
    }
}

const Export* Declarations::export_named(std::string_view definition) const {
    const auto found = exports_.find(definition);
    return found != exports_.end() ? &found->second : nullptr;
}

const Document* Declarations::expected_by(const syntax::Node& import) const {
    const auto found = expected_.find(&import);
    return found != expected_.end() ? &found->second : nullptr;
}

std::vector<syntax::Diagnostic> Declarations::faults() const {
    std::vector<syntax::Diagnostic> all = errors;
    all.insert(all.end(), unmet.begin(), unmet.end());
    return all;
}

std::string mismatch(const Document& expected, const Document& exported) {
    for (const Interface& wanted : expected.interfaces) {
        const Interface* given = exported.find(wanted.name);
        if (given == nullptr) {
            std::string others;
            for (const Interface& other : exported.interfaces) {
                others += (others.empty() ? ", only " : ", ") + cite(other.name);
            }
            return "exports no interface " + cite(wanted.name) + others;
        }
        if (given->hash == wanted.hash) continue;
        return "exports " + cite(wanted.name) + " as " + hex(given->hash).substr(0, shown_digits) +
               ", not the expected " + hex(wanted.hash).substr(0, shown_digits) + ":" +
               summary(compare(expected, wanted, exported, *given));
    }
    return {};
}

}  // namespace caspian::interface
