// Tokens to tree, by recursive descent. The grammar is spread over the parse_*.cpp files.
//
// An error never unwinds. The parser reports it, puts a null in place of what is missing and goes
// on, keeping quiet until the next line's statement, so that blocks stay matched with their `end`s.
#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/syntax/declared_names.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/token.hpp"

namespace caspian::syntax {

/// Whether a top-level variable bound to `value` can be a definition.
bool is_definition_value(const Node& value);

class Parser {
public:
    Parser(const Source& source, Tokens tokens, Parsed& result)
        : source_(source), tokens_(std::move(tokens)), tree_(result.tree), errors_(result.errors) {}

    /// False if it gave up at the nesting limit.
    bool run(const EarlierNames* earlier);

private:
    enum class Precedence : std::uint8_t {
        None,
        Or,
        And,
        Not,
        Pipe,
        Equality,
        Ordering,
        Append,
        Sum,
        Product,
        Unary,
    };

    /// What surrounds an expression. Brackets and bodies each start afresh.
    struct Context {
        bool in_brackets = false;     // line ends mean nothing
        bool in_argument = false;     // of a call without parentheses: a pipe ends it
        bool in_condition = false;    // a call after a call starts the body
        bool in_loop_header = false;  // a plain `do` belongs to the loop
    };

    /// One more level of nesting, in a given context, for as long as it lives.
    class Level {
    public:
        Level(Parser& parser, Context context);
        explicit Level(Parser& parser) : Level(parser, parser.context_) {}
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;
        ~Level();

    private:
        Parser& parser_;
        Context outer_;
    };

    enum class BodyKind : std::uint8_t { Plain, Branch, Begin };
    enum class ListKind : std::uint8_t { Arguments, Array, Hash };

    // parser.cpp: the cursor, errors and nodes.
    const Token& peek(std::size_t ahead = 0) const;
    bool at(TokenKind kind) const { return peek().kind == kind; }
    bool at_on_line(TokenKind kind) const { return at(kind) && !peek().starts_line; }
    bool at_touching(TokenKind kind) const { return at(kind) && !peek().after_space; }
    bool at_word(std::string_view word) const {
        return at(TokenKind::Word) && text(peek()) == word;
    }
    /// Whether the next token can go on with the expression before it.
    bool continues() const { return !peek().starts_line || context_.in_brackets; }
    const Token& advance();
    bool accept(TokenKind kind);
    bool accept_colon();
    Offset previous_end() const;
    std::string_view text(const Token& token) const;
    std::string_view text(const Node& node) const;
    /// Its text without any sigil.
    std::string_view name_of(const Token& token) const;
    std::string shown(const Token& token) const;
    std::string opened_here(const Token& opener) const;

    void error(Offset at, std::string_view message);
    /// The same, with every `{}` in `message` replaced by `detail`.
    void error(Offset at, std::string_view message, std::string_view detail);
    void expected(std::string_view what);
    void note_if_foreign(const Token& word);
    void skip_line();
    void close_bracket(const Token& opener);
    void reach_depth(int depth);

    /// Out of line to keep the frames of the recursive descent small.
    template <class T>
    [[gnu::noinline]] T* make(NodeKind kind, Offset anchor, Offset begin) {
        return static_cast<T*>(adopt(std::make_unique<T>(), kind, anchor, begin));
    }
    template <class T>
    T* make(NodeKind kind, const Token& first) {
        return make<T>(kind, first.begin, first.begin);
    }
    template <class T>
    T* finish(T* node) const {
        node->end = previous_end();
        return node;
    }
    Node* adopt(std::unique_ptr<Node> node, NodeKind kind, Offset anchor, Offset begin);
    Node* placeholder();
    Node* wrap(NodeKind kind, Node* operand, Offset anchor, Offset begin);
    Text* make_text(NodeKind kind, const Token& token, std::string_view text);
    Body* make_body();
    const Variable* declare(const Token& token);

    // parse_statements.cpp
    Body* body(BodyKind kind = BodyKind::Plain, const Token* handle = nullptr,
               const Token* opener = nullptr);
    void statements(Body& into, BodyKind kind, const Token* opener);
    bool ends_body(BodyKind kind, const Token* opener) const;
    void start_statement();
    void statement(Body& into);
    void check_statement_end();
    void stray_closer();
    void close_block(const Token& opener);
    void report_unclosed(const Token& opener);
    void suspect(const Token& opener, std::string_view advice);
    void place_captures(std::size_t before_token, bool own_line);

    // parse_expressions.cpp
    Node* expression();
    Node* nested_expression(Context context);
    Node* binary(Precedence loosest);
    Precedence next_precedence() const;
    Node* operation(Node* left, Offset begin, Precedence precedence, bool is_nested);
    Node* pipeline(Node* input, Offset begin);
    Node* pipe_stage(Node* input, Offset begin);
    Node* unary();
    Node* power(Node* base, Offset begin);
    Call* operator_call(Node* receiver, const Token& token, Offset begin, Node* argument);
    Node* assignment(Node* target, Offset begin);
    void check_target(const Node& target, const Token& token);
    void bind_name(const Node& target, Node& value);

    // parse_calls.cpp
    Node* postfix(Node* operand, Offset begin);
    Node* send(Node* receiver, Offset begin);
    Node* subscript(Node* receiver, Offset begin);
    void refuse_negative_zero(const std::vector<Item>& keys);
    Node* invoke();
    Node* command();
    Node* global();
    Node* module_member(const Token& first);
    Node* documentation();
    Call* call_tail(Call* call);
    void arguments(std::vector<Item>& into);
    void blocks(Call& call);
    bool starts_value() const;
    bool starts_argument() const;
    bool at_label() const;
    void bracketed_items(std::vector<Item>& into, ListKind kind);
    void item(std::vector<Item>& into, ListKind kind);
    void check_item(const std::vector<Item>& before, const Item& item, ListKind kind);

    // parse_interfaces.cpp
    Node* exports();
    Node* import();
    /// Null unless `items` are a path and at most one option.
    Node* import_of(const std::vector<Item>& items, Offset begin);
    void interface_text(const Node& value, const Node* import);

    // parse_primaries.cpp
    Node* primary();
    Node* missing_value();
    Node* number(const Token& first, bool negative);
    Node* string();
    Node* interpolation();
    Node* pattern();
    Node* collection(NodeKind kind, ListKind list);
    Node* group();
    VariableUse* variable(NodeKind kind, const Token& token);

    // parse_control.cpp
    Node* conditional();
    Node* condition(const Token& opener, bool is_loop);
    const Token* handle();
    void check_header_end(const Token& opener);
    Node* loop();
    Node* begin_block();
    void sections(LoopSections& into, BodyKind kind = BodyKind::Plain,
                  const Token* opener = nullptr);
    Node* catch_block();
    Node* loop_jump();
    Node* leave(NodeKind kind);
    Node* foreign_block();

    // parse_functions.cpp
    Node* function_literal();
    Function* make_function(Function::Form form, const Token& first);
    Function* function_rest(Function* function, const Token& opener);
    Function* block(const Token& opener, Function::Form form);
    bool at_leading_parameters(const Call& call) const;
    void parameters(Function& function);
    void parameter(Function& function);
    void parameter_options(Parameter& parameter);
    void check_parameters(const Function& function);
    static std::string_view option_name(const Item& option);
    bool flag_value(const Item& option);
    void unknown_option(const Item& option, const std::vector<std::string_view>& known);

    // parse_classes.cpp
    Node* class_literal();
    void class_member(Class& into);
    void method(Class& into, bool is_private);
    void method_name(Function& method);
    void field(Class& into);
    void inherits(Class& into);
    Function* field_default(const Item& option);
    bool at_method_declaration() const;
    Node* shadow_method();
    Node* shadowed_object();

    const Source& source_;
    Tokens tokens_;
    Tree& tree_;
    std::vector<Diagnostic>& errors_;
    std::size_t index_ = 0;
    Context context_;
    DeclaredNames names_;
    Body* body_ = nullptr;
    std::size_t next_capture_ = 0;
    int open_classes_ = 0;
    const Token* statement_start_ = nullptr;
    bool has_exports_ = false;
    /// The token after the last arguments that had no parentheses.
    std::size_t bare_arguments_end_ = 0;

    int depth_ = 0;
    /// The depth of the deepest part of the current operand, which a pipe or `&.` adds to.
    int deepest_ = 0;
    bool gave_up_ = false;

    bool quiet_ = false;
    /// Another language's word in this statement: the likely cause of any error in it.
    const Token* foreign_word_ = nullptr;
    /// Blocks that look as if they lack their `end`. They take the blame if one is missing.
    std::deque<Diagnostic> suspects_;
    /// The likely cause, if an `end` is left over.
    std::string surplus_end_cause_;
    /// Blocks written with braces, which have been reported, and whose `end` is not missed.
    int braced_blocks_ = 0;
};

}  // namespace caspian::syntax
