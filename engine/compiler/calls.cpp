// Calls, their arguments and their blocks.
#include <algorithm>

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/speculator.hpp"
#include "gc/reversed.hpp"

namespace caspian::compiler {

namespace {

using CallTarget = vm::CallSite::Target;
using ItemKind = syntax::Item::Kind;

Op op_for(const vm::CallSite& site) {
    if (site.has_block || site.spreads || !site.names.empty() || site.target == CallTarget::Super) {
        return Op::CallGenerally;
    }
    if (site.target == CallTarget::Callee) return Op::Invoke;
    if (site.count != 1 || site.target != CallTarget::Method) return Op::Send;
    if (const std::optional<int> index = arithmetic_index(site.selector->view()))
        return Op::Add + *index;
    if (const std::optional<int> index = comparison_index(site.selector->view()))
        return Op::Less + *index;
    return Op::Send;
}

}  // namespace

/// A chain of receivers may be as long as the file, so this does not recurse into it.
void Compiler::send_chain(const syntax::Call& outermost) {
    std::vector<Link> links{start_call(outermost)};
    const Node* receiver = outermost.receiver;
    while (receiver->kind == NodeKind::Send &&
           !(speculating_ && Speculator(*this).can_get(*receiver))) {
        links.push_back(start_call(receiver->as<syntax::Call>()));
        receiver = links.back().call->receiver;
    }
    value(*receiver);
    for (const Link& link : gc::Reversed(links)) {
        vm::CallSite site;
        site.selector = name(link.call->name);
        site.to_self = link.call->receiver->kind == NodeKind::Self;
        finish_call(link, std::move(site));
    }
}

void Compiler::call(const syntax::Call& node) {
    const Link link = start_call(node);
    vm::CallSite site;
    site.target = CallTarget::Callee;
    site.selector = name("call");
    if (node.kind == NodeKind::Invoke) {
        value(*node.receiver);
    } else if (node.kind == NodeKind::Yield) {
        load_hidden(blocks());
    } else if (node.kind == NodeKind::Super) {
        site.target = CallTarget::Super;
        site.selector = name(sealed_function().name.empty() ? "super" : sealed_function().name);
        load_hidden(subject());
    } else {
        site.target = CallTarget::Command;
        site.selector = name(node.name);
        load_constant(Value::null());
    }
    finish_call(link, std::move(site));
}

/// A call's blocks are made last, but wait in the register below its callee.
Compiler::Link Compiler::start_call(const syntax::Call& node) {
    const Link link{&node, top_};
    if (!node.blocks.empty()) {
        load_constant(Value::null());
        open_operand(link.first, vm::Expect::Null);
    }
    return link;
}

/// With the callee or receiver on top.
void Compiler::finish_call(Link link, vm::CallSite site) {
    const syntax::Call& node = *link.call;
    const bool is_bare_super = node.kind == NodeKind::Super && node.arguments.empty() &&
                               routine_.module.source.text()[node.anchor + 5] != '(';
    if (is_bare_super && function_->has_receiver()) {
        forward_parameters(*function_, site);
    } else {
        arguments(node, site);
    }
    if (node.blocks.empty()) {
        emit_call(std::move(site), Act::Call, node, node.anchor, link.first);
        return;
    }
    close();
    site.has_block = true;
    if (const std::optional<Op> enter = inlinable_loop(node)) {
        return inline_loop(link, std::move(site), *enter);
    }
    call_with_blocks(link, std::move(site), out_.label());
}

void Compiler::arguments(const syntax::Call& node, vm::CallSite& site) {
    const auto is_positional = [](const syntax::Item& argument) {
        return argument.kind == ItemKind::Plain || argument.kind == ItemKind::Spread;
    };
    site.spreads = std::ranges::any_of(node.arguments, [](const syntax::Item& argument) {
        return argument.kind >= ItemKind::Spread;
    });
    if (!site.spreads) {
        for (const syntax::Item& argument : node.arguments) {
            value(*argument.value);
            if (argument.key != nullptr)
                site.names.push_back(name(argument.key->as<syntax::Text>().text));
        }
        site.count = static_cast<std::uint32_t>(node.arguments.size());
        return;
    }
    // The two lists stay open as operands until `emit_call` has taken them.
    for (const bool positional : {true, false}) {
        const Reg list = push();
        out_.emit(Op::MakeScratch, list);
        open_operand(list, vm::Expect::Scratch);
        for (const syntax::Item& argument : node.arguments) {
            if (is_positional(argument) == positional) item(argument, list);
        }
    }
    close();
    close();
    site.count = 2;
}

/// As in Ruby, `super` alone passes the method's own parameters on.
void Compiler::forward_parameters(const syntax::Function& method, vm::CallSite& site) {
    using Kind = syntax::Parameter::Kind;
    constexpr std::array ops{Op::AppendItem, Op::AppendSpread, Op::PutSpread};
    for (const bool named : {false, true}) {
        const Reg list = push();
        out_.emit(Op::MakeScratch, list);
        open_operand(list, vm::Expect::Scratch);
        for (const syntax::Parameter& parameter : method.parameters) {
            if ((parameter.kind == Kind::NamedRest) != named) continue;
            out_.emit(Op::LoadVariable, push(), locals_[parameter.variable].reg);
            out_.emit(ops[static_cast<std::size_t>(parameter.kind)], list);
            this->site(Act::Item, parameter.begin, list + 1, 0);
        }
    }
    close();
    close();
    site.spreads = true;
    site.count = 2;
}

/// With the operands in place. Gives the call's site; `exit` is where a `break` lands.
std::uint32_t Compiler::call_with_blocks(Link link, vm::CallSite site, Label exit) {
    const syntax::Call& node = *link.call;
    for (const syntax::Function* block : gc::Reversed(node.blocks)) {
        out_.emit(Op::MakeBlock, link.first, {}, {}, {},
                  &code_.function_plans.emplace_front(plan(*block, link.first)));
    }
    open({.kind = Context::Kind::BlockCall,
          .expect = vm::Expect::Block,
          .first = link.first.index,
          .size = 1,
          .exit = exit.index,
          .node = &node});
    const std::uint32_t index =
        emit_call(std::move(site), Act::Call, node, node.anchor, link.first + 1);
    close();
    open({.kind = Context::Kind::Operand,
          .expect = vm::Expect::Block,
          .first = link.first.index,
          .size = 1,
          .node = &node});
    for (std::uint32_t block = 0; block < node.blocks.size(); ++block) {
        tail_sections(node.blocks[block]->sections, link.first, block);
    }
    close();
    out_.bind(exit);
    out_.emit(Op::DropUnder, link.first);
    this->site(Act::Finish, node.anchor, link.first, 1);
    return index;
}

std::uint32_t Compiler::emit_call(vm::CallSite site, Act act, const Node& node, syntax::Offset at,
                                  Reg callee) {
    if (site.target == CallTarget::Super) {
        for (const auto& [hidden, reg] :
             {std::pair(owner(), top_), std::pair(blocks(), top_ + 1)}) {
            if (const Reg shown = peek_hidden(hidden, reg); shown != reg)
                out_.emit(Op::Move, reg, shown);
        }
    }
    const Op op = act == Act::Text     ? Op::ToText
                  : settings_.optimize ? op_for(site)
                                       : Op::CallGenerally;
    const std::uint32_t count = site.count;
    out_.emit(op, callee, count, {}, {}, &code_.call_sites.emplace_front(std::move(site)));
    const std::uint32_t index = this->site(act, at, callee, 1, &node);
    code_.sites[index].calls = true;
    return index;
}

/// The registers from `receiver` on are the operands.
void Compiler::send(std::string_view selector, Act act, const Node& node, Reg receiver,
                    bool to_self) {
    vm::CallSite site;
    site.selector = name(selector);
    site.count = top_.index - receiver.index - 1;
    site.to_self = to_self;
    emit_call(std::move(site), act, node, node.anchor, receiver);
}

}  // namespace caspian::compiler
