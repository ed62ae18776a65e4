// Every instruction, with its handler. The enumeration, the dispatch table and the listing all
// come from here. Each handler's comment gives its operands.
//
// *Plain* instructions implement the whole language on owned working values, and hold every place
// at which a frame can be suspended. *Speculative* ones (see speculative_handlers.hpp) are a faster
// way through the common cases, and jump to the plain code for anything else.
#pragma once

#include <cstdint>

// The compiler finds a member of a family by adding to its first, so keep these orders.
#define CASPIAN_SINKS(X, name, handler)    \
    X(name##Borrow, handler<Sink::Borrow>) \
    X(name##Own, handler<Sink::Own>)       \
    X(name##Assign, handler<Sink::Assign>) \
    X(name##Define, handler<Sink::Define>)
#define CASPIAN_FORMS(X, name, handler, ...)                \
    X(name##Register, handler<__VA_ARGS__, Form::Register>) \
    X(name##Integer, handler<__VA_ARGS__, Form::Integer>)   \
    X(name##Float, handler<__VA_ARGS__, Form::Float>)
#define CASPIAN_ARITHMETIC(X, name)                                           \
    CASPIAN_FORMS(X, name##Borrow, calculate, arithmetic::name, Sink::Borrow) \
    CASPIAN_FORMS(X, name##Assign, calculate, arithmetic::name, Sink::Assign) \
    CASPIAN_FORMS(X, name##Define, calculate, arithmetic::name, Sink::Define)
#define CASPIAN_COMPARISON(X, name, order)                   \
    CASPIAN_FORMS(X, If##name, branch, order, Edge::Forward) \
    CASPIAN_FORMS(X, While##name, branch, order, Edge::Loop)
#define CASPIAN_LOOP(X, name)                   \
    X(Enter##name, enter_loop<name##Loop>)      \
    X(Next##name, next_pass<name##Loop, false>) \
    X(Next##name##Binding, next_pass<name##Loop, true>)

#define CASPIAN_OPCODES(X)                                          \
    /* Values. */                                                   \
    X(LoadConstant, load_constant)                                  \
    X(LoadString, load_string)                                      \
    X(LoadVariable, load_variable)                                  \
    X(LoadCapture, load_capture)                                    \
    X(LoadDefinition, load_definition)                              \
    X(LoadSessionDefinition, slowly<operations::load_from_session>) \
    X(LoadHold, load_hold)                                          \
    X(PeekHold, peek_hold)                                          \
    X(LoadField, slowly<operations::load_field>)                    \
    X(LoadGlobal, slowly<operations::load_global>)                  \
    X(LoadOwner, slowly<operations::load_owner>)                    \
    X(LoadBucket, slowly<operations::load_bucket>)                  \
    X(LoadPlatter, slowly<operations::load_platter>)                \
    X(Move, move)                                                   \
    X(MoveOver, move_over)                                          \
    X(Drop, drop)                                                   \
    X(DropUnder, drop_under)                                        \
    X(Not, negate_truth)                                            \
    /* Variables and fields. */                                     \
    X(Reserve, reserve)                                             \
    X(Declare, declare)                                             \
    X(DeclareOnce, slowly<operations::declare_once>)                \
    X(StoreVariable, store_variable)                                \
    X(StoreGuarded, slowly<operations::store_guarded>)              \
    X(StoreField, slowly<operations::store_field>)                  \
    X(KeepAssigned, slowly<operations::keep_assigned>)              \
    X(CheckFilter, slowly<operations::check_filter>)                \
    X(CheckClass, slowly<operations::check_class>)                  \
    /* New objects. */                                              \
    X(MakeArray, make_array)                                        \
    X(MakeHash, slowly<operations::make_hash>)                      \
    X(MakeScratch, slowly<operations::make_scratch>)                \
    X(AppendItem, append_item)                                      \
    X(AppendSpread, slowly<operations::append_spread>)              \
    X(PutEntry, slowly<operations::put_entry>)                      \
    X(PutSpread, slowly<operations::put_spread>)                    \
    X(ToText, to_text)                                              \
    X(JoinText, slowly<operations::join_text>)                      \
    X(MakePattern, slowly<operations::make_pattern>)                \
    X(MakeFunction, slowly<operations::make_function>)              \
    X(MakeBlock, slowly<operations::make_block>)                    \
    X(MakeClass, slowly<operations::make_class>)                    \
    X(MakeHandle, slowly<operations::make_handle>)                  \
    X(MakeVariableHandle, slowly<operations::make_variable_handle>) \
    X(MakeCall, slowly<operations::make_call>)                      \
    X(DefineShadowMethod, slowly<operations::define_shadow_method>) \
    /* Calls. */                                                    \
    X(Invoke, invoke)                                               \
    X(Send, send)                                                   \
    X(CallGenerally, slowly<operations::call>)                      \
    X(Import, slowly<operations::import_file>)                      \
    X(TakeImported, slowly<operations::take_imported>)              \
    X(Add, operate<arithmetic::Add>)                                \
    X(Subtract, operate<arithmetic::Subtract>)                      \
    X(Multiply, operate<arithmetic::Multiply>)                      \
    X(Divide, operate<arithmetic::Divide>)                          \
    X(Modulo, operate<arithmetic::Modulo>)                          \
    X(Less, relate<std::less<>>)                                    \
    X(NotLess, relate<std::greater_equal<>>)                        \
    X(Greater, relate<std::greater<>>)                              \
    X(NotGreater, relate<std::less_equal<>>)                        \
    X(Equal, relate<std::equal_to<>>)                               \
    X(NotEqual, relate<std::not_equal_to<>>)                        \
    /* Control. */                                                  \
    X(Jump, jump)                                                   \
    X(Test, test)                                                   \
    X(IfTruthy, if_truth<true>)                                     \
    X(IfFalsy, if_truth<false>)                                     \
    X(IfNotNull, if_tag<Tag::Null, false>)                          \
    X(IfString, if_tag<Tag::String, true>)                          \
    X(IfUnbound, if_tag<Tag::Unbound, true>)                        \
    X(IfBound, if_tag<Tag::Unbound, false>)                         \
    X(Pass, pass)                                                   \
    X(CountPass, slowly<operations::count_pass>)                    \
    X(LoadPasses, slowly<operations::load_passes>)                  \
    X(Point, slowly<operations::point>)                             \
    X(Unwind, slowly<operations::unwind_to>)                        \
    X(BreakOut, slowly<operations::break_out>)                      \
    X(ReturnHome, return_home)                                      \
    X(Raise, slowly<operations::raise>)                             \
    X(Fail, slowly<operations::fail>)                               \
    X(Exit, slowly<operations::exit>)                               \
    X(EndEnsure, slowly<operations::end_ensure>)                    \
    /* What frames without code of their own run. */                \
    X(ResumeTask, step_task)                                        \
    X(ResumePass, slowly<resume_pass>)                              \
    X(ResumeProgram, slowly<resume_program>)                        \
    /* Shorter ways to do what `Unwind` does. */                    \
    X(Leave, leave)                                                 \
    X(Return, return_with<Result::Working>)                         \
    X(ReturnCopy, return_with<Result::Copy>)                        \
    X(ReturnNull, return_with<Result::Null>)                        \
    X(ReturnReceiver, return_with<Result::Receiver>)                \
    X(EndProgram, slowly<operations::end_program>)                  \
    /* Built-in loops, inline. */                                   \
    CASPIAN_LOOP(X, Times)                                          \
    CASPIAN_LOOP(X, Upto)                                           \
    CASPIAN_LOOP(X, Downto)                                         \
    CASPIAN_LOOP(X, Each)                                           \
    X(EndLoop, end_loop)                                            \
    /* Speculative. */                                              \
    CASPIAN_SINKS(X, Copy, get_register)                            \
    CASPIAN_SINKS(X, Constant, get_constant)                        \
    CASPIAN_SINKS(X, Capture, get_capture)                          \
    CASPIAN_SINKS(X, Field, get_field)                              \
    CASPIAN_SINKS(X, Property, get_property)                        \
    CASPIAN_SINKS(X, Index, get_index)                              \
    CASPIAN_SINKS(X, Item, get_item)                                \
    CASPIAN_SINKS(X, Key, get_key)                                  \
    X(Length, get_length)                                           \
    X(Ask, ask)                                                     \
    X(PutCapture, put_capture)                                      \
    X(PutField, put_field)                                          \
    X(PutProperty, put_property)                                    \
    X(PutIndex, put_index)                                          \
    X(PutKey, put_key)                                              \
    X(Push, push)                                                   \
    CASPIAN_ARITHMETIC(X, Add)                                      \
    CASPIAN_ARITHMETIC(X, Subtract)                                 \
    CASPIAN_ARITHMETIC(X, Multiply)                                 \
    CASPIAN_ARITHMETIC(X, Divide)                                   \
    CASPIAN_ARITHMETIC(X, Modulo)                                   \
    CASPIAN_COMPARISON(X, Less, std::less<>)                        \
    CASPIAN_COMPARISON(X, NotLess, std::greater_equal<>)            \
    CASPIAN_COMPARISON(X, Greater, std::greater<>)                  \
    CASPIAN_COMPARISON(X, NotGreater, std::less_equal<>)            \
    CASPIAN_COMPARISON(X, Equal, std::equal_to<>)                   \
    CASPIAN_COMPARISON(X, NotEqual, std::not_equal_to<>)

namespace caspian::vm {

enum class Op : std::uint16_t {
#define CASPIAN_ENUMERATOR(name, ...) name,
    CASPIAN_OPCODES(CASPIAN_ENUMERATOR)
#undef CASPIAN_ENUMERATOR
    /// Leaves the interpreter.
    Halt,
};

/// Where a speculative instruction puts its value, always in register `a`.
enum class Sink : std::uint8_t {
    Borrow,  // a scratch register, without a hold
    Own,     // a working value
    Assign,  // a bound variable
    Define,  // a variable that is declared by this
};

/// Its right operand.
enum class Form : std::uint8_t { Register, Integer, Float };
inline constexpr int form_count = 3;

/// A `Loop` branch targets a `Pass`, and does that instruction's work itself when it can.
enum class Edge : std::uint8_t { Forward, Loop };

constexpr Op operator+(Op op, int offset) {
    return static_cast<Op>(static_cast<int>(op) + offset);
}

}  // namespace caspian::vm
