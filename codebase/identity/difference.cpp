// Pairs the nodes of two trees from the top down. Children are aligned first by all that is in
// them, then by their own label. Locals are compared by whether their binders were paired, so a new
// variable does not disturb the uses of the others, though it shifts their indices.
#include "codebase/identity/difference.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include "codebase/identity/alignment.hpp"
#include "codebase/identity/rendering.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::identity {

namespace {

using TreeNode = CanonicalTree::Node;
using Nodes = std::vector<std::uint32_t>;

constexpr std::uint32_t no_node = ~std::uint32_t{0};

bool is_reference(const TreeNode& node) {
    return node.tag == Tag::Reference || node.tag == Tag::Member;
}

bool binds(const TreeNode& node) {
    return node.tag == Tag::Declare || node.tag == Tag::DeclareOr || node.tag == Tag::Parameter ||
           (node.tag == Tag::Body && (node.number & flag::handle) != 0);
}

/// Whether its children each stand on a line of their own.
bool holds_lines(Tag tag) {
    return tag == Tag::Body || tag == Tag::TopLevel || tag == Tag::Class || tag == Tag::Module;
}

std::uint64_t mixed(std::uint64_t key, std::uint64_t more) {
    key = (key ^ more) * 0x9e3779b97f4a7c15U;
    return (key ^ (key >> 29U)) + 1;
}

/// One of the two trees. Its keys only guide the alignment, so a collision hides nothing.
struct Side {
    Side(const CanonicalTree& its_tree, const Names& its_names)
        : tree(its_tree),
          names(its_names),
          labels(tree.nodes.size()),
          contents(tree.nodes.size()),
          partners(tree.nodes.size(), no_node) {
        for (std::size_t at = tree.nodes.size(); at-- > 0;) {
            const TreeNode& node = tree.nodes[at];
            const bool is_name = is_reference(node);
            labels[at] = mixed(static_cast<std::uint64_t>(is_name ? Tag::Reference : node.tag),
                               is_name ? 0 : std::hash<std::string>()(node.text));
            contents[at] = mixed(labels[at], is_name || node.tag == Tag::Local ? 0 : node.number);
            if (node.tag == Tag::Reference) {
                contents[at] = mixed(contents[at], std::hash<std::string>()(node.text));
            }
            for (std::size_t child = at + 1; child < node.end; child = tree.nodes[child].end) {
                contents[at] = mixed(contents[at], contents[child]);
            }
        }
    }

    const TreeNode& operator[](std::uint32_t at) const { return tree.nodes[at]; }
    Rendering show(std::uint32_t at) const {
        return at == no_node ? Rendering() : render(tree, at, names, locals);
    }

    const CanonicalTree& tree;
    const Names& names;
    std::vector<std::uint64_t> labels;
    std::vector<std::uint64_t> contents;
    Nodes partners;
    LocalNames locals;
};

/// What the child in place `index` is to its parent; empty if that goes without saying.
std::string role_of(const TreeNode& parent, const TreeNode& child, std::size_t index) {
    const auto counted = [](const char* word, std::size_t number) {
        return std::string(word) + " " + std::to_string(number);
    };
    const std::string name = quoted_text(syntax::utf8::prefix(child.text, 40));
    std::string bare = name.substr(1, name.size() - 2);
    switch (child.tag) {
        case Tag::Method:
        case Tag::PrivateMethod: return "method " + bare;
        case Tag::Handler: return "on_close";
        case Tag::FieldDeclaration: return "field " + bare;
        case Tag::Entry: return bare;
        case Tag::Parameter: return counted("parameter", index + 1);
        case Tag::Block:
        case Tag::SealedBlock: return "block";
        case Tag::Before:
        case Tag::Between:
        case Tag::After:
        case Tag::Noloop:
        case Tag::Default:
        case Tag::Annotation:
        case Tag::Inherits: return std::string(layout_of(child.tag).name);
        default: break;
    }
    switch (parent.tag) {
        case Tag::Body:
        case Tag::TopLevel: return counted("statement", index + 1);
        case Tag::Send:
        case Tag::Invoke: return index == 0 ? "" : counted("argument", index);
        case Tag::Command:
        case Tag::Super:
        case Tag::Yield: return counted("argument", index + 1);
        case Tag::Array:
        case Tag::Hash: return counted("item", index + 1);
        case Tag::If:
            if (child.tag != Tag::Body) return counted("condition", index / 2 + 1);
            return index % 2 == 0 ? "else" : counted("branch", index / 2 + 1);
        case Tag::While:
        case Tag::BeginWhile: return child.tag == Tag::Body ? "" : "condition";
        case Tag::Begin: return index == 0 ? "" : "ensure";
        default: return {};
    }
}

class Comparison {
public:
    Comparison(Side before, Side after) : old_(std::move(before)), new_(std::move(after)) {}

    std::vector<Change> run() {
        waiting_.push_back({{0, 0, no_node}, {0, 0, no_node}});
        while (!waiting_.empty()) {
            const Pair pair = waiting_.back();
            waiting_.pop_back();
            compare(pair);
        }
        name_locals();
        for (const Pair& pair : differing_) report(pair);
        return std::move(changes_);
    }

private:
    struct Place {
        std::uint32_t before = no_node;
        std::uint32_t after = no_node;
        /// In `steps_`.
        std::uint32_t step = no_node;
    };
    struct Pair : Place {
        /// The statement or member around it.
        Place line;
    };
    struct Step {
        std::string role;
        std::uint32_t outer = no_node;
    };

    void compare(const Pair& pair) {
        if (pair.before == no_node || pair.after == no_node) return differing_.push_back(pair);
        const TreeNode& before = old_[pair.before];
        const TreeNode& after = new_[pair.after];
        bool is_same =
            before.tag == after.tag && before.text == after.text && before.number == after.number;
        if (is_reference(before) && is_reference(after)) {
            is_same = before.text == after.text ||
                      (before.text == old_.tree.hash.view() && after.text == new_.tree.hash.view());
        } else if (before.tag == Tag::Local && after.tag == Tag::Local) {
            is_same = old_.partners[before.binder] == after.binder;
        }
        if (!is_same) differing_.push_back(pair);
        if (before.tag != after.tag && !(binds(before) && binds(after))) return;
        old_.partners[pair.before] = pair.after;
        new_.partners[pair.after] = pair.before;
        const std::size_t first = waiting_.size();
        const Nodes olds = old_.tree.children(pair.before);
        const Nodes news = new_.tree.children(pair.after);
        pair_children({pair, olds, news}, {0, olds.size()}, {0, news.size()}, &Side::contents);
        std::reverse(waiting_.begin() + static_cast<std::ptrdiff_t>(first), waiting_.end());
    }

    struct Family {
        const Pair& parent;
        const Nodes& olds;
        const Nodes& news;
    };
    struct Stretch {
        std::size_t begin = 0;
        std::size_t end = 0;
    };
    using KeyTable = std::vector<std::uint64_t> Side::*;

    /// What one kind of key leaves over goes to the next, and at last by position.
    void pair_children(const Family& family, Stretch olds, Stretch news, KeyTable table) {
        const bool is_fixed = !layout_of(new_[family.parent.after].tag).has_count();
        if (table == nullptr || is_fixed || olds.begin == olds.end || news.begin == news.end) {
            return pair_in_order(family, olds, news);
        }
        const auto keys = [&](const Side& side, const Nodes& nodes, Stretch part) {
            std::vector<std::uint64_t> found;
            for (std::size_t at = part.begin; at < part.end; ++at) {
                found.push_back((side.*table)[nodes[at]]);
            }
            return found;
        };
        const KeyTable next = table == &Side::contents ? &Side::labels : nullptr;
        std::size_t i = olds.begin;
        std::size_t j = news.begin;
        for (const auto& [old_at, new_at] :
             align(keys(old_, family.olds, olds), keys(new_, family.news, news))) {
            pair_children(family, {i, olds.begin + old_at}, {j, news.begin + new_at}, next);
            i = olds.begin + old_at;
            j = news.begin + new_at;
            wait(family, i++, j++);
        }
        pair_children(family, {i, olds.end}, {j, news.end}, next);
    }

    void pair_in_order(const Family& family, Stretch olds, Stretch news) {
        // Members go by name, so two with different names are not one that changed.
        const Tag parent = new_[family.parent.after].tag;
        const bool pairs = parent != Tag::Class && parent != Tag::Module;
        while (pairs && olds.begin < olds.end && news.begin < news.end) {
            wait(family, olds.begin++, news.begin++);
        }
        while (olds.begin < olds.end) wait(family, olds.begin++, no_node);
        while (news.begin < news.end) wait(family, no_node, news.begin++);
    }

    void wait(const Family& family, std::size_t i, std::size_t j) {
        Pair pair = family.parent;
        pair.before = i != no_node ? family.olds[i] : no_node;
        pair.after = j != no_node ? family.news[j] : no_node;
        const TreeNode& parent = new_[family.parent.after];
        const TreeNode& child = j != no_node ? new_[pair.after] : old_[pair.before];
        if (std::string role = role_of(parent, child, j != no_node ? j : i); !role.empty()) {
            steps_.push_back({std::move(role), pair.step});
            pair.step = static_cast<std::uint32_t>(steps_.size() - 1);
        }
        if (holds_lines(parent.tag) || child.tag == Tag::Parameter) {
            pair.line = {pair.before, pair.after, pair.step};
        }
        waiting_.push_back(pair);
    }

    /// A local has one name on both sides.
    void name_locals() {
        std::size_t count = 0;
        for (Side* side : {&old_, &new_}) {
            const Nodes top = side->tree.children(0);
            for (std::size_t at = 0; at < std::min(top.size(), side->names.parameters.size());
                 ++at) {
                const std::string& name = side->names.parameters[at];
                if (!name.empty()) side->locals.emplace(top[at], name);
            }
            for (std::uint32_t at = 0; at < side->tree.nodes.size(); ++at) {
                if (!binds((*side)[at]) || side->locals.contains(at)) continue;
                const auto known =
                    side == &new_ ? old_.locals.find(new_.partners[at]) : old_.locals.end();
                side->locals.emplace(
                    at, known != old_.locals.end() ? known->second : "v" + std::to_string(++count));
            }
        }
    }

    std::string path_to(std::uint32_t step) const {
        constexpr int most_steps = 10;
        std::string path;
        for (int count = 0; step != no_node; step = steps_[step].outer) {
            if (++count > most_steps) return "... > " + path;
            path.insert(0, steps_[step].role + (path.empty() ? "" : " > "));
        }
        return path;
    }

    static std::string reference_text(const Side& side, std::uint32_t at) {
        const Hash hash = Hash::from_bytes(side[at].text).value_or(Hash{});
        const std::string name = side.names.definition ? side.names.definition(hash) : "";
        return (name.empty() ? "" : name + " ") + hash.short_text();
    }

    /// Two long texts are shown from just before they part.
    static void skip_shared_start(std::string_view before, std::string_view after, Change& change) {
        constexpr std::size_t context = 20;
        auto at =
            static_cast<std::size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
        if (at <= 2 * context) return;
        for (at -= context; syntax::utf8::is_continuation(before[at]);) --at;
        change.before = "..." + syntax::utf8::clip(quoted_text(before.substr(at)), 80);
        change.after = "..." + syntax::utf8::clip(quoted_text(after.substr(at)), 80);
    }

    void report(const Pair& pair) {
        const bool has_both = pair.before != no_node && pair.after != no_node;
        if (has_both && is_reference(old_[pair.before]) && is_reference(new_[pair.after])) {
            if (!dependencies_.emplace(old_[pair.before].text, new_[pair.after].text).second)
                return;
            return changes_.push_back({Change::Kind::Dependency, path_to(pair.line.step),
                                       reference_text(old_, pair.before),
                                       reference_text(new_, pair.after)});
        }
        if (shown_.contains(pair.line.after)) return;
        // A whole line reads best, if it is short enough to show the change.
        const bool has_line = pair.line.before != no_node && pair.line.after != no_node;
        if (has_line && !too_long_.contains(pair.line.after)) {
            const Rendering before = old_.show(pair.line.before);
            const Rendering after = new_.show(pair.line.after);
            if (before.is_whole && after.is_whole && before.text != after.text) {
                shown_.insert(pair.line.after);
                return changes_.push_back(
                    {Change::Kind::Changed, path_to(pair.line.step), before.text, after.text});
            }
            too_long_.insert(pair.line.after);
        }
        Change change{Change::Kind::Changed, path_to(pair.step), old_.show(pair.before).text,
                      new_.show(pair.after).text};
        if (has_both) {
            skip_shared_start(old_[pair.before].text, new_[pair.after].text, change);
        } else {
            change.kind = pair.after != no_node ? Change::Kind::Added : Change::Kind::Removed;
        }
        changes_.push_back(std::move(change));
    }

    Side old_;
    Side new_;
    std::vector<Pair> waiting_;
    std::vector<Pair> differing_;
    std::vector<Step> steps_;
    std::set<std::pair<std::string_view, std::string_view>> dependencies_;
    /// Lines of the new tree.
    std::set<std::uint32_t> shown_;
    std::set<std::uint32_t> too_long_;
    std::vector<Change> changes_;
};

}  // namespace

std::vector<Change> difference(const CanonicalTree& before, const CanonicalTree& after,
                               const Names& before_names, const Names& after_names) {
    if (before.hash == after.hash) return {};
    return Comparison({before, before_names}, {after, after_names}).run();
}

std::string format_changes(const std::vector<Change>& changes) {
    std::string text;
    for (const Change& change : changes) {
        text += change.where.empty() ? "the definition" : change.where;
        text += change.kind == Change::Kind::Dependency ? ": a dependency\n" : "\n";
        if (change.kind != Change::Kind::Added) text += "  - " + change.before + "\n";
        if (change.kind != Change::Kind::Removed) text += "  + " + change.after + "\n";
    }
    return text;
}

}  // namespace caspian::identity
