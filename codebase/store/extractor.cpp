#include "codebase/store/extractor.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "codebase/identity/extent.hpp"
#include "codebase/store/errors.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::store {

namespace {

using identity::Range;
using identity::Unit;
using UseForm = identity::Use::Form;

const Unit& unit_of(const identity::Definition& definition) {
    return static_cast<const Unit&>(definition);
}

std::string import_operand(const Unit& unit) {
    return identity::constant_text(*unit.node->as<syntax::Unary>().operand).value_or("");
}

Kind stored_kind(identity::Kind kind) {
    switch (kind) {
        case identity::Kind::Function: return Kind::Function;
        case identity::Kind::Class: return Kind::Class;
        case identity::Kind::TopLevel: return Kind::TopLevel;
        case identity::Kind::Module: return Kind::Module;
        default: return Kind::Import;
    }
}

/// Past the comment that follows `end` on its line, if one does.
syntax::Offset past_comment(std::string_view source, syntax::Offset end) {
    const std::size_t next = source.find_first_not_of(" \t", end);
    if (next == std::string_view::npos || source[next] != '#') return end;
    return static_cast<syntax::Offset>(std::min(source.find('\n', next), source.size()));
}

/// Past the bodies of any heredocs that open on a definition's last line.
syntax::Offset past_heredocs(std::string_view source, syntax::Offset begin, syntax::Offset end) {
    const std::string_view own = source.substr(begin, end - begin);
    const std::string_view last_line = own.substr(own.rfind('\n') + 1);
    const auto is_whole = [&](std::size_t until) {
        return syntax::parse(syntax::Source("", std::string(source.substr(begin, until - begin))))
            .ok();
    };
    if (last_line.find("<<") == std::string_view::npos || is_whole(end)) return end;
    constexpr int most_tries = 100;
    int tries = 0;
    for (std::size_t at = source.find('\n', end); at < source.size() && tries < most_tries;) {
        const std::size_t start = at + 1;
        at = std::min(source.find('\n', start), source.size());
        const std::string_view tag =
            syntax::trim_left(syntax::trim_right(source.substr(start, at - start)));
        if (tag.empty() || last_line.find(tag) == std::string_view::npos) continue;
        if (is_whole(at)) return static_cast<syntax::Offset>(at);
        ++tries;
    }
    return end;
}

struct Exports {
    Range range;
    syntax::Offset comments_begin = 0;
};

std::optional<Exports> exports_of(identity::File file) {
    const auto written =
        std::ranges::find(file.tree->interfaces, nullptr, &syntax::InterfaceText::import);
    if (written == file.tree->interfaces.end()) return std::nullopt;
    const auto& statements = file.tree->file->body->statements;
    const auto own = std::prev(std::ranges::upper_bound(statements, written->literal->begin, {},
                                                        &syntax::Statement::begin));
    const syntax::Offset floor = own == statements.begin() ? 0 : std::prev(own)->expression->end;
    return Exports{{own->begin, written->literal->end},
                   identity::comments_above(*file.source, own->begin, floor)};
}

/// With the line ends that follow, if it starts a line.
Range with_its_lines(std::string_view source, Range range) {
    if (range.begin > 0 && source[range.begin - 1] != '\n') return range;
    range.end = std::min(source.find_first_not_of('\n', range.end), source.size());
    return range;
}

/// In a condition, `$a.m &f` does not pass the call as an argument, as `$a.m $lib.f` does.
bool may_be_bare_argument(std::string_view source, syntax::Offset at) {
    constexpr std::array<std::string_view, 12> openers{"return", "puts",  "print",  "raise",
                                                       "if",     "elsif", "unless", "while",
                                                       "until",  "and",   "or",     "not"};
    const std::string_view before = syntax::trim_right(source.substr(0, at));
    std::size_t start = before.size();
    const auto is_of_word = [](char c) {
        return syntax::is_ascii_letter(c) || syntax::is_digit(c) || c == '?' || c == '!' ||
               c == '.' || static_cast<unsigned char>(c) >= 0x80;
    };
    while (start > 0 && is_of_word(before[start - 1])) --start;
    const std::string_view word = before.substr(start);
    const bool on_one_line =
        source.substr(before.size(), at - before.size()).find('\n') == std::string_view::npos;
    return on_one_line && !word.empty() && word != "?" && word != "!" &&
           std::ranges::find(openers, word) == openers.end();
}

/// `$lib.node()` gives a class, and so must `$node`.
syntax::Offset past_empty_arguments(std::string_view source, syntax::Offset end) {
    if (!source.substr(end).starts_with('(')) return end;
    const std::size_t close = source.find_first_not_of(" \t\n", end + 1);
    return close != std::string_view::npos && source[close] == ')' ? close + 1 : end;
}

}  // namespace

std::string origin_of(const Codebase& codebase, const std::string& path) {
    std::error_code error;
    const std::filesystem::path relative =
        std::filesystem::proximate(std::filesystem::absolute(path, error), codebase.root(), error);
    std::string origin = error ? path : relative.string();
    if (!is_printable_name(origin)) throw Error("the path " + path + " is not printable UTF-8");
    return origin;
}

void Extractor::describe(const syntax::Tree& tree, std::string origin, syntax::Offset prelude) {
    details_.emplace(&tree, Details{std::move(origin), prelude});
}

Extractor::Details& Extractor::details_of(const identity::FileUnits& file) {
    Details& details = details_[file.file.tree];
    if (std::exchange(details.is_surveyed, true)) return details;
    if (const auto faults = file.interfaces.faults(); !faults.empty()) {
        throw Rejected(identity::problem_at(file.file, faults.front().at, faults.front().message));
    }
    if (details.origin.empty()) details.origin = origin_of(codebase_, file.file.source->path());
    for (const auto& node : file.file.tree->nodes) {
        if (node->kind != syntax::NodeKind::Variable) continue;
        const syntax::Variable* variable = node->as<syntax::VariableUse>().variable;
        if (variable != nullptr && variable->definition >= 0) {
            details.definition_uses.insert(node->begin);
        }
    }
    for (const syntax::InterfaceText& written : file.file.tree->interfaces) {
        if (written.import == nullptr) continue;
        const syntax::Node& path = *written.import->as<syntax::Unary>().operand;
        details.paths.emplace(written.import->begin, Range{path.begin, path.end});
    }
    find_extents(file, details);
    return details;
}

void Extractor::find_extents(const identity::FileUnits& file, Details& details) {
    // A library's top level is never printed, so its definitions take all the comments above them.
    const std::string_view source = file.file.source->text();
    const bool is_library = std::ranges::all_of(
        file.statements, [](const auto& statement) { return statement.second != nullptr; });
    std::size_t floor = source.starts_with("#!") ? source.find('\n') : 0;
    const auto next_extent = [&](Range statement, syntax::Offset comments_begin) {
        Range extent{comments_begin, past_comment(source, statement.end)};
        extent.end = past_heredocs(source, statement.begin, extent.end);
        if (is_library) {
            extent.begin =
                std::min<std::size_t>(extent.begin, source.find_first_not_of(" \t\n;", floor));
        }
        floor = extent.end;
        return extent;
    };
    const std::optional<Exports> exports = exports_of(file.file);
    const auto take_exports_before = [&](std::size_t limit) {
        if (!exports || details.exports || exports->range.begin >= limit) return;
        details.exports = next_extent(exports->range, exports->comments_begin);
    };
    for (const Unit* definition : file.definitions) {
        take_exports_before(definition->range.begin);
        const Range extent = next_extent(definition->range, definition->comments_begin);
        const bool is_import =
            definition->kind == identity::Kind::Alias || identity::imports_file(*definition->node);
        details.extents.emplace(definition, is_import ? definition->range : extent);
    }
    take_exports_before(source.size());
}

Link Extractor::link_to(Link::Form form, const identity::Definition& definition) {
    const Unit* unit = &unit_of(definition);
    if (unit->kind == identity::Kind::Alias) {
        try {
            const bool is_written = unit->range.begin >= details_of(*unit->home).prelude;
            return {form, 0, codebase_.imported(import_operand(*unit)).id, is_written};
        } catch (const Error& error) {
            throw Rejected(identity::problem_at(unit->file, unit->node->begin, error.what()));
        }
    }
    if (identity::imports_file(*unit->node)) {
        std::string problem;
        const identity::FileUnits* file = graph_.imported(*unit->home, *unit->node, problem);
        if (file == nullptr) throw Rejected(problem);
        unit = file->module;
    }
    const auto [entry, is_new] = ids_.try_emplace(unit);
    if (is_new) {
        entry->second = identity::Digest().add(ids_.size()).finish();
        waiting_.push_back(unit);
    }
    return {form, 0, entry->second};
}

std::vector<Extractor::Cut> Extractor::cuts_for_uses(const Unit& unit) {
    const std::string_view source = unit.file.source->text();
    const Details& details = details_of(*unit.home);
    std::vector<Cut> cuts;
    for (const identity::Use& use : unit.uses) {
        Range range = use.range;
        const identity::Definition* target = use.target;
        Link::Form form = Link::Form::Value;
        if (use.form == UseForm::Callee) form = Link::Form::Callee;
        if (use.form == UseForm::Handle) form = Link::Form::Handle;
        if (use.form == UseForm::OfModule) form = Link::Form::OfModule;
        if (use.form == UseForm::MemberCall || use.form == UseForm::MemberValue) {
            // Where the code loads the file itself, the member stays as it is written.
            const std::size_t receiver = source.find_first_not_of("( \t\n", range.begin);
            if (!details.definition_uses.contains(receiver)) continue;
            if (use.form == UseForm::MemberValue) {
                range.end = past_empty_arguments(source, range.end);
            } else {
                form = may_be_bare_argument(source, range.begin) ? Link::Form::Call
                                                                 : Link::Form::Callee;
            }
        }
        if (use.form == UseForm::Import) {
            const auto path = details.paths.find(range.begin);
            form = path != details.paths.end() ? Link::Form::Path : Link::Form::Import;
            if (form == Link::Form::Path) range = path->second;
            if (target->kind == identity::Kind::TopLevel) target = unit_of(*target).home->module;
        }
        cuts.push_back({range, link_to(form, *target)});
    }
    return cuts;
}

void Extractor::cut_definitions(const identity::FileUnits& file, std::vector<Cut>& cuts) {
    const std::string_view source = file.file.source->text();
    const Details& details = details_of(file);
    if (details.exports) cuts.push_back({with_its_lines(source, *details.exports), std::nullopt});
    for (const Unit* definition : file.definitions) {
        const bool loads = identity::imports_file(*definition->node);
        Link::Form form = loads                  ? Link::Form::Load
                          : definition->is_inert ? Link::Form::Place
                                                 : Link::Form::Define;
        Range range = details.extents.at(definition);
        const auto path = details.paths.find(definition->node->begin);
        if (path != details.paths.end() && (loads || definition->kind == identity::Kind::Alias)) {
            cuts.push_back({path->second, link_to(Link::Form::Path, *definition)});
            form = Link::Form::Holder;
            const std::size_t sign = source.find('=', definition->name_range.end);
            range.end = source.find_first_not_of(" \t", sign + 1);
        }
        Link link = link_to(form, *definition);
        link.name = definition->name;
        cuts.push_back({range, std::move(link)});
    }
}

Text Extractor::extract(const Unit& unit) {
    const std::optional<Hash> hash = graph_.finish(const_cast<Unit&>(unit)).hash;
    if (!hash) throw Rejected(unit.problem);
    const identity::FileUnits& file = *unit.home;
    const syntax::Source& source = *unit.file.source;
    const Details& details = details_of(file);
    Text text;
    text.id = ids_.at(&unit);
    text.hash = *hash;
    text.kind = stored_kind(unit.kind);
    text.origin = details.origin;
    text.name = text.is_file() ? text.origin : unit.name;
    if (text.kind == Kind::Module || (!text.is_file() && !unit.captures.empty())) {
        text.links.push_back(link_to(Link::Form::Home, *file.top_level));
    }
    if (text.kind == Kind::Module) {
        if (const auto& range = details.exports) {
            text.source = source.text().substr(range->begin, range->end - range->begin) + "\n";
        }
        for (const Unit* definition : file.definitions) {
            text.links.push_back(link_to(Link::Form::Entry, *definition));
            text.links.back().at = static_cast<std::uint32_t>(text.source.size());
            text.links.back().name = definition->name;
        }
        return text;
    }

    std::vector<Cut> cuts = cuts_for_uses(unit);
    Range extent{0, static_cast<syntax::Offset>(source.text().size())};
    if (text.kind == Kind::TopLevel) {
        cut_definitions(file, cuts);
        if (source.text().starts_with("#!")) {
            extent.begin = std::min<std::size_t>(source.text().find('\n'), extent.end);
        }
    } else {
        extent = details.extents.at(&unit);
        cuts.push_back({unit.name_range, Link{Link::Form::Name, 0, text.id}});
        text.line = source.line_of(unit.range.begin) - source.line_of(details.prelude) + 1;
    }
    std::ranges::sort(cuts, {}, [](const Cut& cut) { return cut.range.begin; });
    syntax::Offset copied = extent.begin;
    for (auto& [range, link] : cuts) {
        if (range.begin < copied || range.end > extent.end) continue;
        text.source.append(source.text(), copied, range.begin - copied);
        copied = range.end;
        if (!link) continue;
        link->at = static_cast<std::uint32_t>(text.source.size());
        text.links.push_back(std::move(*link));
    }
    text.source.append(source.text(), copied, extent.end - copied);
    return text;
}

std::vector<Text> Extractor::finish() {
    std::vector<Text> texts;
    for (; !waiting_.empty(); waiting_.pop_front()) texts.push_back(extract(*waiting_.front()));
    return texts;
}

}  // namespace caspian::store
