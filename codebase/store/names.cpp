// A codebase's names and their history, and the way from a name or a prefix to a text.
#include <algorithm>

#include "codebase/store/codebase.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/extractor.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::store {

namespace {

/// `$f = function…` cannot take every name that `function &f` can.
bool is_named_after_ampersand(const Text& text) {
    const auto own = std::ranges::find(text.links, Link::Form::Name, &Link::form);
    return own != text.links.end() && own->at > 0 && text.source[own->at - 1] == '&';
}

}  // namespace

std::string bare_name(std::string_view word) {
    if (word.starts_with('$') || word.starts_with('&')) word.remove_prefix(1);
    return std::string(word);
}

std::vector<Binding> Codebase::bindings() {
    std::vector<Binding> all;
    for (Query row = database_.query("SELECT name, id, pinned FROM names ORDER BY name");
         row.next();) {
        all.push_back({row.text(0), row.hash(1), row.number(2) != 0});
    }
    return all;
}

std::optional<Binding> Codebase::binding(const std::string& name) {
    Query row = database_.query("SELECT id, pinned FROM names WHERE name = ?", name);
    if (!row.next()) return std::nullopt;
    return Binding{name, row.hash(0), row.number(1) != 0};
}

std::vector<std::string> Codebase::names_of(const TextId& id) {
    std::vector<std::string> names;
    Query row = database_.query("SELECT name FROM names WHERE id = ? ORDER BY pinned, name", id);
    while (row.next()) names.push_back(row.text(0));
    return names;
}

std::vector<std::string> Codebase::variables_of(const Text& text) {
    std::vector<std::string> names = names_of(text.id);
    std::erase_if(names, [&](const std::string& name) { return names_file(name, text); });
    return names;
}

std::string Codebase::label(const Text& text) {
    if (std::vector<std::string> names = names_of(text.id); !names.empty()) return names.front();
    if (text.is_file() || !binding(text.name)) return text.name;
    return text.name + "_" + text.hash.short_text(4).substr(1);
}

std::vector<Event> Codebase::history(const std::string& name) {
    std::vector<Event> events;
    Query row = database_.query(
        "SELECT id, hash, origin, action, time FROM history WHERE name = ? ORDER BY position",
        name);
    while (row.next()) {
        events.push_back({row.hash(0), row.hash(1), row.text(2), row.text(3), row.number(4)});
    }
    return events;
}

const Text& Codebase::imported(std::string_view typed) {
    const std::optional<identity::HashPrefix> prefix = identity::HashPrefix::parse(typed);
    if (!prefix) throw Error("a hash is `#` and up to 52 of a-z and 2-7");
    const std::vector<Hash> hashes = hashes_with(*prefix);
    if (hashes.size() == 1) return text(first_text(hashes.front()));
    if (prefix->is_full() && has(prefix->lowest)) return text(prefix->lowest);
    if (hashes.empty()) throw Error("the codebase has no hash that starts with " + prefix->text());

    constexpr std::size_t most_shown = 5;
    std::string message =
        prefix->text() + " is ambiguous: it starts " + std::to_string(hashes.size()) + " hashes";
    for (std::size_t at = 0; at < std::min(hashes.size(), most_shown); ++at) {
        message += (at == 0 ? ": " : ", ") + hashes[at].short_text(prefix->digits + 8) + " (" +
                   label(text(first_text(hashes[at]))) + ")";
    }
    throw Ambiguous(message + (hashes.size() > most_shown ? ", ..." : ""));
}

identity::Stored Codebase::stored(const identity::HashPrefix& prefix) {
    const Text& found = imported(prefix.text());
    identity::Digest digest;
    for (const TextId& id : closure({found.id})) digest.add(write_text(text(id)));
    const Hash texts = digest.finish();
    return {found.hash, found.kind == Kind::Function, effects(found.hash), {texts, texts}};
}

const Text& Codebase::resolve(std::string_view word) {
    const std::string name = bare_name(word);
    if (const std::optional<Binding> bound = binding(name)) return text(bound->id);
    if (name.find_first_of("./") != std::string::npos && is_printable_name(name)) {
        if (const auto file = binding(origin_of(*this, name))) return text(file->id);
    }
    const auto prefix = identity::HashPrefix::parse(word);
    const bool may_be_hash = prefix && word.size() >= least_bare_digits;
    if (word.starts_with('#') || (may_be_hash && !hashes_with(*prefix).empty())) {
        const Text& first = imported(word);
        Query named = database_.query(
            "SELECT id FROM texts JOIN names USING(id) WHERE hash = ? ORDER BY position",
            first.hash);
        return named.next() ? text(named.hash(0)) : first;
    }
    const std::vector<Binding> all = bindings();
    std::vector<std::string_view> names;
    names.reserve(all.size());
    for (const Binding& known : all) names.push_back(known.name);
    std::string message = "the codebase has no name or hash `" + syntax::utf8::clip(name, 80) + "`";
    if (const std::vector<Event> past = history(name); !past.empty()) {
        message += "; it was " + past.back().action;
    } else if (const auto nearest = syntax::nearest_name(name, names)) {
        message += "; did you mean `" + *nearest + "`?";
    }
    throw Error(message);
}

void Codebase::record(const std::string& name, const Text& text, std::string_view action) {
    database_.run("INSERT INTO history VALUES(NULL, ?, ?, ?, ?, ?, ?)", name, text.id, text.hash,
                  text.origin, action, seconds_now());
}

void Codebase::bind(const Binding& binding, std::string_view action) {
    // What loses its name is recent from now on.
    database_.run("UPDATE texts SET touched = ? WHERE id = (SELECT id FROM names WHERE name = ?)",
                  seconds_now(), binding.name);
    database_.run("INSERT OR REPLACE INTO names VALUES(?, ?, ?)", binding.name, binding.id,
                  binding.is_pinned ? 1 : 0);
    record(binding.name, text(binding.id), action);
}

void Codebase::rename(const std::string& from, const std::string& to) {
    const std::optional<Binding> old = binding(from);
    const Text& named = resolve(from);
    const bool fits = named.is_file() && (!old || names_file(from, named))
                          ? is_printable_name(to) && to[0] != '#'
                      : is_named_after_ampersand(named) ? is_function_name(to)
                                                        : is_plain_name(to);
    if (!fits) {
        throw Error("`" + syntax::utf8::clip(to, 80) + "` cannot be the name of this " +
                    std::string(name_of(named.kind)) + ": use letters, digits and `_`");
    }
    if (const std::optional<Binding> taken = binding(to)) {
        throw Rejected("`" + to + "` already names " + text(taken->id).hash.short_text() +
                       "; rename that first");
    }
    if (!old) return bind({to, named.id}, "named");
    database_.run(
        "INSERT INTO history SELECT NULL, ?, id, hash, origin, action, time FROM history "
        "WHERE name = ? ORDER BY position",
        to, from);
    database_.run("DELETE FROM names WHERE name = ?", from);
    record(from, named, "renamed to " + to);
    bind({to, old->id, old->is_pinned}, "renamed from " + from);
}

}  // namespace caspian::store
