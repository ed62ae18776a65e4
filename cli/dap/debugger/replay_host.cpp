#include "cli/dap/debugger/replay_host.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>

#include "cli/console_host.hpp"
#include "engine/vm/values.hpp"

namespace caspian::cli::dap {

namespace {

// The last byte of a record of files: one of these, or the class of the error that was raised.
constexpr char succeeded = '\x7F';
/// A read that a limit of the engine cut short, and will again.
constexpr char hit_limit = '\x7E';
static_assert(vm::builtin_count < hit_limit);

}  // namespace

void ReplayHost::write(vm::Stream stream, std::string_view text) {
    if (mode != Mode::Look && ++writes <= shown_writes) return;
    if (speaker) speaker(stream == vm::Stream::Error ? Voice::Error : Voice::Output, text);
}

void ReplayHost::warn(std::string_view message) {
    write(vm::Stream::Error, std::string(message) + "\n");
}

vm::Host::Input ReplayHost::read_input(std::string& buffer) {
    constexpr std::size_t piece = std::size_t{64} << 10U;
    if (input_given_ == input_.size()) return Input::Ended;
    const std::size_t count = std::min(piece, input_.size() - input_given_);
    buffer.append(input_, input_given_, count);
    input_given_ += count;
    return Input::More;
}

double ReplayHost::now() {
    if (fixed_time_) return *fixed_time_;
    const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
    double seconds = std::chrono::duration<double>(since_1970).count();
    if (!records_ || mode == Mode::Look) return seconds;
    if (const std::optional<std::string> recorded = clock_.next()) {
        std::memcpy(&seconds, recorded->data(), sizeof seconds);
    } else {
        clock_.append({reinterpret_cast<const char*>(&seconds), sizeof seconds});
    }
    return seconds;
}

std::optional<std::string> ReplayHost::environment(const std::string& name) {
    return environment_variable(name);
}

std::string ReplayHost::use_files(vm::FileUse use, const std::function<std::string()>& act) {
    used_files = true;
    if (mode == Mode::Look && use == vm::FileUse::Change) {
        throw vm::Raise{vm::Builtin::PermissionError,
                        "code that the debugger evaluates cannot change files"};
    }
    if (!records_ || mode == Mode::Look) return act();
    std::optional<std::string> recorded = files_.next();
    if (!recorded && mode == Mode::Scout) throw Unrecorded();
    if (!recorded) return record(act);
    const char ending = recorded->back();
    recorded->pop_back();
    if (ending == succeeded) return std::move(*recorded);
    if (ending == hit_limit && use == vm::FileUse::Look) return act();
    if (ending == hit_limit) throw std::bad_alloc();
    throw vm::Raise{static_cast<vm::Builtin>(ending), std::move(*recorded)};
}

std::string ReplayHost::record(const std::function<std::string()>& act) {
    std::string result;
    try {
        result = act();
    } catch (const vm::Raise& error) {
        files_.append(error.message + static_cast<char>(error.error));
        throw;
    } catch (...) {
        files_.append({&hit_limit, 1});
        throw;
    }
    files_.append(result + succeeded);
    return result;
}

}  // namespace caspian::cli::dap
