#include "codebase/store/linker.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include "codebase/identity/extent.hpp"
#include "codebase/store/errors.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::store {

namespace {

using syntax::NodeKind;
using syntax::VariableUse;

/// Without a closing `?`, say.
std::string plain_stem(const std::string& name) {
    const std::size_t length = syntax::name_length(name);
    return length == 0 ? "definition" : name.substr(0, length);
}

/// Whether assigning to it would instead assign to a definition of its name.
bool sees_top_level(const syntax::Variable& variable) {
    const syntax::Function* owner = variable.owner;
    while (owner->shares_variables()) owner = owner->parent;
    return owner->form == syntax::Function::Form::File;
}

}  // namespace

class Linker::Pass {
public:
    Pass(Linker& linker, std::string text)
        : linker_(linker), source_("", std::move(text)), parsed_(syntax::parse(source_)) {
        if (!parsed_.ok()) {
            throw Rejected("the definitions do not fit in one file: " +
                           parsed_.errors.front().message);
        }
    }

    std::string run() {
        survey();
        choose_names();
        move_variables_aside();
        for (const VariableUse* use : uses_) respell(*use);
        std::string result;
        syntax::Offset copied = 0;
        for (const auto& [begin, edit] : edits_) {
            result.append(source_.text(), copied, begin - copied).append(edit.second);
            copied = edit.first;
        }
        return result.append(source_.text(), copied);
    }

private:
    Wish* wish_for(const std::string& stand_in) const {
        const auto found = linker_.stand_ins_.find(stand_in);
        return found != linker_.stand_ins_.end() ? &linker_.wishes_[found->second] : nullptr;
    }

    std::size_t statement_at(syntax::Offset at) const {
        const auto& statements = parsed_.tree.file->body->statements;
        return std::ranges::upper_bound(statements, at, {}, &syntax::Statement::begin) -
               statements.begin();
    }

    void survey() {
        for (const auto& node : parsed_.tree.nodes) {
            if (node->kind == NodeKind::Variable || node->kind == NodeKind::VariableHandle) {
                const auto& use = node->as<VariableUse>();
                uses_.push_back(&use);
                // An unknown name must stay unknown.
                if (!use.problem.empty()) taken_.insert(use.name);
            } else if (node->kind == NodeKind::Assign && node->as<syntax::Assign>().declares) {
                const auto& assign = node->as<syntax::Assign>();
                const auto& target = assign.target->as<VariableUse>();
                assigned_.emplace(target.variable, assign.value);
                Wish* wish = wish_for(target.name);
                if (wish != nullptr && source_.text()[target.begin] == '$') {
                    wish->name = plain_stem(wish->name);
                }
            } else if (node->kind == NodeKind::Interpolation) {
                for (const syntax::Node* part : node->as<syntax::List>().items) parts_.insert(part);
            }
        }
    }

    void choose_names() {
        std::vector<Wish*> refused;
        for (Wish& wish : linker_.wishes_) {
            if (!is_function_name(wish.name) || !taken_.insert(wish.name).second) {
                refused.push_back(&wish);
            }
        }
        for (Wish* wish : refused) {
            wish->name = unused(plain_stem(wish->name) + "_" + wish->hash.short_text(4).substr(1));
        }
    }

    std::string unused(const std::string& stem) {
        std::string name = stem;
        int& count = tries_[stem];
        while (!taken_.insert(name).second) name = stem + "_" + std::to_string(++count + 1);
        return name;
    }

    /// A variable gives way to a definition. A parameter cannot, since callers may name it.
    void move_variables_aside() {
        std::unordered_set<std::string_view> defined;
        for (const Wish& wish : linker_.wishes_) defined.insert(wish.name);
        std::set<std::pair<std::size_t, std::string_view>> used;
        for (const VariableUse* use : uses_) {
            const Wish* wish = wish_for(use->name);
            if (wish != nullptr && !defines(*use))
                used.emplace(statement_at(use->begin), wish->name);
        }
        for (const auto& variable : parsed_.tree.variables) taken_.insert(variable->name);
        for (const auto& variable : parsed_.tree.variables) {
            if (variable->owner == nullptr || !defined.contains(variable->name)) continue;
            const std::size_t statement = statement_at(variable->declared_at);
            const auto assignment = assigned_.find(variable.get());
            if (assignment == assigned_.end()) {
                hidden_.emplace(statement, variable->name);
            } else if (sees_top_level(*variable) || used.contains({statement, variable->name})) {
                const std::string name = unused(plain_stem(variable->name) + "_local");
                renamed_.emplace(variable.get(), name);
                renamed_.emplace(assignment->second, name);
            }
        }
    }

    static bool defines(const VariableUse& use) {
        return use.variable != nullptr && use.variable->declared_at == use.begin;
    }

    /// Whether it is the `$name` of a string, rather than part of a `#{…}`.
    bool is_bare_in_string(const VariableUse& use) const {
        if (!parts_.contains(&use)) return false;
        const std::string& text = source_.text();
        const std::size_t before = text.find_last_not_of("( \t\n", use.begin - 1);
        const bool is_braced = before != std::string::npos && before > 0 &&
                               text.compare(before - 1, 2, "#{") == 0 &&
                               (before < 2 || text[before - 2] != '\\');
        return !is_braced;
    }

    void respell(const VariableUse& use) {
        const identity::Range name = identity::name_range_of(use);
        const Wish* wish = wish_for(use.name);
        if (wish == nullptr) {
            const void* subject = use.variable;
            if (use.binding == VariableUse::Binding::OwnFunction) {
                subject = static_cast<const syntax::Node*>(use.function);
            }
            const auto found = renamed_.find(subject);
            if (found != renamed_.end()) edits_[name.begin] = {name.end, found->second};
            return;
        }
        const bool is_callee = source_.text()[use.begin] == '&';
        const bool is_hidden = hidden_.contains({statement_at(use.begin), wish->name}) ||
                               (!is_callee && !is_plain_name(wish->name));
        if (!is_hidden || use.through_module || defines(use) || use.kind != NodeKind::Variable) {
            edits_[name.begin] = {name.end, wish->name};
            return;
        }
        const std::string path = "%module." + wish->name;
        edits_[use.begin] = {use.end, is_callee                ? "&(" + path + ")"
                                      : is_bare_in_string(use) ? "#{" + path + "}"
                                                               : path};
    }

    Linker& linker_;
    syntax::Source source_;
    syntax::Parsed parsed_;
    std::vector<const VariableUse*> uses_;
    std::unordered_set<const syntax::Node*> parts_;
    /// The variables that an assignment declares, each with its value.
    std::unordered_map<const syntax::Variable*, const syntax::Node*> assigned_;
    std::unordered_set<std::string> taken_;
    std::unordered_map<std::string, int> tries_;
    /// By variable, and by the function that it was assigned, which knows itself by that name.
    std::unordered_map<const void*, std::string> renamed_;
    /// The names that a parameter hides, in each statement of the top level.
    std::set<std::pair<std::size_t, std::string_view>> hidden_;
    /// By start: the end, and the new text.
    std::map<syntax::Offset, std::pair<syntax::Offset, std::string>> edits_;
};

void Linker::wish(const Text& text, const std::string& name) {
    if (!places_.emplace(text.id, wishes_.size()).second) return;
    stand_ins_.emplace(stand_in(text.id), wishes_.size());
    wishes_.push_back({name, text.hash});
}

std::string Linker::stand_in(const TextId& id) const {
    return "q" + id.short_text(24).substr(1);
}

std::string Linker::alias(const TextId& id, const std::string& reference) {
    return "$" + stand_in(id) + " = %('" + reference + "')";
}

std::string Linker::finish(std::string source) {
    return Pass(*this, std::move(source)).run();
}

}  // namespace caspian::store
