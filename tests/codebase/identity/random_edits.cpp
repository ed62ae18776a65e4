#include "tests/codebase/identity/random_edits.hpp"

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "engine/syntax/walk.hpp"

namespace caspian::tests {

namespace {

using syntax::Node;
using syntax::NodeKind;

class Editor {
public:
    Editor(identity::File file, std::uint64_t seed)
        : tree_(*file.tree), text_(file.source->text()), random_(seed), nodes_{tree_.file} {
        for (std::size_t next = 0; next < nodes_.size();) {
            syntax::for_each_child(*nodes_[next++],
                                   [&](const Node& child) { nodes_.push_back(&child); });
        }
    }

    std::string respell() {
        choose_names();
        for (const Node* node : nodes_) respell(*node);
        for (const auto& body : tree_.bodies) {
            for (const syntax::Statement& statement : body->statements) {
                const std::size_t before = text_.find_last_not_of('\t', statement.begin - 1);
                if (statement.begin == 0 || text_[before] != '\n' || random_() % 3 != 0) continue;
                const char* extra = random_() % 2 == 0 ? "# it's $a\n\n" : "documentation 'x'\n";
                const std::string indent(statement.begin - before - 1, '\t');
                edits_.push_back({statement.begin, statement.begin, extra + indent});
            }
        }
        std::ranges::sort(edits_, std::greater(),
                          [](const Edit& edit) { return std::pair(edit.begin, edit.end); });
        std::string text = text_;
        for (const Edit& edit : edits_) text = edit.applied_to(std::move(text));
        return text;
    }

    Edit change() {
        for (const Node* node : nodes_) offer_changes(*node);
        auto kind = changes_.begin();
        std::advance(kind, random_() % changes_.size());
        return kind->second[random_() % kind->second.size()];
    }

private:
    std::string text_of(const Node& node) const {
        return text_.substr(node.begin, node.end - node.begin);
    }
    bool written(syntax::Offset at, std::string_view word) const {
        return text_.compare(at, word.size(), word) == 0;
    }
    static Edit word_at(syntax::Offset at, std::string_view word, std::string text) {
        return {at, static_cast<syntax::Offset>(at + word.size()), std::move(text)};
    }

    /// All variables of one name are renamed together, so that none comes to hide another.
    void choose_names() {
        // Fields' names count, and so do those that are used where they are not declared.
        std::set<std::string> kept;
        for (const Node* node : nodes_) {
            if (node->kind != NodeKind::Variable) continue;
            const auto& use = node->as<syntax::VariableUse>();
            if (!use.problem.empty()) kept.insert(use.name);
        }
        for (const auto& variable : tree_.variables) {
            if (text_[variable->declared_at] == '@') kept.insert(variable->name);
        }
        for (const auto& variable : tree_.variables) {
            const std::string fresh = "r" + std::to_string(random_());
            names_.emplace(variable->name, kept.contains(variable->name) ? variable->name : fresh);
        }
        std::set<syntax::Offset> ends;
        const auto rename = [&](syntax::Offset at, const std::string& name) {
            if (!names_.contains(name) || !ends.insert(at).second) return;
            edits_.push_back(word_at(at, name, names_[name]));
        };
        for (const auto& variable : tree_.variables)
            rename(variable->declared_at + 1, variable->name);
        for (const Node* node : nodes_) {
            if (node->kind != NodeKind::Variable && node->kind != NodeKind::VariableHandle)
                continue;
            const std::string& name = node->as<syntax::VariableUse>().name;
            rename(node->end - name.size(), name);
        }
    }

    void respell(const Node& node) {
        if (random_() % 2 == 0) return;
        const std::string text = text_of(node);
        const auto swap = [&](std::string_view word, const char* other) {
            if (written(node.anchor, word)) edits_.push_back(word_at(node.anchor, word, other));
        };
        if (node.kind == NodeKind::Integer && (text == "1" || text == "2")) {
            swap(text, text == "1" ? "0b1" : "0x2");
        } else if (node.kind == NodeKind::Null) {
            swap("null", "nil");
        } else if (node.kind == NodeKind::Self) {
            swap("%self", "self");
        } else if (node.kind == NodeKind::And) {
            swap("&&", "and\n");
        } else if (node.kind == NodeKind::Or) {
            swap("||", "or");
        } else if (node.kind == NodeKind::Raise) {
            swap("raise", "throw");
        } else if (node.kind == NodeKind::String && text.size() > 2 && text[0] == '\'' &&
                   text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", 1) == text.size() - 1) {
            edits_.push_back({node.begin, node.end, '"' + node.as<syntax::Text>().text + '"'});
        } else if (node.kind == NodeKind::Assign && written(node.anchor, "+= ")) {
            const Node& target = *node.as<syntax::Assign>().target;
            if (target.kind != NodeKind::Variable && target.kind != NodeKind::Field) return;
            const std::string again = target.kind == NodeKind::Field
                                          ? text_of(target)
                                          : "$" + names_[target.as<syntax::VariableUse>().name];
            edits_.push_back(word_at(node.anchor, "+= ", "= " + again + ".+("));
            edits_.push_back({node.end, node.end, ")"});
        }
    }

    void offer_changes(const Node& node) {
        const auto offer = [&](std::string_view word, std::string other) {
            if (!written(node.anchor, word)) return;
            changes_[node.kind].push_back(word_at(node.anchor, word, std::move(other)));
        };
        switch (node.kind) {
            case NodeKind::Integer:
                if (text_of(node) == "1") offer("1", random_() % 2 == 0 ? "1.0" : "7");
                return;
            case NodeKind::String:
                if (text_of(node) == "'" + node.as<syntax::Text>().text + "'") offer("'", "' ");
                return;
            case NodeKind::Field: return offer("@", "@z");
            case NodeKind::And: return offer("&&", "||");
            case NodeKind::Assign: return offer("+=", "-=");
            case NodeKind::While: return offer("while", "until");
            case NodeKind::Send:
                offer("+ ", "- ");
                if (text_[node.anchor - 1] == '.' && node.as<syntax::Call>().blocks.empty()) {
                    offer(node.as<syntax::Call>().name, "other");
                }
                return;
            case NodeKind::Variable: return offer_other_parameter(node.as<syntax::VariableUse>());
            case NodeKind::Function: return offer_exchange(*node.as<syntax::Function>().body);
            default: return;
        }
    }

    void offer_other_parameter(const syntax::VariableUse& use) {
        if (use.variable == nullptr || text_of(use) != "$" + use.name) return;
        const auto& all = use.variable->owner->parameters;
        if (all.size() < 2 || all[0].variable != use.variable || use.begin < all.back().begin)
            return;
        changes_[use.kind].push_back({use.begin, use.end, "$" + all[1].variable->name});
    }

    /// Statements of different kinds cannot mean the same.
    void offer_exchange(const syntax::Body& body) {
        for (std::size_t at = 1; at < body.statements.size(); ++at) {
            const Node& first = *body.statements[at - 1].expression;
            const Node& second = *body.statements[at].expression;
            const bool declares =
                !body.statements[at - 1].declares.empty() || !body.statements[at].declares.empty();
            if (declares ||
                (first.kind == NodeKind::Command) == (second.kind == NodeKind::Command) ||
                text_.find_first_not_of("\n\t", first.end) != second.begin ||
                first.begin != body.statements[at - 1].begin || text_[second.end] != '\n') {
                continue;
            }
            changes_[NodeKind::Function].push_back(
                {first.begin, second.end, text_of(second) + "\n" + text_of(first)});
        }
    }

    const syntax::Tree& tree_;
    const std::string& text_;
    std::mt19937_64 random_;
    std::vector<const Node*> nodes_;
    std::map<std::string, std::string> names_;
    std::vector<Edit> edits_;
    std::map<NodeKind, std::vector<Edit>> changes_;
};

}  // namespace

std::string respelled(identity::File file, std::uint64_t seed) {
    return Editor(file, seed).respell();
}

Edit meaningful_edit(identity::File file, std::uint64_t seed) {
    return Editor(file, seed).change();
}

}  // namespace caspian::tests
