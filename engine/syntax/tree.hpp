// The syntax tree: what the parser builds, the resolver annotates and the compiler reads.
//
// Sugar is gone by now. Operators and subscripts are `Send`s, pipes are calls, `unless` and
// `until` are flags, and `function &f` is an assignment. Chains of `Send::receiver` and
// `Logical::left` may be as long as the file, so walk those two with a loop; every other kind of
// nesting is bounded by the parser.
#pragma once

#include <cassert>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace caspian::syntax {

/// A byte position in `Source::text()`.
using Offset = std::uint32_t;

enum class NodeKind : std::uint8_t {
    Null,            // Node; also what `documentation`, `vibecode` and `exports` leave
    True,            // Node
    False,           // Node
    Integer,         // Integer
    Float,           // Float
    String,          // Text
    Interpolation,   // List: the parts, in order
    Pattern,         // Pattern
    Array,           // Collection
    Hash,            // Collection
    Variable,        // VariableUse: `$v`, `%module.v`, and the callee of `&v`
    VariableHandle,  // VariableUse: `$$v`
    Field,           // Text: `@f`
    Self,            // Node: `%self`, `self`
    Global,          // Text: `%name`, without the sigil; `%bucket`, `%platter` and `%call` too
    Assign,          // Assign
    Not,             // Unary: `!`, `not`
    And,             // Logical
    Or,              // Logical
    Ternary,         // Ternary
    NullChain,       // Unary: where a `NullGuard` inside it lands, with null
    NullGuard,       // Unary: its operand, unless null; from `&.` and `|&`
    Send,            // Call: a method, operator or subscript
    Invoke,          // Call: `&f(…)` and `&(…)(…)`; `receiver` is the callee
    Command,         // Call: a bare word such as `puts`; no receiver
    Super,           // Call: no receiver
    Yield,           // Call: no receiver
    Import,          // Unary: `%(path)`, `%fetch(path)`
    If,              // If
    While,           // While
    Begin,           // Begin
    Catch,           // Catch
    Function,        // Function
    ShadowMethod,    // ShadowMethod
    Class,           // Class
    Break,           // LoopJump
    Next,            // LoopJump
    Return,          // Unary; the operand may be absent
    Raise,           // Unary
    Exit,            // Unary; the operand may be absent
};

struct Node {
    Node() = default;
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    virtual ~Node() = default;

    template <class T>
    const T& as() const {
        assert(dynamic_cast<const T*>(this) != nullptr);
        return static_cast<const T&>(*this);
    }
    template <class T>
    T& as() {
        assert(dynamic_cast<T*>(this) != nullptr);
        return static_cast<T&>(*this);
    }

    NodeKind kind = NodeKind::Null;
    /// The token that errors point at and snapshots name: a call's method name, operator, `[` or
    /// `&`; an assignment's `=`; otherwise the first token. No two nodes of a kind share one.
    Offset anchor = 0;
    /// The node's whole text.
    Offset begin = 0;
    Offset end = 0;
};

struct Function;

/// One declared variable or parameter.
struct Variable {
    std::string name;
    Offset declared_at = 0;
    /// Null for a variable of a session, which an input's top level captures.
    const Function* owner = nullptr;
    /// Its place in `Tree::definitions`, or -1. Definitions are never captured.
    int definition = -1;
    /// Of a definition: the function, class or import that it is bound to.
    const Node* value = nullptr;
    /// Some closure or block uses it from outside its owner.
    bool captured = false;
    /// `$$name` appears somewhere.
    bool has_handle = false;
    /// Something other than its declaration assigns to it.
    bool reassigned = false;
};

struct Statement {
    Node* expression = nullptr;
    Offset begin = 0;
    /// The variables that this statement adds to its own scope, in text order. Those declared in
    /// the condition of an `if` or `while` belong to the scope around it, and so are here.
    std::vector<const Variable*> declares;
};

/// A `# CAPTURED HERE` comment.
struct CaptureMark {
    /// The statement that it stands before; the number of statements if it follows them all.
    std::uint32_t before = 0;
    Offset comment = 0;
    /// False when it shares a line with that statement.
    bool own_line = true;
};

/// The statements of one scope.
struct Body {
    std::vector<Statement> statements;
    std::vector<CaptureMark> captures;
    /// The token that closes it (`end`, `else`, …); for a file, just past its last token.
    /// No two bodies share one.
    Offset close = 0;
    /// The `$k` of `as $k`: a variable of this scope, declared first (after any parameters).
    const Variable* handle = nullptr;
};

/// The optional tail of a loop. `before` and `between` run inside the loop (for a block, inside
/// that block), just ahead of its body; `after` and `noloop` run outside it. None of them sees the
/// variables that the body's statements declare.
struct LoopSections {
    Body* before = nullptr;
    Body* between = nullptr;
    Body* after = nullptr;
    Body* noloop = nullptr;

    bool any() const {
        return before != nullptr || between != nullptr || after != nullptr || noloop != nullptr;
    }
};

struct Integer : Node {
    std::int64_t value = 0;
};

struct Float : Node {
    double value = 0;
};

struct Text : Node {
    std::string text;
};

struct List : Node {
    std::vector<Node*> items;
};

struct Pattern : Node {
    std::string text;
    std::string flags;
};

struct Unary : Node {
    Node* operand = nullptr;
};

struct Logical : Node {
    Node* left = nullptr;
    Node* right = nullptr;
};

struct Ternary : Node {
    Node* condition = nullptr;
    Node* then = nullptr;
    Node* otherwise = nullptr;
};

/// One argument of a call, or one entry of a literal.
struct Item {
    enum class Kind : std::uint8_t {
        Plain,        // value
        Keyed,        // key: value. In a call the key is always a `String`
        Spread,       // *value
        KeyedSpread,  // **value
    };
    Kind kind = Kind::Plain;
    Node* key = nullptr;
    Node* value = nullptr;
    Offset begin = 0;
};

struct Collection : Node {
    std::vector<Item> items;
};

struct VariableUse : Node {
    enum class Binding : std::uint8_t {
        Variable,     // `variable`: a local, a capture or a definition
        OwnFunction,  // `function`: the named sealed function around it, which is no definition
        Session,      // a session's definition, sought when it runs; else as `Unknown`
        Unknown,      // raises `problem` when it runs
    };
    std::string name;
    /// Written `%module.name`, so only a definition will do.
    bool through_module = false;

    Binding binding = Binding::Unknown;
    const Variable* variable = nullptr;
    const Function* function = nullptr;
    std::string problem;
};

/// Selectors that have no spelling of their own.
namespace selector {
inline constexpr const char* negate = "-@";
inline constexpr const char* subscript = "[]";
inline constexpr const char* subscript_or_null = "[]?";
/// `$a[-0]`; it takes no argument, and can be assigned to.
inline constexpr const char* subscript_last = "[-0]";
}  // namespace selector

struct Call : Node {
    Node* receiver = nullptr;
    /// The selector or command.
    std::string name;
    /// Positional items come before keyed ones.
    std::vector<Item> arguments;
    std::vector<Function*> blocks;
};

struct Assign : Node {
    enum class Mode : std::uint8_t {
        Plain,     // =
        Operator,  // += and the like; `++` is `+= 1`
        Or,        // ||=
        And,       // &&=
    };
    Mode mode = Mode::Plain;
    /// The selector of `Mode::Operator`.
    std::string op;
    /// A `Variable`, a `Field`, or a `Send` with plain arguments and no blocks (a property or a
    /// subscript), whose setter is its name followed by `=`.
    Node* target = nullptr;
    Node* value = nullptr;
    /// This assignment declares its target. Only `Plain` and `Or` can.
    bool declares = false;
};

struct If : Node {
    struct Branch {
        Node* condition = nullptr;
        Body* body = nullptr;
    };
    std::vector<Branch> branches;
    Body* otherwise = nullptr;
    /// `unless`: the first condition is turned round.
    bool negated = false;
    /// With `as $k`, every body of the construct has its own `Body::handle` of that name.
    bool has_handle = false;
};

struct While : Node {
    /// Never sees the body's variables.
    Node* condition = nullptr;
    Body* body = nullptr;
    bool negated = false;     // until
    bool body_first = false;  // begin … while
    LoopSections sections;
};

struct Begin : Node {
    Body* body = nullptr;
    Body* ensure = nullptr;
};

struct Catch : Node {
    std::vector<Node*> filters;
    Body* body = nullptr;
};

struct Parameter {
    enum class Kind : std::uint8_t { Plain, Rest, NamedRest };
    Kind kind = Kind::Plain;
    /// `@a` is the parameter `$a`, stored into the field as the method starts.
    const Variable* variable = nullptr;
    bool stores_field = false;
    bool optional = false;
    /// These two see the parameters before this one, and may declare nothing.
    Node* default_value = nullptr;
    Node* required_class = nullptr;
    Offset begin = 0;
};

struct Function : Node {
    enum class Form : std::uint8_t {
        File,          // the top level
        Function,      // sealed
        Method,        // sealed
        SealedBlock,   // dofunc
        Closure,       // shares variables
        Block,         // do; shares variables
        Handler,       // on_close do; shares variables, and has a receiver of its own
        FieldDefault,  // the same, for a default; its body is that one expression
    };
    Form form = Form::Function;
    /// A method's name, or the variable that it is assigned to as it is made; else empty.
    std::string name;
    std::vector<Parameter> parameters;
    Body* body = nullptr;
    LoopSections sections;  // blocks only
    const Function* parent = nullptr;
    /// For a block, the call that it is passed to.
    const Call* call = nullptr;

    /// The outer variables that it or anything nested in it uses, in order of first use.
    std::vector<const Variable*> captures;
    // Each flag is set where the thing is named, and on every `Closure` and `Block` from there
    // outward, up to and including the first function of another form.
    bool uses_self = false;          // %self, @f, %bucket, %platter, super, %call
    bool uses_method = false;        // super, %platter
    bool uses_own_function = false;  // Binding::OwnFunction
    /// `yield` or `%call`. Spreads outward through `Block`s only.
    bool uses_blocks = false;
    /// `%call` is named directly in it. Does not spread.
    bool names_call = false;

    bool shares_variables() const { return form >= Form::Closure; }
    bool is_block() const { return form == Form::Block || form == Form::SealedBlock; }
    bool has_receiver() const {
        return form == Form::Method || form == Form::Handler || form == Form::FieldDefault;
    }
};

/// `method $o.m() … end`
struct ShadowMethod : Node {
    Node* object = nullptr;
    Function* method = nullptr;
};

struct Class : Node {
    struct Method {
        /// Of the form `Method`, or a `Handler` named `on_close`.
        Function* function = nullptr;
        bool is_private = false;
    };
    struct Field {
        std::string name;
        /// Of the form `FieldDefault`, or absent.
        Function* default_value = nullptr;
        bool get = false;
        bool set = false;
        Offset begin = 0;
    };
    /// The variable that it is assigned to as it is made; else empty.
    std::string name;
    /// Evaluated in the scope around the class.
    std::vector<Node*> parents;
    std::vector<Method> methods;
    std::vector<Field> fields;
    bool is_abstract = false;
    /// `instance … end`: the value is `.new()` of the class.
    bool is_instance = false;
};

struct LoopJump : Node {
    /// The N of `break N`.
    std::uint32_t levels = 1;
    /// The `While`, or the `Function` of a block, that it leaves. A jump never crosses a function
    /// that is not a block; one with no loop to leave is a syntax error.
    const Node* loop = nullptr;
};

/// For an input of an interactive session: what earlier inputs left, as far as this one names it.
struct EarlierNames {
    std::vector<std::string> variables;
    /// Those that hold a function, class or module.
    std::vector<std::string> definitions;
};

/// The text after `exports`, which leaves a `Null`, or after an import's `expects:`.
struct InterfaceText {
    const Text* literal = nullptr;
    /// Null for `exports`.
    const Node* import = nullptr;
    /// Where the text starts; for a heredoc, its first line.
    Offset first_line = 0;
};

/// A parsed file. It owns its nodes, flat, so that freeing it does not recurse.
struct Tree {
    Function* file = nullptr;
    /// In text order.
    std::vector<const Variable*> definitions;
    /// Every function of the file, `file` first.
    std::vector<const Function*> functions;
    /// Every class of the file.
    std::vector<const Class*> classes;
    std::vector<InterfaceText> interfaces;

    std::vector<std::unique_ptr<Node>> nodes;
    std::vector<std::unique_ptr<Body>> bodies;
    std::vector<std::unique_ptr<Variable>> variables;
};

}  // namespace caspian::syntax
