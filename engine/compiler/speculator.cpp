#include "engine/compiler/speculator.hpp"

#include <algorithm>
#include <array>

#include "engine/vm/queries.hpp"

namespace caspian::compiler {

namespace {

using vm::Form;
using vm::Sink;
using vm::Storage;
using Mode = syntax::Assign::Mode;

// In the order of the instructions. A comparison's opposite differs in the lowest bit.
constexpr std::array<std::string_view, 5> arithmetic{"+", "-", "*", "/", "%"};
constexpr std::array<std::string_view, 6> comparisons{"<", ">=", ">", "<=", "==", "!="};
constexpr int first_equality = 4;

template <std::size_t count>
std::optional<int> index_in(const std::array<std::string_view, count>& names,
                            std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? std::nullopt
                                : std::optional(static_cast<int>(found - names.begin()));
}

Op with(Op first, Sink sink) {
    return first + static_cast<int>(sink);
}

bool is_number(const Node& node) {
    return node.kind == NodeKind::Integer || node.kind == NodeKind::Float;
}

/// Null unless it has exactly one plain argument and no block.
const Node* sole_argument(const syntax::Call& call) {
    const bool is_binary = call.blocks.empty() && call.arguments.size() == 1 &&
                           call.arguments[0].kind == syntax::Item::Kind::Plain;
    return is_binary ? call.arguments[0].value : nullptr;
}

bool has_plain_arguments(const syntax::Call& call) {
    return call.blocks.empty() &&
           std::ranges::all_of(call.arguments, [](const syntax::Item& argument) {
               return argument.kind == syntax::Item::Kind::Plain;
           });
}

bool is_subscript(const syntax::Call& call) {
    return call.name == syntax::selector::subscript && !call.arguments.empty();
}

/// A built-in that can be asked directly, and the node to ask it of.
struct Asking {
    vm::Query* query;
    const Node* receiver;
};

Asking asking(const syntax::Call& call) {
    const auto* helper =
        call.receiver->kind == NodeKind::Send ? &call.receiver->as<syntax::Call>() : nullptr;
    const bool is_bitwise = helper != nullptr && helper->name == "bitwise" &&
                            helper->arguments.empty() && helper->blocks.empty();
    return {vm::find_query(call.name, call.arguments.size(), is_bitwise),
            is_bitwise ? helper->receiver : call.receiver};
}

std::optional<int> comparison_of(const Node& node) {
    const bool is_binary =
        node.kind == NodeKind::Send && sole_argument(node.as<syntax::Call>()) != nullptr;
    return is_binary ? comparison_index(node.as<syntax::Call>().name) : std::nullopt;
}

}  // namespace

Value constant_of(const Node& node) {
    if (node.kind == NodeKind::Integer) return Value::integer(node.as<syntax::Integer>().value);
    if (node.kind == NodeKind::Float) return Value::real(node.as<syntax::Float>().value);
    return node.kind == NodeKind::Null ? Value::null()
                                       : Value::boolean(node.kind == NodeKind::True);
}

std::optional<int> arithmetic_index(std::string_view selector) {
    return index_in(arithmetic, selector);
}

std::optional<int> comparison_index(std::string_view selector) {
    return index_in(comparisons, selector);
}

Label Speculator::bail() {
    if (!bail_) bail_ = out_.label();
    return *bail_;
}

// What can be speculated on.

bool Speculator::can_get(const Node& node) {
    budget_ = most_nodes;
    return is_pure(node);
}

bool Speculator::is_pure(const Node& node) {
    if (--budget_ < 0) return false;
    switch (node.kind) {
        case NodeKind::Variable: {
            const auto& use = node.as<syntax::VariableUse>();
            return use.binding == syntax::VariableUse::Binding::Variable &&
                   use.variable->definition < 0;
        }
        case NodeKind::Field:
        case NodeKind::Self: return compiler_.sealed_function().has_receiver();
        case NodeKind::Not: return is_pure(*node.as<syntax::Unary>().operand);
        case NodeKind::And:
        case NodeKind::Or:
            return is_pure(*node.as<syntax::Logical>().left) &&
                   is_pure(*node.as<syntax::Logical>().right);
        case NodeKind::Ternary: {
            const auto& choice = node.as<syntax::Ternary>();
            return is_pure(*choice.condition) && is_pure(*choice.then) &&
                   is_pure(*choice.otherwise);
        }
        case NodeKind::Send: return is_pure_send(node.as<syntax::Call>());
        default: return node.kind <= NodeKind::String;
    }
}

bool Speculator::is_pure_send(const syntax::Call& node) {
    if (!has_plain_arguments(node)) return false;
    const auto is_pure_argument = [&](const syntax::Item& argument) {
        return is_pure(*argument.value);
    };
    if (const Asking asked = asking(node); asked.query != nullptr || is_subscript(node)) {
        return is_pure(is_subscript(node) ? *node.receiver : *asked.receiver) &&
               std::ranges::all_of(node.arguments, is_pure_argument);
    }
    if (node.arguments.empty()) return is_property(node.name) && is_pure(*node.receiver);
    const Node* argument = sole_argument(node);
    if (argument == nullptr) return false;
    const bool has_text =
        argument->kind == NodeKind::String || node.receiver->kind == NodeKind::String;
    const std::optional<int> comparison = comparison_index(node.name);
    const bool takes_text = comparison >= first_equality;
    const bool is_known = takes_text || (!has_text && (comparison || arithmetic_index(node.name)));
    return is_known && is_pure(*node.receiver) && is_pure(*argument);
}

/// A guess: a wrong one costs a little time.
bool Speculator::is_property(const std::string& selector) const {
    return compiler_.routine_.module.may_be_accessor(selector);
}

bool Speculator::can_assign(const syntax::Assign& node) {
    if (node.mode == Mode::Operator) {
        if (!arithmetic_index(node.op) || node.value->kind == NodeKind::String) return false;
    } else if (node.mode != Mode::Plain) {
        return false;
    }
    if (!can_get(*node.value)) return false;
    if (node.target->kind != NodeKind::Send) return is_pure(*node.target);
    const auto& target = node.target->as<syntax::Call>();
    if (!target.arguments.empty()) return is_subscript(target) && is_pure_send(target);
    return is_property(target.name + "=") && is_pure(*target.receiver);
}

// Expressions.

/// The register that already has its value, checked to be bound.
std::optional<Reg> Speculator::register_of(const Node& node) {
    if (node.kind == NodeKind::Self && !compiler_.routine_.is_nested()) return Reg{0};
    if (node.kind != NodeKind::Variable) return std::nullopt;
    const auto local = compiler_.locals_.find(node.as<syntax::VariableUse>().variable);
    if (local == compiler_.locals_.end()) return std::nullopt;
    if (!local->second.is_bound()) out_.emit(Op::IfUnbound, local->second.reg, {}, bail());
    return local->second.reg;
}

Reg Speculator::borrow(const Node& node) {
    if (const std::optional<Reg> reg = register_of(node)) return *reg;
    const Reg scratch = compiler_.push();
    get(node, Sink::Borrow, scratch);
    return scratch;
}

Speculator::Right Speculator::right_operand(const Node& node) {
    if (!is_number(node)) return {Form::Register, borrow(node), {}};
    return {node.kind == NodeKind::Integer ? Form::Integer : Form::Float, {}, constant_of(node)};
}

void Speculator::get(const Node& node, Sink sink, Reg target) {
    const Reg scratch = compiler_.top_;
    if (node.kind <= NodeKind::String) {
        const Value value = node.kind == NodeKind::String
                                ? Value::of(compiler_.name(node.as<syntax::Text>().text))
                                : constant_of(node);
        out_.emit(with(Op::ConstantBorrow, sink), target, value.tag(), {}, bail(), value);
    } else if (node.kind == NodeKind::Field) {
        const Reg self = compiler_.peek_hidden(compiler_.subject(), scratch);
        out_.emit(with(Op::FieldBorrow, sink), target, self, {}, bail(),
                  compiler_.name(node.as<syntax::Text>().text));
    } else if (node.kind == NodeKind::Send && !comparison_of(node)) {
        get_send(node.as<syntax::Call>(), sink, target);
    } else if (const std::optional<Reg> reg = register_of(node)) {
        out_.emit(with(Op::CopyBorrow, sink), target, *reg, {}, bail());
    } else if (node.kind == NodeKind::Variable) {
        out_.emit(with(Op::CaptureBorrow, sink), target,
                  compiler_.access(*node.as<syntax::VariableUse>().variable).place, {}, bail());
    } else {
        const Reg chosen = sink == Sink::Borrow ? target : compiler_.push();
        get_choice(node, chosen);
        if (sink != Sink::Borrow) out_.emit(with(Op::CopyBorrow, sink), target, chosen, {}, bail());
    }
    compiler_.pop_to(scratch);
}

void Speculator::get_send(const syntax::Call& node, Sink sink, Reg target) {
    const Node* left = node.receiver;
    const Node* right = sole_argument(node);
    if (const std::optional<int> operation =
            right != nullptr ? arithmetic_index(node.name) : std::nullopt) {
        if (is_number(*left) && (node.name == "+" || node.name == "*")) std::swap(left, right);
        const Reg operand = borrow(*left);
        return calculate(*operation, operand, right_operand(*right), sink, target);
    }
    if (is_subscript(node)) {
        const Reg container = borrow_container(node);
        return get_element(container, key_of(*node.arguments.back().value), sink, target);
    }
    const Asking asked = asking(node);
    if (asked.query == nullptr ||
        (node.arguments.empty() && compiler_.routine_.module.has_accessor(node.name))) {
        const Reg receiver = borrow(*left);
        return out_.emit(with(Op::PropertyBorrow, sink), target, receiver, {}, bail(),
                         property(node.name));
    }
    const Reg receiver = borrow(*asked.receiver);
    const Reg argument = right != nullptr ? borrow(*right) : receiver;
    const bool is_length = node.name == "length";
    const Reg answer =
        sink == Sink::Borrow || (is_length && sink == Sink::Own) ? target : compiler_.push();
    out_.emit(is_length ? Op::Length : Op::Ask, answer, receiver, argument, bail(),
              reinterpret_cast<const void*>(asked.query));
    if (answer != target) out_.emit(with(Op::CopyBorrow, sink), target, answer, {}, bail());
}

/// What the last key of a subscript applies to.
Reg Speculator::borrow_container(const syntax::Call& subscript) {
    Reg container = borrow(*subscript.receiver);
    for (const syntax::Item& key :
         std::span(subscript.arguments).first(subscript.arguments.size() - 1)) {
        const Reg inner = compiler_.push();
        // Two numbers after a string are a start and a length, not two levels.
        out_.emit(Op::IfString, container, {}, bail());
        get_element(container, key_of(*key.value), Sink::Borrow, inner);
        container = inner;
    }
    if (subscript.arguments.size() > 1) out_.emit(Op::IfString, container, {}, bail());
    return container;
}

Speculator::Key Speculator::key_of(const Node& node) {
    if (node.kind == NodeKind::Integer) return {Op::ItemBorrow, {}, constant_of(node)};
    if (node.kind == NodeKind::String) {
        const Value text = Value::of(compiler_.name(node.as<syntax::Text>().text));
        if (vm::is_short_string(text)) return {Op::KeyBorrow, {}, text};
    }
    return {Op::IndexBorrow, borrow(node), {}};
}

void Speculator::get_element(Reg container, Key key, Sink sink, Reg target) {
    out_.emit(with(key.getter, sink), target, container, key.reg, bail(), key.constant);
}

/// Borrows the value of an expression that branches, or of `%self`.
void Speculator::get_choice(const Node& node, Reg target) {
    if (node.kind == NodeKind::Self)
        return (void)compiler_.peek_hidden(compiler_.subject(), target);
    const Label end = out_.label();
    if (node.kind == NodeKind::And || node.kind == NodeKind::Or) {
        get(*node.as<syntax::Logical>().left, Sink::Borrow, target);
        out_.emit(node.kind == NodeKind::And ? Op::IfFalsy : Op::IfTruthy, target, {}, end);
        get(*node.as<syntax::Logical>().right, Sink::Borrow, target);
    } else if (node.kind == NodeKind::Ternary) {
        const Label other = out_.label();
        test(*node.as<syntax::Ternary>().condition, false, {other});
        get(*node.as<syntax::Ternary>().then, Sink::Borrow, target);
        out_.emit(Op::Jump, {}, {}, end);
        out_.bind(other);
        get(*node.as<syntax::Ternary>().otherwise, Sink::Borrow, target);
    } else {
        out_.emit(Op::LoadConstant, target, vm::Tag::True);
        test(node, true, {end});
        out_.emit(Op::LoadConstant, target, vm::Tag::False);
    }
    out_.bind(end);
}

void Speculator::calculate(int operation, Reg left, Right right, Sink sink, Reg target) {
    constexpr int sink_count = 3;  // a number needs no hold, so owning it is borrowing it
    const int variant = sink <= Sink::Own ? 0 : static_cast<int>(sink) - 1;
    const int offset =
        (operation * sink_count + variant) * vm::form_count + static_cast<int>(right.form);
    out_.emit(Op::AddBorrowRegister + offset, target, left, right.reg, bail(), right.constant);
}

void Speculator::test(const Node& condition, bool when, Compiler::Target target) {
    const Reg scratch = compiler_.top_;
    if (condition.kind == NodeKind::Not) {
        test(*condition.as<syntax::Unary>().operand, !when, target);
    } else if (const std::optional<int> comparison = comparison_of(condition)) {
        constexpr int edge_count = 2;
        const auto& call = condition.as<syntax::Call>();
        const Reg left = borrow(*call.receiver);
        const Right right = right_operand(*sole_argument(call));
        const int order = when ? *comparison : *comparison ^ 1;
        const int offset = (order * edge_count + static_cast<int>(target.edge)) * vm::form_count +
                           static_cast<int>(right.form);
        out_.emit(Op::IfLessRegister + offset, left, right.reg, target.label, bail(),
                  right.constant);
    } else {
        out_.emit(when ? Op::IfTruthy : Op::IfFalsy, borrow(condition), {}, target.label);
    }
    compiler_.pop_to(scratch);
}

Constant Speculator::property(const std::string& selector) {
    vm::PropertyCache& cache = compiler_.code_.property_caches.emplace_front();
    cache.selector = compiler_.name(selector);
    return &cache;
}

bool Speculator::try_value(const Node& node) {
    // Plain code loads these in one instruction too.
    const bool is_simple = node.kind <= NodeKind::Variable || node.kind == NodeKind::Self;
    if (is_simple || !can_get(node)) return false;
    get(node, Sink::Own, compiler_.push());
    return true;
}

bool Speculator::try_branch(const Node& condition, bool when, Compiler::Target target) {
    if (!can_get(condition)) return false;
    test(condition, when, target);
    return true;
}

// Statements.

bool Speculator::try_effect(const Node& node) {
    if (node.kind != NodeKind::Send) return false;
    const auto& call = node.as<syntax::Call>();
    const Node* argument = sole_argument(call);
    if (argument == nullptr || (call.name != "push" && call.name != "<+") ||
        !can_get(*call.receiver) || !is_pure(*argument)) {
        return false;
    }
    const Reg array = borrow(*call.receiver);
    out_.emit(Op::Push, borrow(*argument), array, {}, bail());
    return true;
}

bool Speculator::try_assignment(const syntax::Assign& node, bool keep) {
    if (!can_assign(node)) return false;
    Reg stored;
    if (node.target->kind == NodeKind::Variable) {
        const syntax::Variable& variable = *node.target->as<syntax::VariableUse>().variable;
        const Compiler::Access found = compiler_.access(variable);
        if (found.storage == Storage::Capture) {
            out_.emit(Op::PutCapture, stored = assigned_value(node), found.place, {}, bail());
        } else if (variable.has_handle ||
                   (node.declares && !compiler_.locals_[&variable].is_declared())) {
            return false;
        } else {
            assign_register(node, compiler_.locals_[&variable]);
            stored = compiler_.locals_[&variable].reg;
        }
    } else if (node.target->kind == NodeKind::Field) {
        put_field(node.target->as<syntax::Text>().text, stored = assigned_value(node));
    } else {
        stored = assign_through(node);
    }
    compiler_.pop_to(first_);
    if (keep) out_.emit(Op::CopyOwn, compiler_.push(), stored);
    return true;
}

void Speculator::assign_register(const syntax::Assign& node, const Compiler::Local& local) {
    if (node.declares) return get(*node.value, Sink::Define, local.reg);
    register_of(*node.target);
    if (node.mode == Mode::Plain) return get(*node.value, Sink::Assign, local.reg);
    calculate(arithmetic_index(node.op).value_or(0), local.reg, right_operand(*node.value),
              Sink::Assign, local.reg);
}

/// For a target that can be read again at no cost.
Reg Speculator::assigned_value(const syntax::Assign& node) {
    if (node.mode == Mode::Plain) return borrow(*node.value);
    const Reg old = borrow(*node.target);
    calculate(arithmetic_index(node.op).value_or(0), old, right_operand(*node.value), Sink::Borrow,
              old);
    return old;
}

void Speculator::put_field(std::string_view field, Reg value) {
    out_.emit(Op::PutField, value, compiler_.peek_hidden(compiler_.subject(), compiler_.top_), {},
              bail(), compiler_.name(field));
}

Reg Speculator::assign_through(const syntax::Assign& node) {
    const auto& target = node.target->as<syntax::Call>();
    const bool has_keys = is_subscript(target);
    const Reg receiver = has_keys ? borrow_container(target) : borrow(*target.receiver);
    Key key{Op::PropertyBorrow, {}, {}};
    if (has_keys) {
        const Node& last = *target.arguments.back().value;
        key =
            last.kind == NodeKind::Integer ? Key{Op::IndexBorrow, borrow(last), {}} : key_of(last);
    }
    const Reg value = node.mode == Mode::Plain ? borrow(*node.value) : compiler_.push();
    if (node.mode != Mode::Plain) {
        get_element(receiver, has_keys ? key : Key{key.getter, {}, property(target.name)},
                    Sink::Borrow, value);
        calculate(arithmetic_index(node.op).value_or(0), value, right_operand(*node.value),
                  Sink::Borrow, value);
    }
    const Op put = !has_keys                     ? Op::PutProperty
                   : key.getter == Op::KeyBorrow ? Op::PutKey
                                                 : Op::PutIndex;
    out_.emit(put, value, receiver, key.reg, bail(),
              has_keys ? key.constant : property(target.name + "="));
    return value;
}

}  // namespace caspian::compiler
