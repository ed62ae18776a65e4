// Expressions that are neither calls, assignments nor control.
#include <algorithm>
#include <array>

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/speculator.hpp"
#include "engine/syntax/known_names.hpp"
#include "gc/reversed.hpp"

namespace caspian::compiler {

namespace {

using vm::Builtin;
using vm::Storage;

bool is_not_provided(const std::string& message) {
    return message.find("not provided") != std::string::npos;
}

}  // namespace

void Compiler::expression(const Node& node, Want want) {
    switch (node.kind) {
        case NodeKind::Assign: return assignment(node.as<syntax::Assign>(), want);
        case NodeKind::If: return conditional(node.as<syntax::If>(), want);
        case NodeKind::While: return while_loop(node.as<syntax::While>(), want);
        case NodeKind::Begin: return begin_block(node.as<syntax::Begin>(), want);
        case NodeKind::Break:
        case NodeKind::Next:
        case NodeKind::Return:
        case NodeKind::Raise:
        case NodeKind::Exit:
            jump(node);
            if (want == Want::Value) push();
            return;
        default: break;
    }
    if (want == Want::Return) return return_value(node, node.anchor);
    if (want == Want::Effect && node.kind <= NodeKind::String) return;
    const auto plain = [&] {
        plain_value(node);
        deliver(node, want);
    };
    if (!speculating_) return plain();
    Speculator speculator(*this);
    if (want == Want::Effect ? speculator.try_effect(node) : speculator.try_value(node)) {
        return speculator.otherwise(plain);
    }
    plain();
}

Reg Compiler::value(const Node& node) {
    const Reg reg = top_;
    expression(node, Want::Value);
    return reg;
}

/// With the node's value on top.
void Compiler::deliver(const Node& node, Want want) {
    if (want == Want::Effect) drop(Act::Discard, node.anchor);
    if (want == Want::Return) return_working(node.anchor);
}

void Compiler::plain_value(const Node& node) {
    const Reg first = top_;
    switch (node.kind) {
        case NodeKind::Null:
        case NodeKind::True:
        case NodeKind::False:
        case NodeKind::Integer:
        case NodeKind::Float: return load_constant(constant_of(node));
        case NodeKind::String: return load_string(node.as<syntax::Text>().text);
        case NodeKind::Interpolation: return interpolation(node.as<syntax::List>());
        case NodeKind::Pattern:
            // Unheld: the compiler's strings live as long as the heap.
            for (const std::string* text :
                 {&node.as<syntax::Pattern>().text, &node.as<syntax::Pattern>().flags}) {
                out_.emit(Op::LoadConstant, push(), vm::Tag::String, {}, {}, name(*text));
            }
            out_.emit(Op::MakePattern, first);
            pop_to(first);
            site(Act::Make, node.anchor, first, 1);
            return;
        case NodeKind::Array:
        case NodeKind::Hash: return collection(node.as<syntax::Collection>());
        case NodeKind::Variable:
        case NodeKind::VariableHandle: return variable(node.as<syntax::VariableUse>());
        case NodeKind::Field:
            if (!check_receiver(node)) return;
            out_.emit(Op::LoadField, first, peek_hidden(subject(), first), {}, {},
                      name(node.as<syntax::Text>().text));
            site(Act::Read, node.anchor, first, 1);
            return;
        case NodeKind::Self:
            if (check_receiver(node)) load_hidden(subject());
            return;
        case NodeKind::Global: return global(node.as<syntax::Text>());
        case NodeKind::Not:
            out_.emit(Op::Not, value(*node.as<syntax::Unary>().operand));
            site(Act::Operand, node.anchor, first, 1);
            return;
        case NodeKind::And:
        case NodeKind::Or: return logical(node.as<syntax::Logical>());
        case NodeKind::Ternary: return ternary(node.as<syntax::Ternary>());
        case NodeKind::NullChain: return null_chain(node.as<syntax::Unary>());
        case NodeKind::NullGuard: return null_guard(node.as<syntax::Unary>());
        case NodeKind::Send: return send_chain(node.as<syntax::Call>());
        case NodeKind::Command:
            if (const std::string& word = node.as<syntax::Call>().name;
                !syntax::is_known_command(word)) {
                const std::string message = syntax::unknown_command_message(word);
                return fail(
                    node, is_not_provided(message) ? Builtin::NotProvidedError : Builtin::NameError,
                    message);
            }
            return call(node.as<syntax::Call>());
        case NodeKind::Super:
            if (!check_receiver(node)) return;
            return call(node.as<syntax::Call>());
        case NodeKind::Invoke:
        case NodeKind::Yield: return call(node.as<syntax::Call>());
        case NodeKind::Import:
            out_.emit(Op::Import, value(*node.as<syntax::Unary>().operand));
            code_.sites[site(Act::Call, node.anchor, first, 1, &node)].calls = true;
            out_.emit(Op::TakeImported, first);
            return;
        case NodeKind::Catch: return catch_block(node.as<syntax::Catch>());
        case NodeKind::Function: return function_literal(node.as<syntax::Function>());
        case NodeKind::ShadowMethod: return shadow_method(node.as<syntax::ShadowMethod>());
        case NodeKind::Class: return class_literal(node.as<syntax::Class>());
        default: return expression(node, Want::Value);
    }
}

Compiler::Access Compiler::access(const syntax::Variable& variable) const {
    if (variable.definition >= 0) {
        return {{},
                Storage::Definition,
                routine_.module.definitions[static_cast<std::size_t>(variable.definition)].get()};
    }
    const auto local = locals_.find(&variable);
    if (local != locals_.end()) return {local->second.reg, Storage::Register, {}};
    return {captures_.at(&variable), Storage::Capture, {}};
}

void Compiler::variable(const syntax::VariableUse& use) {
    using Binding = syntax::VariableUse::Binding;
    const bool wants_handle = use.kind == NodeKind::VariableHandle;
    if (use.binding == Binding::Unknown) return fail(use, Builtin::NameError, use.problem);
    if (use.binding == Binding::Session) {
        out_.emit(Op::LoadSessionDefinition, top_, {}, {}, {}, name(use.name));
        site(Act::Read, use.anchor, top_, 1, &use);
        return;
    }
    if (use.binding == Binding::OwnFunction) {
        if (!wants_handle) return load_hidden(subject());
        return fail(use, Builtin::NameError,
                    "a function sees its own value, but not the variable $" + use.name);
    }
    const Access found = access(*use.variable);
    if (wants_handle) {
        return out_.emit(Op::MakeVariableHandle, push(), found.place, found.storage, {},
                         found.definition);
    }
    constexpr std::array loads{Op::LoadVariable, Op::LoadCapture, Op::LoadDefinition};
    out_.emit(loads[static_cast<std::size_t>(found.storage)], top_, found.place, {}, {},
              found.definition);
    if (found.storage == Storage::Register && locals_[use.variable].is_bound()) {
        push();
    } else {
        site(Act::Read, use.anchor, top_, 1, &use);
    }
}

void Compiler::global(const syntax::Text& node) {
    const Reg first = top_;
    const std::optional<Builtin> type = vm::builtin_named(node.text);
    if (!syntax::is_known_global(node.text)) {
        const std::string message = syntax::unknown_global_message(node.text);
        return fail(node, is_not_provided(message) ? Builtin::NotProvidedError : Builtin::NameError,
                    message);
    }
    if (node.text == "call") {
        const Reg receiver =
            peek_hidden(sealed_function().has_receiver() ? subject() : Hidden{}, first);
        out_.emit(Op::MakeCall, first, receiver, peek_hidden(blocks(), first + 1));
    } else if (node.text == "bucket") {
        if (!check_receiver(node)) return;
        out_.emit(Op::LoadBucket, first, peek_hidden(subject(), first));
    } else if (node.text == "platter") {
        if (!check_receiver(node)) return;
        const Reg receiver = peek_hidden(subject(), first);
        out_.emit(Op::LoadPlatter, first, receiver, peek_hidden(owner(), first + 1));
    } else {
        out_.emit(Op::LoadGlobal, first, type.value_or(Builtin::Object), node.text == "now");
    }
    site(Act::Read, node.anchor, first, 1);
}

void Compiler::collection(const syntax::Collection& node) {
    const Reg container = push();
    const bool is_array = node.kind == NodeKind::Array;
    out_.emit(is_array ? Op::MakeArray : Op::MakeHash, container, node.items.size());
    open_operand(container, is_array ? vm::Expect::Array : vm::Expect::Hash);
    for (const syntax::Item& entry : node.items) item(entry, container);
    close();
}

/// `container` is on top.
void Compiler::item(const syntax::Item& item, Reg container) {
    using Kind = syntax::Item::Kind;
    Constant key;
    if (item.kind == Kind::Keyed && item.key->kind == NodeKind::String) {
        key = name(item.key->as<syntax::Text>().text);
    } else if (item.kind == Kind::Keyed) {
        value(*item.key);
    }
    value(*item.value);
    constexpr std::array ops{Op::AppendItem, Op::PutEntry, Op::AppendSpread, Op::PutSpread};
    out_.emit(ops[static_cast<std::size_t>(item.kind)], container, {}, {}, {}, key);
    site(Act::Item, item.value->anchor, container + 1, 0);
}

void Compiler::interpolation(const syntax::List& node) {
    const Reg first = top_;
    for (const Node* part : node.items) {
        const Reg text = value(*part);
        if (part->kind <= NodeKind::Interpolation) continue;
        vm::CallSite to_string;
        to_string.selector = name("to_string");
        emit_call(std::move(to_string), Act::Text, *part, part->anchor, text);
    }
    out_.emit(Op::JoinText, first, node.items.size());
    site(Act::Make, node.anchor, first, 1);
}

void Compiler::logical(const syntax::Logical& node) {
    std::vector<const syntax::Logical*> chain;
    const Node* left = &node;
    for (; left->kind == NodeKind::And || left->kind == NodeKind::Or; left = chain.back()->left) {
        chain.push_back(&left->as<syntax::Logical>());
    }
    const Reg result = value(*left);
    for (const syntax::Logical* link : gc::Reversed(chain)) {
        const Label end = out_.label();
        if (link->kind == NodeKind::And) {
            out_.emit(Op::IfFalsy, result, {}, end);
            drop(Act::Operand, link->anchor);
        } else {
            out_.emit(Op::IfTruthy, result, {}, end);
            pop_to(result);
        }
        value(*link->right);
        out_.bind(end);
    }
}

void Compiler::ternary(const syntax::Ternary& node) {
    const Label otherwise = out_.label();
    const Label end = out_.label();
    branch(*node.condition, false, {otherwise});
    pop_to(value(*node.then));
    out_.emit(Op::Jump, {}, {}, end);
    out_.bind(otherwise);
    value(*node.otherwise);
    out_.bind(end);
}

void Compiler::null_chain(const syntax::Unary& node) {
    chains_.push_back({top_, out_.label()});
    value(*node.operand);
    out_.bind(chains_.back().end);
    chains_.pop_back();
}

void Compiler::null_guard(const syntax::Unary& node) {
    const Reg operand = value(*node.operand);
    const Chain chain = chains_.back();
    const Label present = out_.label();
    out_.emit(Op::IfNotNull, operand, {}, present);
    if (operand != chain.first) {
        leave_to(vm::Jump::Kind::Scope, chain.first, chain.first, Act::Skip, node.anchor);
        out_.emit(Op::LoadConstant, chain.first, vm::Tag::Null);
    }
    out_.emit(Op::Jump, {}, {}, chain.end);
    out_.bind(present);
}

}  // namespace caspian::compiler
