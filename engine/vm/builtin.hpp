// The built-in classes, errors among them, in one table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

// Name, parent, the name after `puck.uno/`, and what a message calls one.
#define CASPIAN_BUILTINS(X)                                                  \
    X(Object, Object, "object", "an object")                                 \
    X(Null, Object, "null", "null")                                          \
    X(False, Object, "false", "false")                                       \
    X(True, Object, "true", "true")                                          \
    X(Number, Object, "number", "a number")                                  \
    X(String, Object, "string", "a string")                                  \
    X(Array, Object, "array", "an array")                                    \
    X(Hash, Object, "hash", "a hash")                                        \
    /* Records. */                                                           \
    X(Function, Object, "function", "a function")                            \
    X(Closure, Function, "closure", "a closure")                             \
    X(Block, Closure, "block", "a block")                                    \
    X(Class, Object, "class", "a class")                                     \
    X(Pattern, Object, "pattern", "a pattern")                               \
    X(Bucket, Hash, "bucket", "a bucket")                                    \
    X(Identity, Object, "object_helper", "an .object helper")                \
    X(Classes, Object, "classes", "a list of classes")                       \
    X(Bitwise, Object, "bitwise", "a .bitwise helper")                       \
    X(VariableHandle, Object, "variable_handle", "a variable handle")        \
    X(LoopHandle, Object, "loop_handle", "a loop handle")                    \
    X(BranchHandle, Object, "branch_handle", "a branch handle")              \
    X(Call, Object, "call", "a call")                                        \
    X(Module, Object, "module", "a module")                                  \
    /* Records that hold nothing: the globals. */                            \
    X(Stdout, Object, "stdout", "%stdout")                                   \
    X(Stderr, Object, "stderr", "%stderr")                                   \
    X(Stdin, Object, "stdin", "%stdin")                                      \
    X(Engine, Object, "engine", "%engine")                                   \
    X(Json, Object, "json", "%json")                                         \
    X(Utils, Object, "utils", "%utils")                                      \
    X(Fs, Object, "fs", "%fs")                                               \
    X(Env, Object, "env", "%env")                                            \
    X(Random, Object, "random", "%random")                                   \
    X(Process, Object, "process", "%process")                                \
    X(Host, Object, "host", "%host")                                         \
    X(State, Object, "state", "%state")                                      \
    /* No value has this class. Its methods are the bare commands. */        \
    X(Commands, Object, "commands", "a command")                             \
    /* Classes of instances. */                                              \
    X(Match, Object, "match", "a match")                                     \
    X(Exception, Object, "exception", "an exception")                        \
    X(Error, Exception, "error", "an error")                                 \
    X(RuntimeError, Error, "error/runtime", "an error")                      \
    X(NameError, Error, "error/unknown_name", "an error")                    \
    X(MethodError, Error, "error/unknown_method", "an error")                \
    X(ArgumentError, Error, "error/argument", "an error")                    \
    X(TypeError, Error, "error/type", "an error")                            \
    X(IndexError, Error, "error/index", "an error")                          \
    X(ArithmeticError, Error, "error/arithmetic", "an error")                \
    X(ZeroDivisionError, ArithmeticError, "error/zero_division", "an error") \
    X(FrozenError, Error, "error/frozen", "an error")                        \
    X(JumpError, Error, "error/jump", "an error")                            \
    X(DepthError, Error, "error/call_depth", "an error")                     \
    X(ResurrectionError, Error, "error/no_resurrection", "an error")         \
    X(TimeoutError, Error, "error/gc_timeout", "an error")                   \
    X(ImportError, Error, "error/import", "an error")                        \
    X(PermissionError, Error, "error/permission", "an error")                \
    X(IoError, Error, "error/io", "an error")                                \
    X(JsonError, Error, "error/json", "an error")                            \
    X(PatternError, Error, "error/pattern", "an error")                      \
    X(HostError, Error, "error/host", "an error")                            \
    X(NotProvidedError, Error, "error/not_provided", "an error")

namespace caspian::vm {

enum class Builtin : std::uint8_t {
#define CASPIAN_ENUMERATOR(name, parent, path, phrase) name,
    CASPIAN_BUILTINS(CASPIAN_ENUMERATOR)
#undef CASPIAN_ENUMERATOR
};

inline constexpr std::size_t builtin_count =
    static_cast<std::size_t>(Builtin::NotProvidedError) + 1;

/// `puck.uno/array`
std::string_view name_of(Builtin builtin);
/// `an array`
std::string_view phrase_of(Builtin builtin);
/// `Object` is its own parent.
Builtin parent_of(Builtin builtin);
bool descends_from(Builtin builtin, Builtin ancestor);
/// Takes the name with or without `puck.uno/`.
std::optional<Builtin> builtin_named(std::string_view name);

constexpr bool is_global(Builtin builtin) {
    return builtin >= Builtin::Stdout && builtin <= Builtin::State;
}
constexpr bool has_instances(Builtin builtin) {
    return builtin == Builtin::Object || builtin >= Builtin::Match;
}

}  // namespace caspian::vm
