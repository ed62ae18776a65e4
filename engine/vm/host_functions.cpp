#include "engine/vm/host_functions.hpp"

#include <algorithm>

#include "engine/vm/lookup.hpp"
#include "engine/vm/tasks.hpp"

namespace caspian::vm {

namespace {

enum HostStage : std::uint32_t { Unasked, Suspended, Answered, Refused, HostStages };

Step call_host(Task& task) {
    if (task.stage == Answered) return task.finish(retain(task.result()));
    if (task.stage == Refused) {
        const Value message = task.result();
        throw Raise{Builtin::HostError,
                    std::string(message.is_string() ? message.as_string()->view() : "it failed")};
    }
    if (task.stage == Unasked) {
        const Value result = task.runtime.host.call(task);
        if (!result.is_unbound()) return task.finish(result);
        if (machine_of(task.runtime).host_call != nullptr) {
            throw Raise{Builtin::JumpError, "`%host." + std::string(task.name()) +
                                                "` cannot suspend a call that the host has made"};
        }
    }
    task.stage = Suspended;
    return {Step::Kind::Stop};
}

bool is_word_byte(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
           (byte >= '0' && byte <= '9') || byte == '_';
}

/// `%host` can be passed around, so any `.name` may be a call of it.
bool has_selector(std::string_view text, std::string_view name) {
    for (std::size_t at = text.find(name); at != text.npos; at = text.find(name, at + 1)) {
        const std::size_t end = at + name.size();
        if (at == 0 || (end < text.size() && is_word_byte(text[end]))) continue;
        const std::size_t before = text.find_last_not_of(" \t\n", at - 1);
        if (before != text.npos && text[before] == '.') return true;
    }
    return false;
}

}  // namespace

Value Host::call(Call& call) {
    throw Raise{Builtin::HostError, "this host has no function `" + std::string(call.name()) + "`"};
}

bool is_host_function_name(Machine& machine, std::string_view name) {
    std::string_view word = name;
    if (word.ends_with('?')) word.remove_suffix(1);
    return !word.empty() && (word[0] < '0' || word[0] > '9') &&
           std::ranges::all_of(word, is_word_byte) && name != "on_close" && name != "call" &&
           find_builtin(machine, Builtin::Object, machine.name(name)).kind == Method::Kind::None;
}

void declare_host_function(Machine& machine, const std::string& name) {
    const auto [place, is_new] = machine.host_functions.try_emplace(name);
    if (!is_new) return;
    place->second = std::make_shared<const Native>(
        Native{place->first, 0, Native::any_number, nullptr, {call_host, "", HostStages}});
}

std::vector<std::string> needed_host_functions(const Machine& machine) {
    const auto in_some_file = [&](const auto& test) {
        return std::ranges::any_of(machine.modules,
                                   [&](const auto& module) { return test(module->source.text()); });
    };
    std::vector<std::string> names;
    if (machine.host_functions.empty() ||
        !in_some_file([](std::string_view text) { return text.find("%host") != text.npos; })) {
        return names;
    }
    for (const auto& function : machine.host_functions) {
        const auto is_running = [&](const Frame& frame) {
            return frame.is(Code::Kind::Task) && frame.native == function.second.get();
        };
        if (is_running(*machine.stack.top) || in_some_file([&](std::string_view text) {
                return has_selector(text, function.first);
            })) {
            names.push_back(function.first);
        }
    }
    return names;
}

const Frame* suspended_call(const Machine& machine) {
    const Frame& frame = *machine.stack.top;
    const bool waits = machine.paused && machine.paused->jump.kind == Jump::Kind::None &&
                       frame.is(Code::Kind::Task) && frame.native->task.step == call_host &&
                       frame.stage != Unasked;
    return waits ? &frame : nullptr;
}

bool is_answered(const Frame& suspended) {
    return suspended.stage != Suspended;
}

void answer(Machine& machine, Value value, bool raises) {
    Frame& frame = *machine.stack.top;
    if (suspended_call(machine) != nullptr) frame.stage = raises ? Refused : Answered;
    machine.heap.references.release(std::exchange(frame.base[task_size(frame)].value, value));
}

}  // namespace caspian::vm
