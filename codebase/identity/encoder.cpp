// Units, literals, calls and assignments.
#include "codebase/identity/encoder.hpp"

#include <algorithm>
#include <bit>

namespace caspian::identity {

namespace {

using syntax::NodeKind;
using Mode = syntax::Assign::Mode;

/// Null unless `node` is a call without blocks to the global `name`.
const syntax::Call* send_to_global(const syntax::Node& node, std::string_view name) {
    if (node.kind != NodeKind::Send) return nullptr;
    const auto& call = node.as<syntax::Call>();
    const bool matches = call.receiver->kind == NodeKind::Global &&
                         call.receiver->as<syntax::Text>().text == name && call.blocks.empty();
    return matches ? &call : nullptr;
}

/// The name in `@f` or `%bucket['f']`.
std::optional<std::string> field_named(const syntax::Node& node) {
    if (node.kind == NodeKind::Field) return node.as<syntax::Text>().text;
    const syntax::Call* call = send_to_global(node, "bucket");
    if (call == nullptr || call->name != syntax::selector::subscript ||
        call->arguments.size() != 1 || call->arguments[0].kind != syntax::Item::Kind::Plain) {
        return std::nullopt;
    }
    return constant_text(*call->arguments[0].value);
}

/// The global that `%engine.argv` or `%utils.json` is a longer way to write; else empty.
std::string_view global_named(const syntax::Node& node) {
    for (const auto& [outer, inner] : {std::pair("engine", "argv"), std::pair("utils", "json")}) {
        const syntax::Call* call = send_to_global(node, outer);
        if (call != nullptr && call->name == inner && call->arguments.empty()) return inner;
    }
    return {};
}

/// What a link of a chain applies to; null if `node` is no link.
const syntax::Node* left_of(const syntax::Node& node) {
    switch (node.kind) {
        case NodeKind::And:
        case NodeKind::Or: return node.as<syntax::Logical>().left;
        case NodeKind::Send:
            if (field_named(node) || !global_named(node).empty()) return nullptr;
            [[fallthrough]];
        case NodeKind::Invoke: return node.as<syntax::Call>().receiver;
        default: return nullptr;
    }
}

/// Whether evaluating it twice in a row is the same as once.
bool is_repeatable(const syntax::Node& node) {
    switch (node.kind) {
        case NodeKind::Null:
        case NodeKind::True:
        case NodeKind::False:
        case NodeKind::Integer:
        case NodeKind::Float:
        case NodeKind::Variable:
        case NodeKind::Self: return true;
        default: return constant_text(node) || field_named(node);
    }
}

bool is_repeatable_target(const syntax::Node& target) {
    if (is_repeatable(target)) return true;
    const auto& call = target.as<syntax::Call>();
    return is_repeatable(*call.receiver) &&
           std::ranges::all_of(call.arguments,
                               [](const syntax::Item& key) { return is_repeatable(*key.value); });
}

std::size_t argument_count(const syntax::Call& call) {
    return call.arguments.size() + call.blocks.size();
}

}  // namespace

void Encoder::encode(Graph& graph, Unit& unit) {
    Encoder outline(nullptr, unit);
    outline.root();
    unit.shape = Hash::of(outline.draft_.bytes);
    unit.shallow = outline.names_.add(unit.shape).finish();
    if (unit.kind == Kind::Alias) return;

    Encoder encoder(&graph, unit);
    if (imports_file(*unit.node)) {
        Unit* module = encoder.value_of(unit);
        encoder.note_use(Use::Form::Import, {unit.node->begin, unit.node->end}, {}, module);
        encoder.refer(module);
    } else {
        encoder.root();
    }
    unit.draft = std::move(encoder.draft_);
    // `+=` names its target twice.
    const auto place = [](const Use& use) { return std::pair(use.range.begin, use.range.end); };
    std::ranges::stable_sort(unit.uses, {}, place);
    const auto same = [&](const Use& one, const Use& other) { return place(one) == place(other); };
    unit.uses.erase(std::unique(unit.uses.begin(), unit.uses.end(), same), unit.uses.end());
}

void Encoder::root() {
    if (unit_.kind == Kind::TopLevel) return top_level();
    if (unit_.kind == Kind::Module) return module();
    expression(*unit_.node);
}

void Encoder::top_level() {
    put(Tag::TopLevel, home_.statements.size());
    for (const auto& [statement, made] : home_.statements) {
        if (made == nullptr || graph_ == nullptr) {
            expression(*statement);
        } else if (imports_file(*made->node)) {
            open_expectation(*made->node);
            put(Tag::Load, 1);
            const FileUnits* file = load(*made->node);
            refer_to_loaded(*made->node, file);
            if (file != nullptr) unit_.runs.push_back(file->top_level);
        } else {
            if (made->kind == Kind::Alias) open_expectation(*made->node);
            put(Tag::Define, 1);
            refer(made);
        }
    }
}

void Encoder::module() {
    std::vector<Unit*> sorted = home_.definitions;
    std::ranges::sort(sorted, {}, &Unit::name);
    const bool exports =
        !home_.interfaces.exported.interfaces.empty() || !home_.interfaces.errors.empty();
    put(Tag::Module, 1 + (exports ? 1 : 0) + sorted.size());
    refer(home_.top_level);
    if (exports) interfaces(Tag::Exports, home_.interfaces.exported);
    for (Unit* definition : sorted) {
        put(Tag::Entry, 1, definition->name);
        if (graph_ != nullptr) refer(value_of(*definition));
    }
}

void Encoder::put(Tag tag, std::size_t children, std::string_view text, std::uint64_t number) {
    const TagLayout& layout = layout_of(tag);
    std::string& bytes = draft_.bytes;
    bytes += static_cast<char>(tag);
    if (layout.payload == Payload::Word) append_fixed(bytes, number, 8);
    if (layout.has_number()) append_number(bytes, number);
    if (layout.has_text()) {
        append_number(bytes, text.size());
        bytes += text;
    }
    if (layout.has_count()) append_number(bytes, children);
    if (graph_ != nullptr) unit_.effects |= Effects::named_by(tag, text);
}

void Encoder::wrap(Tag tag, const Node* child) {
    put(tag, child != nullptr ? 1 : 0);
    if (child != nullptr) expression(*child);
}

void Encoder::expression(const Node& node) {
    const auto operand = [&] { return node.as<syntax::Unary>().operand; };
    switch (node.kind) {
        case NodeKind::Null: return put(Tag::Null);
        case NodeKind::True: return put(Tag::True);
        case NodeKind::False: return put(Tag::False);
        case NodeKind::Integer:
            return put(Tag::Integer, 0, {},
                       static_cast<std::uint64_t>(node.as<syntax::Integer>().value));
        case NodeKind::Float:
            return put(Tag::Float, 0, {},
                       std::bit_cast<std::uint64_t>(node.as<syntax::Float>().value));
        case NodeKind::String: return put(Tag::String, 0, node.as<syntax::Text>().text);
        case NodeKind::Interpolation: return interpolation(node.as<syntax::List>());
        case NodeKind::Pattern:
            put(Tag::Pattern, 1, node.as<syntax::Pattern>().text);
            return put(Tag::String, 0, node.as<syntax::Pattern>().flags);
        case NodeKind::Array:
        case NodeKind::Hash:
            put(node.kind == NodeKind::Array ? Tag::Array : Tag::Hash,
                node.as<syntax::Collection>().items.size());
            return items(node.as<syntax::Collection>().items);
        case NodeKind::VariableHandle: put(Tag::Handle, 1); [[fallthrough]];
        case NodeKind::Variable: return variable(node.as<syntax::VariableUse>());
        case NodeKind::Field: return put(Tag::Field, 0, node.as<syntax::Text>().text);
        case NodeKind::Self: return put(Tag::Self);
        case NodeKind::Global: return put(Tag::Global, 0, node.as<syntax::Text>().text);
        case NodeKind::Assign: return assignment(node.as<syntax::Assign>());
        case NodeKind::Not: return wrap(Tag::Not, operand());
        case NodeKind::Ternary:
            put(Tag::Ternary, 3);
            expression(*node.as<syntax::Ternary>().condition);
            expression(*node.as<syntax::Ternary>().then);
            return expression(*node.as<syntax::Ternary>().otherwise);
        case NodeKind::NullChain: return wrap(Tag::NullChain, operand());
        case NodeKind::NullGuard: return wrap(Tag::NullGuard, operand());
        case NodeKind::And:
        case NodeKind::Or:
        case NodeKind::Send:
        case NodeKind::Invoke: return chain(node);
        case NodeKind::Command: return call(Tag::Command, node.as<syntax::Call>());
        case NodeKind::Super: return call(Tag::Super, node.as<syntax::Call>());
        case NodeKind::Yield: return call(Tag::Yield, node.as<syntax::Call>());
        case NodeKind::Import: return import(node);
        case NodeKind::If: return conditional(node.as<syntax::If>());
        case NodeKind::While: return loop(node.as<syntax::While>());
        case NodeKind::Begin: return begin_block(node.as<syntax::Begin>());
        case NodeKind::Catch: return catch_block(node.as<syntax::Catch>());
        case NodeKind::Function: return function(node.as<syntax::Function>());
        case NodeKind::ShadowMethod:
            put(Tag::ShadowMethod, 2);
            expression(*node.as<syntax::ShadowMethod>().object);
            return function(*node.as<syntax::ShadowMethod>().method);
        case NodeKind::Class: return class_literal(node.as<syntax::Class>());
        case NodeKind::Break: return put(Tag::Break, 0, {}, node.as<syntax::LoopJump>().levels);
        case NodeKind::Next: return put(Tag::Next, 0, {}, node.as<syntax::LoopJump>().levels);
        case NodeKind::Return: return wrap(Tag::Return, operand());
        case NodeKind::Raise: return wrap(Tag::Raise, operand());
        case NodeKind::Exit: return wrap(Tag::Exit, operand());
    }
}

/// Neighbouring texts are joined, since how a string is cut into them is only its spelling.
[[gnu::noinline]] void Encoder::interpolation(const syntax::List& node) {
    if (const auto text = constant_text(node)) return put(Tag::String, 0, *text);
    std::vector<std::pair<std::string, const Node*>> parts;
    for (const Node* item : node.items) {
        if (item->kind != NodeKind::String) {
            parts.emplace_back("", item);
        } else if (const std::string& text = item->as<syntax::Text>().text; !text.empty()) {
            if (parts.empty() || parts.back().second != nullptr) parts.emplace_back();
            parts.back().first += text;
        }
    }
    put(Tag::Interpolation, parts.size());
    for (const auto& [text, computed] : parts) {
        computed != nullptr ? expression(*computed) : put(Tag::String, 0, text);
    }
}

void Encoder::items(const std::vector<syntax::Item>& list) {
    using ItemKind = syntax::Item::Kind;
    for (const syntax::Item& item : list) {
        if (item.kind == ItemKind::Spread) put(Tag::Spread, 1);
        if (item.kind == ItemKind::KeyedSpread) put(Tag::KeyedSpread, 1);
        if (item.kind == ItemKind::Keyed) {
            put(Tag::Keyed, 2);
            expression(*item.key);
        }
        expression(*item.value);
    }
}

void Encoder::arguments(const syntax::Call& call) {
    items(call.arguments);
    for (const syntax::Function* block : call.blocks) function(*block);
}

void Encoder::call(Tag tag, const syntax::Call& node) {
    // Without parentheses or arguments, `super` passes the method's own on.
    const bool forwards = tag == Tag::Super && node.arguments.empty() &&
                          home_.file.source->text()[node.anchor + std::size("super") - 1] != '(';
    put(tag, argument_count(node), node.name, forwards ? flag::forwards : 0);
    arguments(node);
}

/// A chain may be as long as the file, so its links are opened in one loop and filled in another.
[[gnu::noinline]] void Encoder::chain(const Node& outermost, bool is_target) {
    std::vector<const Node*> links;
    const Node* base = &outermost;
    for (; left_of(*base) != nullptr; base = left_of(*base)) links.push_back(base);
    const std::optional<Selection> selection =
        select(*base, links, links.size() - (is_target && !links.empty() ? 1 : 0));
    const syntax::Call* member_call = nullptr;
    if (selection) {
        links.resize(links.size() - selection->links + (selection->calls ? 1 : 0));
        if (selection->calls) member_call = &links.back()->as<syntax::Call>();
    }

    for (const Node* link : links) {
        link == member_call ? put(Tag::Invoke, 1 + argument_count(*member_call)) : open_link(*link);
    }
    if (selection) {
        selected(*selection);
    } else if (base->kind != NodeKind::Send) {
        expression(*base);
    } else if (const auto field = field_named(*base)) {
        put(Tag::Field, 0, *field);
    } else {
        put(Tag::Global, 0, global_named(*base));
    }
    std::ranges::reverse(links);
    for (const Node* link : links) {
        if (link->kind == NodeKind::And || link->kind == NodeKind::Or) {
            expression(*link->as<syntax::Logical>().right);
        } else {
            arguments(link->as<syntax::Call>());
        }
    }
}

void Encoder::open_link(const Node& link) {
    if (link.kind == NodeKind::And) return put(Tag::And, 2);
    if (link.kind == NodeKind::Or) return put(Tag::Or, 2);
    const auto& call = link.as<syntax::Call>();
    // Only `%self.call` reaches a private method, so `&(%self)` is not the same.
    const bool invokes = link.kind == NodeKind::Invoke ||
                         (call.name == "call" && call.receiver->kind != NodeKind::Self);
    put(invokes ? Tag::Invoke : Tag::Send, 1 + argument_count(call),
        call.name == "obj" ? "object" : std::string_view(call.name));
}

void Encoder::assigned(const Node& target) {
    target.kind == NodeKind::Send ? chain(target, true) : expression(target);
}

[[gnu::noinline]] void Encoder::assignment(const syntax::Assign& node) {
    const Node& target = *node.target;
    if (node.declares) {
        const syntax::Variable& variable = *target.as<syntax::VariableUse>().variable;
        if (variable.definition < 0 && variable.owner != nullptr &&
            !home_.variables.contains(&variable)) {
            bind(variable);
            return wrap(node.mode == Mode::Or ? Tag::DeclareOr : Tag::Declare, node.value);
        }
    }
    const bool is_logical = node.mode == Mode::Or || node.mode == Mode::And;
    if (node.mode == Mode::Operator && is_repeatable_target(target)) {
        put(Tag::Assign, 2);
        assigned(target);
        put(Tag::Send, 2, node.op);
    } else if (is_logical && !node.declares && is_repeatable(target)) {
        put(node.mode == Mode::Or ? Tag::Or : Tag::And, 2);
        assigned(target);
        put(Tag::Assign, 2);
    } else if (node.mode == Mode::Plain) {
        put(Tag::Assign, 2);
    } else {
        put(Tag::Update, 2,
            !is_logical ? std::string_view(node.op) : (node.mode == Mode::Or ? "||" : "&&"));
    }
    assigned(target);
    expression(*node.value);
}

}  // namespace caspian::identity
