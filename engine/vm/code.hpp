// A compiled function: its instructions, and the tables that say what its registers mean.
//
// Registers are used as a stack, with no gaps: the callee or receiver, the parameters, then each
// scope's variables and the working values above them. A `Site` gives how many are live at one
// place, and its chain of `Context`s what they are. That is all that unwinding and snapshots need,
// and it is the same with optimisation on and off.
#pragma once

#include <array>
#include <cstdint>
#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

#include "engine/syntax/tree.hpp"
#include "engine/vm/opcodes.hpp"
#include "engine/vm/values.hpp"

namespace caspian::vm {

struct Native;
struct Routine;
struct EntryPoint;

/// Registers are byte offsets from the frame's base, and jumps from the instruction itself.
struct Instruction {
    const void* handler = nullptr;
    std::int32_t a = 0;
    std::int32_t b = 0;
    /// The only operand that an inline cache changes.
    mutable std::int32_t c = 0;
    std::int32_t d = 0;
    std::uint64_t k = 0;

    template <class T>
    T& data() const {
        return *reinterpret_cast<T*>(k);
    }
};

inline constexpr std::int32_t register_bytes = sizeof(Reference);
inline constexpr std::uint32_t no_index = UINT32_MAX;

/// What becomes of a function's last value. Each is compiled separately.
enum class Use : std::uint8_t {
    Result,
    Unused,    // dropped when its statement ends: a loop's block, an `on_close`, the main file
    Receiver,  // the same, and the call gives its receiver: `init`, an imported file
};

// What is being done at a place in the source. Snapshots store these names.
#define CASPIAN_ACTS(X)                                                             \
    X(Statement, "statement") /* about to run */                                    \
    X(Mark, "mark")           /* a CAPTURED HERE comment */                         \
    X(End, "end")             /* after the last statement of a file */              \
    X(Enter, "enter")         /* a function whose parameters are bound */           \
    X(Pass, "pass")           /* the start of a pass of a while loop */             \
    X(Read, "read")           /* of a name or field */                              \
    X(Call, "call")           /* of a function, method or operator, or an import */ \
    X(Operate, "operate")     /* the operator of += and the like */                 \
    X(Store, "store")         /* an assignment, or its setter */                    \
    X(Stored, "stored")       /* dropping a setter's result */                      \
    X(Item, "item")           /* adding to a literal or to spread arguments */      \
    X(Text, "text")           /* to_string of an interpolated part */               \
    X(Make, "make")           /* of an object from its evaluated parts */           \
    X(Check, "check")         /* of a parameter's class */                          \
    X(Test, "test")           /* of a condition */                                  \
    X(Operand, "operand")     /* dropping the operand of && or ! */                 \
    X(Skip, "skip")           /* the rest of a chain, after a null */               \
    X(Discard, "discard")     /* of a statement's value */                          \
    X(Finish, "finish")       /* dropping a construct's block, handle or filters */ \
    X(Leave, "leave")         /* a scope at its end */                              \
    X(Jump, "jump")           /* return, break, next, raise, exit, or an ensure's end */

enum class Act : std::uint8_t {
#define CASPIAN_ENUMERATOR(name, text) name,
    CASPIAN_ACTS(CASPIAN_ENUMERATOR)
#undef CASPIAN_ENUMERATOR
};

std::string_view name_of(Act act);

struct Site {
    syntax::Offset at = 0;
    Act act = Act::Statement;
    /// It calls, with its operands as callee and arguments.
    bool calls = false;
    /// The working values that it leaves above `live` when it is done.
    std::uint8_t results = 0;
    /// It does not go on by itself: only a jump is ever suspended here.
    bool jumps = false;
    std::uint32_t context = no_index;
    /// The registers below its operands.
    std::uint32_t live = 0;
    std::uint32_t operands = 0;
    std::uint32_t instruction = no_index;
    /// Where to go on when it is done.
    std::uint32_t next = 0;
    /// For messages; may be null.
    const syntax::Node* node = nullptr;
};

enum class ScopeKind : std::uint8_t {
    Parameters,
    Body,  // the rest of the scope that `Parameters` opened
    Branch,
    Loop,
    Begin,
};

struct Scope {
    /// A variable, and what the compiled code takes for granted of it.
    struct Entry {
        const syntax::Variable* variable = nullptr;
        /// It has its ID at every site that has it.
        bool is_declared = false;
        /// It has a value once the site with this index is done, and at every later one.
        std::uint32_t bound_from = no_index;
    };
    ScopeKind kind = ScopeKind::Body;
    /// The start of the statement that it is part of.
    syntax::Offset opened_at = 0;
    /// In the order of their registers.
    std::vector<Entry> variables;
};

/// What the last register of a context must be for the code that uses it.
enum class Expect : std::uint8_t {
    Anything,
    Null,
    Array,
    Hash,
    Scratch,
    Block,
    BlockOrNull,
    ClassOrNull,
    Counter,  // the handle of a while loop
    BranchHandle,
    WaitingJump,  // null, or `Jump::pack`
};

/// Something that the code at a site is inside of. It has the registers from `first` on, and has
/// been left once they are no longer live.
struct Context {
    enum class Kind : std::uint8_t {
        Scope,       // `size` of the variables of `scope`
        Operand,     // a working value that must be `expect`
        Construct,   // a loop or a branch with a handle: its result, then any handle
        BlockCall,   // a call in progress: its first block
        InlineBody,  // a block compiled in place: the register that would be its callee
        Catch,       // its result, then its filters
        Ensure,      // the guarded part: room for a value and a jump
        Ensuring,    // the `ensure` part: the value and the jump that wait for it
    };
    Kind kind = Kind::Scope;
    Expect expect = Expect::Anything;
    std::uint32_t parent = no_index;
    std::uint32_t first = 0;
    std::uint32_t size = 0;
    /// Instructions: where a jump out of it or a handler goes on, and where `next` does.
    std::uint32_t exit = no_index;
    std::uint32_t next = no_index;
    /// For `InlineBody`, the site of the call that it stands for.
    std::uint32_t call_site = no_index;
    Scope* scope = nullptr;
    /// The construct or call; for `InlineBody`, the block.
    const syntax::Node* node = nullptr;

    bool is_jump_target() const { return kind == Kind::Construct || kind == Kind::BlockCall; }
    std::uint32_t end() const { return first + size; }
};

/// What a lookup found.
struct Method {
    enum class Kind : std::uint8_t {
        None,
        Function,
        Getter,
        Setter,
        Native,
        Construct,    // `new`
        Fill,         // the `init` of a class that has none
        CallItself,   // `call` of a function
        Definition,   // of a module
        ListClasses,  // an array's method, sent to `.object.classes`
    };
    Kind kind = Kind::None;
    bool is_private = false;
    union {
        Record* function = nullptr;
        String* field;
        const Native* native;
        Reference* definition;
    };
};

struct MethodCache {
    /// See `dispatch_key`.
    std::uint64_t key = UINT64_MAX;
    /// Only what can be run without looking at the arguments again is cached.
    Method method;
    /// For `Function`, and for a `Construct` with an `init` (which is then `method.function`).
    const EntryPoint* entry = nullptr;
    /// For `Getter`: where the field last was.
    std::int32_t place = 0;
};

struct CallSite {
    enum class Target : std::uint8_t { Method, Callee, Command, Super };
    std::array<MethodCache, 2> caches;
    /// The last lookup, whatever it found.
    MethodCache last;
    String* selector = nullptr;
    /// With the named ones.
    std::uint32_t count = 0;
    /// Of the last arguments.
    std::vector<String*> names;
    Target target = Target::Method;
    bool to_self = false;
    /// The first block is in the register below the callee.
    bool has_block = false;
    /// The arguments are two scratch lists: the positional ones, and names and values in turn.
    bool spreads = false;
};

/// For the getter or setter that a speculative instruction hopes to meet.
struct PropertyCache {
    gc::Id class_id = UINT64_MAX;
    String* field = nullptr;
    gc::Id other_class_id = UINT64_MAX;
    String* selector = nullptr;
};

/// Where each hold of a new function comes from.
struct FunctionPlan {
    struct Source {
        enum class Kind : std::uint8_t { Null, Zero, Register, Hold, Capture };
        Kind kind = Kind::Null;
        std::uint32_t index = 0;
    };
    Routine* routine = nullptr;
    std::vector<Source> sources;
};

struct ClassPlan {
    const syntax::Class* node = nullptr;
    /// As `member_functions` lists them.
    std::vector<FunctionPlan> functions;
};

/// The kinds of an instruction's four operands, for the listing: `r`egister, `l`abel, `n`umber,
/// `-`.
struct Shape {
    Op op = Op::Halt;
    std::array<char, 4> operands{};
};

struct Code {
    enum class Kind : std::uint8_t {
        Function,
        Task,     // a built-in that calls Caspian code
        Pass,     // a collection pass, below the `on_close` that it is running
        Program,  // the bottom frame, which ends the program
    };
    Kind kind = Kind::Function;
    Use use = Use::Result;
    Routine* routine = nullptr;
    std::uint32_t register_count = 0;

    std::vector<Instruction> instructions;
    std::vector<Shape> shapes;
    /// For each instruction.
    std::vector<std::uint32_t> site_indexes;
    /// The first is the function's `Enter`.
    std::vector<Site> sites;
    std::vector<Context> contexts;

    // Instructions and contexts point into these.
    std::forward_list<Scope> scopes;
    std::forward_list<CallSite> call_sites;
    std::forward_list<PropertyCache> property_caches;
    std::forward_list<FunctionPlan> function_plans;
    std::forward_list<ClassPlan> class_plans;
    std::forward_list<Raise> failures;

    const Site& site_of(const Instruction* instruction) const {
        return sites[site_indexes[static_cast<std::size_t>(instruction - instructions.data())]];
    }
    const Context* context(std::uint32_t index) const {
        return index == no_index ? nullptr : &contexts[index];
    }
    /// Leaves out the sites of blocks compiled in place. Null if there is none.
    const Site* find_site(syntax::Offset at, Act act) const;
    bool is_inlined(const Site& site) const;

private:
    /// Indexes of `sites` by place and act, made when first needed.
    mutable std::vector<std::uint32_t> sorted_sites_;
};

/// The address of each instruction's handler, in the order of `Op`.
const void* const* handler_table();

}  // namespace caspian::vm
