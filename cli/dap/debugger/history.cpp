#include "cli/dap/debugger/history.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

#include "cli/dap/debugger/frames.hpp"

namespace caspian::cli::dap {

History::History(vm::Machine& machine)
    : machine_(machine),
      last_writes_(static_cast<std::uint32_t*>(std::calloc(write_slots, sizeof(std::uint32_t))),
                   std::free) {
    if (last_writes_ == nullptr) throw std::bad_alloc();
}

void History::begin() {
    std::vector<vm::Frame*> open = open_calls(machine_);
    std::ranges::reverse(open);
    for (vm::Frame* frame : open) {
        const syntax::Source& source = frame->code->routine->module.source;
        calls_.push_back({machine_.stack.token_of(call_of(*frame)), 0,
                          source.line_of(site_of(machine_, *frame).at)});
    }
    note_tick(0);
}

void History::add_file() {
    const vm::Module& module = *machine_.modules[files_.size()];
    File& file = files_.emplace_back(File{StatementLines(module.source, module.tree), {}});
    file.lines.resize(file.statements.size());
}

const std::vector<History::Call>& History::calls() {
    while (!calls_.empty() && machine_.stack.find(calls_.back().token) == nullptr) {
        calls_.pop_back();
    }
    return calls_;
}

History::Line* History::note_statement(Time time, const vm::Point& point) {
    vm::Frame& frame = *machine_.stack.top;
    const vm::Token token = machine_.stack.token_of(call_of(frame));
    if (!calls_.empty() && calls_.back().token != token) calls();
    statement_before_ = calls_.empty() ? 0 : calls_.back().time;
    continues_call_ = !calls_.empty() && calls_.back().token == token;
    if (!continues_call_) calls_.emplace_back();
    calls_.back() = {token, time, point.line};

    File& file = files_[point.file];
    if (file.statements.first_on(point.line) != frame.code->site_of(frame.pc).at) return nullptr;
    Line& line = file.lines[point.line];
    ++line.visits;
    line.last_visit = time;
    return &line;
}

void History::note_tick(Time time) {
    ticks_.push_back({time, machine_.heap.references.sequence().next()});
}

Time History::bound_on_writes(gc::Id reference, Time now) const {
    if (reference >= machine_.heap.references.sequence().next()) return 0;
    const auto after_birth = std::ranges::upper_bound(ticks_, reference, {}, &Tick::next_id);
    const std::size_t tick =
        std::max<std::size_t>(after_birth - ticks_.begin(), last_writes_.get()[slot_of(reference)]);
    return tick < ticks_.size() ? ticks_[tick].time : now;
}

}  // namespace caspian::cli::dap
