// Operators, by precedence climbing; pipes; assignment.
#include <algorithm>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

namespace {

bool is_assignment(Kind kind) {
    return kind >= Kind::Assign && kind <= Kind::AndAssign;
}

bool is_subscript(const Call& call) {
    return call.name == selector::subscript || call.name == selector::subscript_last;
}

bool is_assignable(const Node& node) {
    if (node.kind == NodeKind::Variable) return !node.as<VariableUse>().through_module;
    if (node.kind != NodeKind::Send) return node.kind == NodeKind::Field;
    const auto& call = node.as<Call>();
    if (!call.blocks.empty()) return false;
    if (!is_subscript(call)) {
        return call.arguments.empty() && name_length(call.name) == call.name.size();
    }
    return std::ranges::all_of(call.arguments,
                               [](const Item& item) { return item.kind == Item::Kind::Plain; });
}

/// The call that a pipe gives its value to, if `stage` is one.
Call* piped_call(Node& stage) {
    Node& node = stage.kind == NodeKind::NullChain ? *stage.as<Unary>().operand : stage;
    if (node.kind < NodeKind::Send || node.kind > NodeKind::Yield) return nullptr;
    auto& call = node.as<Call>();
    return operator_name_length(call.name) > 0 ? nullptr : &call;
}

}  // namespace

bool is_definition_value(const Node& value) {
    switch (value.kind) {
        case NodeKind::Function: return value.as<Function>().form == Function::Form::Function;
        case NodeKind::Class: return !value.as<Class>().is_instance;
        default: return value.kind == NodeKind::Import;
    }
}

Node* Parser::expression() {
    const Offset begin = peek().begin;
    Node* value = binary(Precedence::Or);
    if (!continues()) return value;
    if (is_assignment(peek().kind)) return assignment(value, begin);
    if (!at(Kind::Question)) return value;

    auto* choice = make<Ternary>(NodeKind::Ternary, advance().begin, begin);
    const Level level(*this);
    choice->condition = value;
    choice->then = expression();
    if (accept_colon()) {
        choice->otherwise = expression();
    } else {
        expected("the `:` of `condition ? a : b`");
        choice->otherwise = placeholder();
    }
    return finish(choice);
}

Node* Parser::nested_expression(Context context) {
    const Level level(*this, context);
    return expression();
}

Parser::Precedence Parser::next_precedence() const {
    switch (peek().kind) {
        // A line may start with these.
        case Kind::OrOr: return Precedence::Or;
        case Kind::Pipe:
        case Kind::SafePipe: return context_.in_argument ? Precedence::None : Precedence::Pipe;
        default: break;
    }
    if (!continues()) return Precedence::None;
    switch (peek().kind) {
        case Kind::Or: return Precedence::Or;
        case Kind::And:
        case Kind::AndAnd: return Precedence::And;
        case Kind::Equality: return Precedence::Equality;
        case Kind::Ordering: return Precedence::Ordering;
        case Kind::Append: return Precedence::Append;
        case Kind::Plus:
        case Kind::Minus: return Precedence::Sum;
        case Kind::Star:
        case Kind::Slash:
        case Kind::Percent: return Precedence::Product;
        default: return Precedence::None;
    }
}

Node* Parser::binary(Precedence loosest) {
    const Offset begin = peek().begin;
    const int deepest_before = std::exchange(deepest_, depth_);
    Node* left = unary();
    // As in Ruby, `$ready or $count = 0` assigns.
    if (loosest <= Precedence::Not && is_assignment(peek().kind) && continues()) {
        left = assignment(left, begin);
    }
    for (Precedence next = next_precedence(); next >= loosest; next = next_precedence()) {
        left = next == Precedence::Pipe ? pipeline(left, begin)
                                        : operation(left, begin, next, loosest != Precedence::Or);
    }
    deepest_ = std::max(deepest_, deepest_before);
    return left;
}

/// The right operand counts as a level only inside another one, so `1 + (1 + …)` costs one each.
Node* Parser::operation(Node* left, Offset begin, Precedence precedence, bool is_nested) {
    const Token& token = advance();
    if (is_nested) reach_depth(++depth_);
    Node* right = binary(static_cast<Precedence>(static_cast<int>(precedence) + 1));
    if (is_nested) --depth_;
    if (precedence > Precedence::And) return operator_call(left, token, begin, right);
    auto* logical = make<Logical>(precedence == Precedence::Or ? NodeKind::Or : NodeKind::And,
                                  token.begin, begin);
    logical->left = left;
    logical->right = right;
    return logical;
}

Call* Parser::operator_call(Node* receiver, const Token& token, Offset begin, Node* argument) {
    auto* call = make<Call>(NodeKind::Send, token.begin, begin);
    call->receiver = receiver;
    call->name = argument == nullptr ? selector::negate : text(token);
    if (argument != nullptr) {
        call->arguments.push_back({Item::Kind::Plain, nullptr, argument, argument->begin});
    }
    return call;
}

Node* Parser::pipeline(Node* input, Offset begin) {
    const Token* first_safe = nullptr;
    while (at(Kind::Pipe) || at(Kind::SafePipe)) {
        const Offset input_end = previous_end();
        const Token& pipe = advance();
        if (pipe.kind == Kind::SafePipe && first_safe == nullptr) first_safe = &pipe;
        if (first_safe != nullptr) {
            input = wrap(NodeKind::NullGuard, input, pipe.begin, begin);
            input->end = input_end;
        }
        reach_depth(deepest_ + 1);
        input = pipe_stage(input, begin);
    }
    return first_safe == nullptr ? input
                                 : wrap(NodeKind::NullChain, input, first_safe->begin, begin);
}

Node* Parser::pipe_stage(Node* input, Offset begin) {
    if (at(Kind::Dot) || at(Kind::SafeDot)) return postfix(input, begin);
    const Offset stage_begin = peek().begin;
    Node* stage = postfix(primary(), stage_begin);
    if (stage->kind == NodeKind::Variable && stage->as<VariableUse>().through_module) {
        auto* call = make<Call>(NodeKind::Invoke, stage->anchor, begin);
        call->receiver = std::exchange(stage, call);
    }
    if (Call* call = piped_call(*stage)) {
        call->arguments.insert(call->arguments.begin(), {Item::Kind::Plain, nullptr, input, begin});
        stage->begin = call->begin = begin;
    } else {
        error(stage_begin,
              "a pipe leads to a call, such as `&f`, `$o.m` or `.m`; for \"or\" use `||`, and for "
              "bits `.bitwise.or`");
    }
    return stage;
}

Node* Parser::unary() {
    const Token& first = peek();
    if (!at(Kind::Minus) && !at(Kind::Bang) && !at(Kind::Not)) {
        return power(postfix(primary(), first.begin), first.begin);
    }
    advance();
    if (first.kind == Kind::Minus && at(Kind::Number) && peek(1).kind != Kind::Power) {
        // `-2.abs` sends to the literal, but in `- 2.abs` the minus is an operator.
        if (!peek().after_space || peek(1).kind != Kind::Dot) {
            return power(postfix(number(first, true), first.begin), first.begin);
        }
    }
    const Level level(*this);
    Node* operand = first.kind == Kind::Not ? binary(Precedence::Not) : unary();
    if (first.kind == Kind::Minus) return operator_call(operand, first, first.begin, nullptr);
    return wrap(NodeKind::Not, operand, first.begin, first.begin);
}

Node* Parser::power(Node* base, Offset begin) {
    if (!at(Kind::Power) || !continues()) return base;
    const Token& token = advance();
    const Level level(*this);
    return operator_call(base, token, begin, unary());
}

/// Takes `++` and `--` too.
Node* Parser::assignment(Node* target, Offset begin) {
    const Token& token = advance();
    Unary* chain = target->kind == NodeKind::NullChain ? &target->as<Unary>() : nullptr;
    auto* assign = make<Assign>(NodeKind::Assign, token.begin, begin);
    assign->target = chain != nullptr ? chain->operand : target;
    check_target(*assign->target, token);
    switch (token.kind) {
        case Kind::Assign: break;
        case Kind::OrAssign: assign->mode = Assign::Mode::Or; break;
        case Kind::AndAssign: assign->mode = Assign::Mode::And; break;
        default:
            assign->mode = Assign::Mode::Operator;
            assign->op = text(token).substr(0, text(token).size() - 1);
    }
    if (token.kind == Kind::Increment) {
        auto* one = make<Integer>(NodeKind::Integer, token);
        one->value = 1;
        assign->value = one;
    } else {
        assign->value = nested_expression(context_);
    }
    if (token.kind == Kind::Assign || token.kind == Kind::OrAssign) {
        bind_name(*assign->target, *assign->value);
    }
    finish(assign);
    if (chain == nullptr) return assign;
    chain->operand = assign;
    return finish(chain);
}

void Parser::check_target(const Node& target, const Token& token) {
    if (is_assignable(target)) return;
    if (target.kind == NodeKind::Command) {
        error(target.begin, "a variable's name starts with `$`: write `${}`",
              target.as<Call>().name);
    } else if (target.kind == NodeKind::VariableHandle) {
        error(target.begin, "to assign through `$${}`, write `$${}.value = ...`",
              target.as<VariableUse>().name);
    } else {
        error(token.begin,
              token.kind == Kind::Assign
                  ? "`=` needs a variable, field, property or subscript on its left; to compare, "
                    "use `==`"
                  : "`{}` needs a variable, field, property or subscript on its left",
              text(token));
    }
}

void Parser::bind_name(const Node& target, Node& value) {
    if (target.kind != NodeKind::Variable) return;
    const std::string& name = target.as<VariableUse>().name;
    names_.declare(name, body_ == tree_.file->body && is_definition_value(value));
    if (value.kind == NodeKind::Function) value.as<Function>().name = name;
    if (value.kind == NodeKind::Class) value.as<Class>().name = name;
}

}  // namespace caspian::syntax
