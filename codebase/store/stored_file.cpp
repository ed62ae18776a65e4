#include "codebase/store/stored_file.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "codebase/store/linker.hpp"
#include "codebase/store/placement.hpp"

namespace caspian::store {

namespace {

/// The engine tells by a file's first definition whether it has run.
constexpr const char* first_definition = "function &_stored() end\n";

std::string import_of(Codebase& codebase, const TextId& id) {
    return "%('" + codebase.reference_to(codebase.text(id)) + "')";
}

/// Only `function` can define a name such as `ok?`.
std::string forwarding_function(const std::string& name, const std::string& callee) {
    const std::string call = "&(" + callee + ")(*$given, **$named)";
    return "function &" + name + "(*$given, **$named)\n\tif %call.blocks.empty?\n\t\treturn " +
           call + "\n\tend\n\t" + call + " do (*$values) yield(*$values) end\nend\n";
}

std::string module_source(Codebase& codebase, const Text& module) {
    std::string source = first_definition;
    const Text& top_level = codebase.text(*module.home());
    source += import_of(codebase, top_level.id) + "\n";
    for (const Link& link : module.links) {
        if (link.form != Link::Form::Entry) continue;
        const std::string value = import_of(codebase, link.target);
        source += is_plain_name(link.name) ? "$" + link.name + " = " + value + "\n"
                                           : forwarding_function(link.name, value);
    }
    return source + module.source;
}

class GroupFile {
public:
    /// A file has one top level at most, and no module.
    GroupFile(Codebase& codebase, const std::vector<const Text*>& members)
        : codebase_(codebase), members_(members) {
        for (const Text* member : members) {
            if (member->kind == Kind::TopLevel) {
                top_level_ = member;
            } else {
                linker_.wish(*member, member->name);
                unwritten_.insert(member->id);
            }
            defined_.insert(member->id);
        }
    }

    std::string source() {
        std::string program;
        if (top_level_ != nullptr) {
            for (const Link& link : top_level_->links) {
                if (link.is_statement() && link.form != Link::Form::Place) {
                    if (defined_.insert(link.target).second) placed_.insert(link.target);
                }
            }
            program = filled(*top_level_);
        }
        std::string rest;
        for (const Text* member : members_) {
            if (unwritten_.erase(member->id) != 0) rest += filled(*member) + "\n";
        }
        const char* opening = top_level_ != nullptr ? first_definition : "";
        return linker_.finish(
            opening +
            (top_level_ != nullptr
                 ? with_definitions_placed(aliases_, rest + program, Needs::OnceDefined)
                 : std::accumulate(aliases_.begin(), aliases_.end(), std::string()) + rest));
    }

    const std::string& name_of(const Text& member) const { return linker_.name_of(member.id); }

private:
    std::string filled(const Text& text) {
        return text.fill([&](const Link& link) { return spell(link); });
    }

    void wish(const Text& target) {
        linker_.wish(target, target.is_file() ? "module" : target.name);
    }

    std::string alias(const Text& target) {
        wish(target);
        return linker_.alias(target.id, codebase_.reference_to(target));
    }

    std::string spell(const Link& link) {
        const Text& target = codebase_.text(link.target);
        if (link.form == Link::Form::Path) {
            return spelling(link.form, codebase_.reference_to(target));
        }
        if (link.form == Link::Form::Holder) {
            if (placed_.erase(target.id) == 0) return "";
            wish(target);
            return "$" + linker_.stand_in(target.id) + " = ";
        }
        if (link.is_statement() && unwritten_.erase(target.id) != 0) return filled(target);
        if (link.form == Link::Form::Place) return "null";
        if (link.is_statement() && placed_.erase(target.id) != 0) return alias(target);
        if (link.is_statement() || link.form == Link::Form::Import) {
            return import_of(codebase_, target.id);
        }
        if (defined_.insert(target.id).second) aliases_.push_back(alias(target) + "\n");
        return spelling(link.form, linker_.stand_in(target.id));
    }

    Codebase& codebase_;
    const std::vector<const Text*>& members_;
    const Text* top_level_ = nullptr;
    Linker linker_;
    std::vector<std::string> aliases_;
    std::unordered_set<TextId> defined_;
    std::unordered_set<TextId> unwritten_;
    /// Those outside the group that a statement of the top level has yet to import.
    std::unordered_set<TextId> placed_;
};

/// Those of its group that share its file, in text order. A group that spans files has a file for
/// each top level, and the first of them takes all that belongs to none.
std::vector<const Text*> sharing_a_file(Codebase& codebase, const Text& text) {
    std::vector<const Text*> members;
    const Text* first_top_level = nullptr;
    for (const TextId& id : codebase.kin_of(text)) {
        const Text& member = codebase.text(id);
        if (member.kind != Kind::Module) members.push_back(&member);
        if (member.kind == Kind::TopLevel && first_top_level == nullptr) first_top_level = &member;
    }
    const auto host_of = [&](const Text& member) {
        if (member.kind == Kind::TopLevel) return &member;
        return member.home() != nullptr ? &codebase.text(*member.home()) : first_top_level;
    };
    const Text* host = host_of(text);
    std::erase_if(members, [&](const Text* member) { return host_of(*member) != host; });
    std::ranges::stable_sort(members, {}, [](const Text* member) {
        return std::pair(member->kind != Kind::TopLevel, member->line);
    });
    return members;
}

}  // namespace

StoredFile stored_file(Codebase& codebase, std::string_view typed) {
    const Text& text = codebase.imported(typed);
    const std::string reference = codebase.reference_to(text);
    if (text.kind == Kind::Module) {
        return {reference, reference + "\n" + module_source(codebase, text)};
    }
    const std::vector<const Text*> members = sharing_a_file(codebase, text);
    GroupFile file(codebase, members);
    const std::string source = file.source();
    const std::string given = text.kind == Kind::TopLevel ? "" : " " + file.name_of(text);
    if (members.front() == &text) return {reference, reference + given + "\n" + source};
    const std::string first = codebase.reference_to(*members.front());
    return {reference,
            reference + given + " " + first + "\n" + first_definition + "%('" + first + "')\n"};
}

std::string program_source(Codebase& codebase, const Text& top_level) {
    return GroupFile(codebase, sharing_a_file(codebase, top_level)).source();
}

}  // namespace caspian::store
