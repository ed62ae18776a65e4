// `list`, `find`, `deps`, `dependents` and `history`.
#include <algorithm>
#include <array>
#include <ctime>
#include <unordered_set>

#include "cli/code/subcommands.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "engine/builtins/unicode.hpp"

namespace caspian::cli::code {

namespace {

using store::Codebase;
using store::Text;
using store::TextId;

struct Row {
    std::string name;
    const Text* text = nullptr;
    bool is_named = true;
    std::string effects{};
};

Row row_for(Codebase& codebase, const TextId& id) {
    const Text& text = codebase.text(id);
    const std::vector<std::string> names = codebase.names_of(id);
    return {names.empty() ? text.name : names.front(), &text, !names.empty()};
}

std::vector<Row> named_rows(Codebase& codebase) {
    std::vector<Row> rows;
    for (store::Binding& binding : codebase.bindings()) {
        rows.push_back({std::move(binding.name), &codebase.text(binding.id)});
    }
    return rows;
}

void add_unnamed_rows(Codebase& codebase, std::vector<Row>& rows) {
    std::unordered_set<store::Hash> listed;
    for (const Row& row : rows) listed.insert(row.text->hash);
    for (const TextId& id : codebase.all_texts()) {
        const Text& text = codebase.text(id);
        if (!text.is_file() && listed.insert(text.hash).second) {
            rows.push_back({text.name, &text, false});
        }
    }
}

std::size_t columns_of(std::string_view text) {
    std::size_t columns = 0;
    for (std::size_t at = 0; at < text.size(); at = builtins::next_code_point(text, at)) {
        columns += syntax::utf8::width(syntax::utf8::first(text.substr(at)).value);
    }
    return columns;
}

void print_rows(const std::vector<Row>& rows, bool as_json) {
    if (!as_json) {
        constexpr std::size_t widest_name = 32;
        std::size_t width = 0;
        for (const Row& row : rows) width = std::clamp(columns_of(row.name), width, widest_name);
        for (const auto& [name, text, is_named, effects] : rows) {
            print(concat(text->hash.short_text(), "  ", name,
                         std::string(width - std::min(width, columns_of(name)) + 2, ' '),
                         name_of(text->kind), is_named ? "" : ", unnamed", "  ", text->origin,
                         text->is_file() ? "" : ":" + std::to_string(text->line), "\n"));
        }
        return;
    }
    snapshot::JsonWriter json(print);
    json.array(snapshot::Layout::Lines, [&] {
        for (const Row& row : rows) {
            json.object(snapshot::Layout::OneLine, [&] {
                json.field("name").string(row.name);
                json.field("hash").string(row.text->hash.text());
                json.field("kind").string(name_of(row.text->kind));
                json.field("named").boolean(row.is_named);
                json.field("file").string(row.text->origin);
                json.field("line").natural(row.text->line);
                json.field("effects").array(snapshot::Layout::OneLine, [&] {
                    for (const auto effect : split(row.effects, ',')) json.string(trim(effect));
                });
            });
        }
    });
    json.finish();
}

/// Prints after the transaction, so that a slow reader holds no lock. Gives the number of rows.
std::size_t report(bool as_json, const std::function<std::vector<Row>(Codebase&)>& choose) {
    const auto codebase = open_codebase();
    std::vector<Row> rows;
    codebase->read([&] {
        rows = choose(*codebase);
        if (!as_json) return;
        for (Row& row : rows) row.effects = codebase->effects(row.text->hash).text();
    });
    print_rows(rows, as_json);
    return rows.size();
}

/// Upper case, in which `ß` and `ss` meet.
std::string folded(const std::string& text) {
    return syntax::utf8::is_valid(text) ? builtins::in_case(text, builtins::Case::Upper) : text;
}

using Neighbours = std::vector<TextId> (*)(Codebase&, const Text&);

std::vector<TextId> used_by(Codebase& /*codebase*/, const Text& text) {
    std::vector<TextId> used;
    for (const store::Link& link : text.links) {
        if (link.is_dependency()) used.push_back(link.target);
    }
    return used;
}

/// Whether any code does more with it than load it at a top level.
bool is_used_whole(Codebase& codebase, const Text& module) {
    return std::ranges::any_of(codebase.dependents(module.hash), [&](const TextId& id) {
        return std::ranges::any_of(codebase.text(id).links, [&](const store::Link& link) {
            return link.target == module.id && !link.is_statement();
        });
    });
}

/// Every file's module has all of its definitions, which matters only if code goes through it.
std::vector<TextId> users_of(Codebase& codebase, const Text& text) {
    std::vector<TextId> users = codebase.dependents(text.hash);
    std::erase_if(users, [&](const TextId& id) {
        const Text& user = codebase.text(id);
        return user.kind == store::Kind::Module ? !is_used_whole(codebase, user) : user.is_idle;
    });
    return users;
}

int report_neighbours(Options& options, Neighbours neighbours) {
    std::string word;
    bool is_transitive = false;
    bool json = false;
    options.operand("NAME", word, name_help);
    options.flag("--transitive", is_transitive, "Follow the links all the way");
    options.flag("--json", json, "Report as JSON");
    options.parse();
    report(json, [&](Codebase& codebase) {
        std::vector<Row> rows{{"", &codebase.resolve(word)}};
        std::unordered_set<TextId> seen{rows.front().text->id};
        for (std::size_t next = 0; next < (is_transitive ? rows.size() : 1); ++next) {
            for (const TextId& id : neighbours(codebase, *rows[next].text)) {
                if (seen.insert(id).second) rows.push_back(row_for(codebase, id));
            }
        }
        rows.erase(rows.begin());
        std::ranges::stable_sort(rows, {}, [](const Row& row) {
            return std::pair(!row.is_named, std::string_view(row.name));
        });
        return rows;
    });
    return status::success;
}

std::string utc_text(std::time_t seconds) {
    std::tm parts{};
    std::array<char, 64> text{};
    if (gmtime_r(&seconds, &parts) == nullptr) return "?";
    return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts)};
}

}  // namespace

int list(Options& options) {
    bool all = false;
    bool json = false;
    options.flag("--all", all, "Also list what has no name, such as earlier versions");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code list --all"});
    options.parse();
    report(json, [&](Codebase& codebase) {
        std::vector<Row> rows = named_rows(codebase);
        if (all) add_unnamed_rows(codebase, rows);
        return rows;
    });
    return status::success;
}

int find(Options& options) {
    std::string word;
    bool all = false;
    bool json = false;
    options.operand("TEXT", word, "Part of a name, in any case; or the start of a hash");
    options.flag("--all", all, "Also search the names that unnamed definitions were written with");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian code find mean", "caspian code find '#4k'"});
    options.parse();

    const std::string part = folded(store::bare_name(word));
    const bool may_be_hash = word.starts_with('#') || word.size() >= store::least_bare_digits;
    const auto prefix = may_be_hash ? identity::HashPrefix::parse(word) : std::nullopt;
    const std::size_t count = report(json, [&](Codebase& codebase) {
        std::vector<Row> rows = named_rows(codebase);
        add_unnamed_rows(codebase, rows);
        std::erase_if(rows, [&](const Row& row) {
            if (prefix && prefix->matches(row.text->hash)) return false;
            return !(row.is_named || all) || folded(row.name).find(part) == std::string::npos;
        });
        return rows;
    });
    if (count == 0) throw Exit(status::failure, "nothing matches `" + word + "`");
    return status::success;
}

int deps(Options& options) {
    options.examples({"caspian code deps --transitive median"});
    return report_neighbours(options, used_by);
}

int dependents(Options& options) {
    options.examples({"caspian code dependents mean"});
    return report_neighbours(options, users_of);
}

int history(Options& options) {
    std::string word;
    bool as_json = false;
    options.operand("NAME", word, name_help);
    options.flag("--json", as_json, "Report as JSON");
    options.examples({"caspian code history mean"});
    options.parse();

    const auto codebase = open_codebase();
    std::vector<std::pair<store::Event, bool>> events;
    codebase->read([&] {
        std::vector<store::Event> past = codebase->history(store::bare_name(word));
        if (past.empty()) {
            past = codebase->history(row_for(*codebase, codebase->resolve(word).id).name);
        }
        for (const store::Event& event : past) events.emplace_back(event, codebase->has(event.id));
    });
    if (!as_json) {
        for (const auto& [event, is_stored] : events) {
            print(concat(utc_text(event.time), "  ", event.hash.short_text(), "  ", event.action,
                         "  ", event.origin, is_stored ? "\n" : "  (collected)\n"));
        }
        return status::success;
    }
    snapshot::JsonWriter json(print);
    json.array(snapshot::Layout::Lines, [&] {
        for (const auto& entry : events) {
            json.object(snapshot::Layout::OneLine, [&] {
                json.field("time").string(utc_text(entry.first.time));
                json.field("hash").string(entry.first.hash.text());
                json.field("action").string(entry.first.action);
                json.field("file").string(entry.first.origin);
                json.field("stored").boolean(entry.second);
            });
        }
    });
    json.finish();
    return status::success;
}

}  // namespace caspian::cli::code
