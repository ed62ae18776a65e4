// `times`, `upto`, `downto` and `each`, with their blocks compiled in place behind a class check.
// The registers are laid out as the built-in's frame and the block's would be, and the sites are
// the block's own, which is what lets `expand_inlined_loops` undo this.
#include <algorithm>

#include "engine/compiler/compiler.hpp"

namespace caspian::compiler {

namespace {

struct InlinableLoop {
    std::string_view selector;
    std::size_t arguments;
    Op enter;
};

constexpr std::array<InlinableLoop, 4> loops{{
    {"times", 0, Op::EnterTimes},
    {"upto", 1, Op::EnterUpto},
    {"downto", 1, Op::EnterDownto},
    {"each", 0, Op::EnterEach},
}};

/// It needs no object and no frame of its own.
bool is_plain(const syntax::Function& block) {
    const auto is_plain_parameter = [](const syntax::Parameter& parameter) {
        return parameter.kind == syntax::Parameter::Kind::Plain && !parameter.stores_field &&
               parameter.default_value == nullptr && parameter.required_class == nullptr;
    };
    return block.form == FunctionForm::Block && !block.names_call && !block.sections.any() &&
           block.body->handle == nullptr && block.parameters.size() <= 1 &&
           std::ranges::all_of(block.parameters, is_plain_parameter);
}

}  // namespace

std::optional<Op> Compiler::inlinable_loop(const syntax::Call& node) const {
    if (!speculating_ || node.kind != NodeKind::Send || node.blocks.size() != 1 ||
        !is_plain(*node.blocks.front())) {
        return std::nullopt;
    }
    const auto* loop = std::ranges::find(loops, node.name, &InlinableLoop::selector);
    if (loop == loops.end() || loop->arguments != node.arguments.size()) return std::nullopt;
    if (loop->arguments == 1 && node.arguments[0].kind != syntax::Item::Kind::Plain)
        return std::nullopt;
    return loop->enter;
}

void Compiler::inline_loop(Link link, vm::CallSite site, Op enter) {
    const syntax::Function& block = *link.call->blocks.front();
    const bool binds = !block.parameters.empty();
    const Op next_op = enter + (binds ? 2 : 1);
    const Reg receiver = link.first + 1;
    const Reg operands_end = top_;
    const Label plain = out_.label();
    const Label broken = out_.label();
    const Label ended = out_.label();
    const Label done = out_.label();
    const Label next = out_.label();
    const Label pass = out_.label();

    out_.section = Assembler::Section::Cold;
    out_.bind(plain);
    const std::uint32_t call_site = call_with_blocks(link, std::move(site), broken);
    out_.emit(Op::Jump, {}, {}, done);
    pop_to(operands_end);
    push();
    const Reg callee = push();
    out_.bind(next);
    out_.emit(next_op, receiver, top_, pass);
    out_.emit(Op::Jump, {}, {}, ended);
    out_.section = Assembler::Section::Hot;

    const std::uint32_t outside = context_;
    const syntax::Function* around = std::exchange(function_, &block);
    std::vector<Chain> chains = std::exchange(chains_, {});
    out_.emit(enter, receiver, binds, ended, plain);
    context_ = code_.sites[call_site].context;
    open({.kind = Context::Kind::InlineBody,
          .first = callee.index,
          .size = 1,
          .exit = ended.index,
          .next = next.index,
          .call_site = call_site,
          .node = &block});
    parameters(block);
    out_.bind(pass);
    out_.emit(Op::Pass);
    this->site(Act::Enter, block.anchor, top_, 0);
    open_scope(vm::ScopeKind::Body);
    statements(*block.body, Want::Effect, {});
    out_.emit(next_op, receiver, top_, pass);
    jump_site(Act::Leave, block.body->close, top_);

    context_ = outside;
    function_ = around;
    chains_ = std::move(chains);
    pop_to(receiver);
    out_.bind(ended);
    out_.emit(Op::EndLoop, receiver);
    out_.share(call_site);
    out_.bind(done);
}

}  // namespace caspian::compiler
