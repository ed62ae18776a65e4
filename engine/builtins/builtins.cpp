#include "engine/builtins/builtins.hpp"

namespace caspian::builtins {

std::vector<vm::Natives> methods_of(vm::Builtin type) {
    using vm::Builtin;
    switch (type) {
        case Builtin::Object: return {object_methods(), object_helper_methods()};
        case Builtin::Number: return {number_methods(), number_loop_methods()};
        case Builtin::String: return {string_methods()};
        case Builtin::Array: return {array_methods(), array_loop_methods(), array_block_methods()};
        case Builtin::Hash: return {hash_methods(), hash_loop_methods()};
        case Builtin::Class: return {class_methods()};
        case Builtin::Pattern: return {pattern_methods()};
        case Builtin::Identity: return {identity_methods()};
        case Builtin::Classes: return {classes_methods()};
        case Builtin::Bitwise: return {bitwise_methods()};
        case Builtin::VariableHandle: return {variable_handle_methods()};
        case Builtin::LoopHandle: return {loop_handle_methods()};
        case Builtin::BranchHandle: return {branch_handle_methods()};
        case Builtin::Call: return {call_methods()};
        case Builtin::Stdout:
        case Builtin::Stderr: return {stream_methods()};
        case Builtin::Stdin: return {stdin_methods()};
        case Builtin::Engine: return {engine_methods()};
        case Builtin::Json: return {json_methods()};
        case Builtin::Utils: return {utils_methods()};
        case Builtin::Fs: return {fs_methods()};
        case Builtin::Env: return {env_methods()};
        case Builtin::Random: return {random_methods()};
        case Builtin::Process: return {process_methods()};
        case Builtin::State: return {state_methods()};
        case Builtin::Commands: return {command_methods()};
        case Builtin::Match: return {match_methods()};
        case Builtin::Exception: return {exception_methods()};
        default: return {};
    }
}

}  // namespace caspian::builtins
