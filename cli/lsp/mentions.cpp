// Finds every name in a tree, which may be that of a file with syntax errors.
#include <algorithm>
#include <map>

#include "cli/lsp/document.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::cli::lsp {

namespace {

using syntax::Node;
using syntax::NodeKind;

class MentionFinder {
public:
    explicit MentionFinder(const syntax::Source& source) : text_(source.text()) {}

    std::vector<Mention> find(const Node& root) && {
        wait_for(root);
        while (!waiting_.empty()) {
            const Node& node = *waiting_.back().first;
            owner_ = waiting_.back().second;
            waiting_.pop_back();
            visit(node);
        }
        std::ranges::stable_sort(found_, {}, &Mention::start);
        choose_field_declarations();
        return std::move(found_);
    }

private:
    void wait_for(const Node& node) { waiting_.emplace_back(&node, owner_); }

    /// Adds `mention` if its name stands at `start` or a little after, as it may not where the
    /// parser has made up a node.
    void add(Mention mention, Offset start, std::size_t longest_sigil) {
        if (mention.name.empty() || start > text_.size()) return;
        const std::size_t sigil =
            text_.substr(start, longest_sigil + mention.name.size()).rfind(mention.name);
        if (sigil == std::string_view::npos) return;
        mention.start = start;
        mention.range = {static_cast<Offset>(start + sigil),
                         static_cast<Offset>(start + sigil + mention.name.size())};
        mention.whole = {std::min(mention.whole.end == 0 ? start : mention.whole.begin, start),
                         std::max(mention.whole.end, mention.range.end)};
        mention.owner = owner_;
        found_.push_back(mention);
    }

    Offset skip(Offset at, std::string_view characters) const {
        return static_cast<Offset>(std::min(text_.find_first_not_of(characters, at), text_.size()));
    }

    Offset after_word(Offset at) const {
        return skip(static_cast<Offset>(at + syntax::name_length(text_.substr(
                                                 std::min<std::size_t>(at, text_.size())))),
                    " \t");
    }

    void add_variable(const syntax::VariableUse& use, const syntax::Assign* declaration) {
        if (use.end < use.begin + use.name.size()) return;
        Mention mention{.name = use.name, .node = &use, .variable = use.variable};
        if (declaration != nullptr) {
            mention.node = declaration;
            mention.declares = true;
            mention.whole = {declaration->begin, declaration->end};
        }
        if (use.function != nullptr) mention.variable = own_names_[use.function];
        add(mention, use.begin, use.end - use.begin - use.name.size());
    }

    void add_declared(const syntax::Variable& variable, const Node& node) {
        add({.name = variable.name, .node = &node, .variable = &variable, .declares = true},
            variable.declared_at, 1);
    }

    void add_method(const syntax::Function& method, Offset start) {
        std::string_view name = method.name;
        // `$o.name = 1` mentions the setter without its sign.
        if (name.ends_with('=') && syntax::name_length(name) > 0) name.remove_suffix(1);
        add({.kind = Mention::Kind::Method,
             .name = name,
             .node = &method,
             .declares = true,
             .whole = {method.begin, method.end}},
            start, text_.substr(start).starts_with('&') ? 1 : 0);
    }

    void add_members(const syntax::Class& node) {
        for (const auto& [method, is_private] : node.methods) {
            const bool is_handler = method->form == syntax::Function::Form::Handler;
            const std::size_t word = text_.rfind("on_close", is_handler ? method->begin : 0);
            add_method(*method, is_handler && word != std::string_view::npos
                                    ? static_cast<Offset>(word)
                                    : after_word(method->begin));
        }
        for (const syntax::Class::Field& field : node.fields) {
            add({.kind = Mention::Kind::Field,
                 .name = field.name,
                 .node = &node,
                 .declares = true,
                 .whole = {field.begin, field.begin + 1},
                 .field = &field},
                skip(after_word(field.begin), "( \t\n"), 1);
        }
    }

    void add_parameters(const syntax::Function& function) {
        for (const syntax::Parameter& parameter : function.parameters) {
            const syntax::Variable& variable = *parameter.variable;
            add_declared(variable, function);
            if (!parameter.stores_field) continue;
            add({.kind = Mention::Kind::Field,
                 .name = variable.name,
                 .node = &function,
                 .declares = true},
                variable.declared_at, 1);
        }
    }

    void add_field(const Node& node, bool stores) {
        add({.kind = Mention::Kind::Field,
             .name = node.as<syntax::Text>().text,
             .node = &node,
             .declares = stores},
            node.begin, 1);
    }

    /// False if its target is still to be visited.
    bool add_target(const syntax::Assign& node) {
        if (node.target->kind == NodeKind::Field) {
            add_field(*node.target, true);
        } else if (node.target->kind == NodeKind::Variable) {
            const auto& target = node.target->as<syntax::VariableUse>();
            own_names_[node.value] = target.variable;
            add_variable(target, node.declares ? &node : nullptr);
        } else {
            return false;
        }
        return true;
    }

    void visit(const Node& node) {
        switch (node.kind) {
            case NodeKind::Variable:
            case NodeKind::VariableHandle:
                return add_variable(node.as<syntax::VariableUse>(), nullptr);
            case NodeKind::Field: return add_field(node, false);
            case NodeKind::Assign:
                if (add_target(node.as<syntax::Assign>()))
                    return wait_for(*node.as<syntax::Assign>().value);
                break;
            case NodeKind::Send:
                add({.kind = Mention::Kind::Send,
                     .name = node.as<syntax::Call>().name,
                     .node = &node},
                    node.anchor, 0);
                break;
            case NodeKind::Command:
                add({.kind = Mention::Kind::Word,
                     .name = node.as<syntax::Call>().name,
                     .node = &node},
                    node.anchor, 0);
                break;
            case NodeKind::Global:
                add({.kind = Mention::Kind::Word,
                     .name = node.as<syntax::Text>().text,
                     .node = &node},
                    node.begin, 1);
                break;
            case NodeKind::Import: {
                const Node* path = node.as<syntax::Unary>().operand;
                if (path == nullptr || path->kind != NodeKind::String) break;
                add({.kind = Mention::Kind::Import,
                     .name = path->as<syntax::Text>().text,
                     .node = &node},
                    path->begin, 1);
                break;
            }
            case NodeKind::Function: add_parameters(node.as<syntax::Function>()); break;
            case NodeKind::ShadowMethod: {
                const auto& shadow = node.as<syntax::ShadowMethod>();
                if (shadow.object == nullptr || shadow.method == nullptr) break;
                wait_for(*shadow.object);
                owner_ = nullptr;
                add_method(*shadow.method, skip(shadow.object->end, ") \t."));
                return wait_for(*shadow.method);
            }
            case NodeKind::Class:
                owner_ = &node.as<syntax::Class>();
                add_members(*owner_);
                break;
            default: break;
        }
        for (const syntax::Body* body : bodies_of(node)) {
            if (body->handle != nullptr) add_declared(*body->handle, node);
        }
        syntax::for_each_child(node, [&](const Node& child) { wait_for(child); });
    }

    void choose_field_declarations() {
        std::map<std::pair<const syntax::Class*, std::string_view>, const Mention*> chosen;
        for (const bool by_keyword : {true, false}) {
            for (Mention& mention : found_) {
                if (mention.kind != Mention::Kind::Field || !mention.declares ||
                    (mention.field != nullptr) != by_keyword)
                    continue;
                mention.declares =
                    chosen.try_emplace({mention.owner, mention.name}, &mention).second;
            }
        }
    }

    std::string_view text_;
    std::vector<Mention> found_;
    std::vector<std::pair<const Node*, const syntax::Class*>> waiting_;
    const syntax::Class* owner_ = nullptr;
    /// The variable that each value is assigned to, which a function may know itself by.
    std::unordered_map<const Node*, const syntax::Variable*> own_names_;
};

}  // namespace

std::vector<Mention> find_mentions(const syntax::Source& source, const syntax::Tree& tree) {
    // The parser gave up, and nothing is resolved.
    if (tree.functions.empty()) return {};
    return MentionFinder(source).find(*tree.file);
}

std::vector<const syntax::Body*> bodies_of(const Node& node) {
    std::vector<const syntax::Body*> bodies;
    const auto add_loop = [&](const syntax::Body* body, const syntax::LoopSections& sections) {
        bodies = {body, sections.before, sections.between, sections.after, sections.noloop};
    };
    switch (node.kind) {
        case NodeKind::If:
            for (const auto& branch : node.as<syntax::If>().branches) bodies.push_back(branch.body);
            bodies.push_back(node.as<syntax::If>().otherwise);
            break;
        case NodeKind::While:
            add_loop(node.as<syntax::While>().body, node.as<syntax::While>().sections);
            break;
        case NodeKind::Function:
            add_loop(node.as<syntax::Function>().body, node.as<syntax::Function>().sections);
            break;
        case NodeKind::Begin:
            bodies = {node.as<syntax::Begin>().body, node.as<syntax::Begin>().ensure};
            break;
        case NodeKind::Catch: bodies = {node.as<syntax::Catch>().body}; break;
        default: break;
    }
    std::erase(bodies, nullptr);
    return bodies;
}

}  // namespace caspian::cli::lsp
