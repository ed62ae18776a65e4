// Functions, closures and blocks, and their parameters.
#include <algorithm>
#include <array>
#include <unordered_set>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

namespace {

/// The loops that take no arguments, so that `.each($x) do` can only be naming a parameter.
constexpr auto plain_loops = std::to_array<std::string_view>(
    {"each", "each_line", "times", "map", "keep", "reject", "sort_by", "min_by", "max_by"});

}  // namespace

Node* Parser::function_literal() {
    const Token& opener = advance();
    Function* function = make_function(
        opener.kind == Kind::Closure ? Function::Form::Closure : Function::Form::Function, opener);
    if ((at_on_line(Kind::Word) || at_on_line(Kind::Variable)) && peek(1).kind == Kind::LeftParen &&
        !peek(1).after_space && !(at_word("puts") || at_word("print"))) {
        error(peek().begin, "a function's name starts with `&`: write `&{}`", name_of(peek()));
    } else if (!at_on_line(Kind::Callee)) {
        return function_rest(function, opener);
    }
    const Token& name = advance();
    if (method_name_length(name_of(name)) == 0) {
        error(name.begin, "only a method of a class can be named after an operator");
    }
    auto* assign = make<Assign>(NodeKind::Assign, opener);
    assign->target = variable(NodeKind::Variable, name);
    assign->value = function;
    bind_name(*assign->target, *function);
    function_rest(function, opener);
    return finish(assign);
}

Function* Parser::make_function(Function::Form form, const Token& first) {
    auto* function = make<Function>(NodeKind::Function, first);
    function->form = form;
    return function;
}

Function* Parser::function_rest(Function* function, const Token& opener) {
    const DeclaredNames::Mark scope = names_.open_scope(!function->shares_variables());
    if (at_on_line(Kind::LeftParen)) parameters(*function);
    if (at_on_line(Kind::Do)) advance();
    function->body = body();
    names_.close_scope(scope);
    close_block(opener);
    return finish(function);
}

/// `opener` is the `do`, or the method's name in the older spelling `.each($x)`.
Function* Parser::block(const Token& opener, Function::Form form) {
    const bool is_older_spelling = opener.kind == Kind::Word;
    Function* function = make_function(form, is_older_spelling ? peek() : opener);
    const DeclaredNames::Mark scope = names_.open_scope(!function->shares_variables());
    if (at_on_line(Kind::LeftParen)) {
        parameters(*function);
    } else if (at_on_line(Kind::Pipe)) {
        error(peek().begin, "a block's parameters go in parentheses: `do ($x)`");
        advance();
        while (!peek().starts_line && advance().kind != Kind::Pipe) continue;
    }
    const Token* name = function->is_block() ? handle() : nullptr;
    if (is_older_spelling && accept(Kind::Do) && name == nullptr) name = handle();
    function->body = body(BodyKind::Plain, name);
    if (function->is_block()) sections(function->sections);
    names_.close_scope(scope);
    close_block(opener);
    return finish(function);
}

/// Whether the parentheses here hold a block's parameters, as in `$xs.each($x) … end`.
bool Parser::at_leading_parameters(const Call& call) const {
    if (!at_touching(Kind::LeftParen) || peek(1).kind != Kind::Variable ||
        std::ranges::find(plain_loops, call.name) == plain_loops.end()) {
        return false;
    }
    std::size_t ahead = 1;
    while (peek(ahead).kind == Kind::Variable && !names_.contains(name_of(peek(ahead)))) {
        if (peek(++ahead).kind != Kind::Comma) break;
        ++ahead;
    }
    if (peek(ahead).kind != Kind::RightParen) return false;
    const Token& after = peek(ahead + 1);
    if (after.kind != Kind::Do) return call.name == "each" && after.kind != Kind::Dofunc;
    return peek(ahead + 2).kind != Kind::LeftParen || peek(ahead + 2).starts_line;
}

void Parser::parameters(Function& function) {
    const Token& opener = advance();
    const Level level(*this, Context{.in_brackets = true});
    while (index_ != opener.link) {
        parameter(function);
        if (!accept(Kind::Comma)) break;
    }
    close_bracket(opener);
    check_parameters(function);
}

void Parser::parameter(Function& function) {
    Parameter entry{.begin = peek().begin};
    if (accept(Kind::Star)) {
        entry.kind = Parameter::Kind::Rest;
    } else if (accept(Kind::Power)) {
        entry.kind = Parameter::Kind::NamedRest;
    }
    if (at(Kind::Word)) {
        error(peek().begin, "a parameter's name starts with `$`: write `${}`", text(peek()));
    } else if (at(Kind::Callee)) {
        error(peek().begin, "a block is no parameter: use `yield` or `%call.blocks`");
    } else if (at(Kind::Field)) {
        entry.stores_field = true;
        if (function.form != Function::Form::Method) {
            error(peek().begin, "only a method has fields to store `@{}` in: write `${}`",
                  name_of(peek()));
        }
    } else if (!at(Kind::Variable)) {
        return expected("a parameter such as `$name`");
    }
    entry.variable = declare(advance());
    if (accept(Kind::Assign)) {
        entry.default_value = expression();
    } else if (accept_colon()) {
        parameter_options(entry);
    }
    if (entry.kind != Parameter::Kind::Plain && entry.default_value != nullptr) {
        error(entry.begin, "a `*` or `**` parameter has no default: it is empty if given nothing");
    }
    function.parameters.push_back(entry);
}

void Parser::parameter_options(Parameter& parameter) {
    if (!at(Kind::LeftBrace)) {
        return error(peek().begin, "write a default as `${} = value` or `${}: {default: value}`",
                     parameter.variable->name);
    }
    std::vector<Item> options;
    bracketed_items(options, ListKind::Hash);
    for (const Item& option : options) {
        const std::string_view name = option_name(option);
        if (name == "default") {
            parameter.default_value = option.value;
        } else if (name == "class") {
            parameter.required_class = option.value;
        } else if (name == "optional") {
            parameter.optional = flag_value(option);
        } else {
            unknown_option(option, {"default", "optional", "class"});
        }
    }
}

void Parser::check_parameters(const Function& function) {
    if (function.parameters.size() < 2) return;
    std::unordered_set<std::string_view> seen;
    bool has_rest = false;
    for (const Parameter& entry : function.parameters) {
        if (!seen.insert(entry.variable->name).second) {
            error(entry.begin, "there is already a parameter named `${}`", entry.variable->name);
        }
        if (entry.kind == Parameter::Kind::Rest && std::exchange(has_rest, true)) {
            error(entry.begin, "only one parameter can take the rest with `*`");
        }
        if (entry.kind == Parameter::Kind::NamedRest && &entry != &function.parameters.back()) {
            error(entry.begin, "`**${}` must be the last parameter", entry.variable->name);
        }
    }
}

std::string_view Parser::option_name(const Item& option) {
    if (option.key == nullptr || option.key->kind != NodeKind::String) return {};
    return option.key->as<Text>().text;
}

bool Parser::flag_value(const Item& option) {
    if (option.value->kind != NodeKind::True && option.value->kind != NodeKind::False) {
        error(option.value->begin, "expected `true` or `false`, written out");
    }
    return option.value->kind == NodeKind::True;
}

void Parser::unknown_option(const Item& option, const std::vector<std::string_view>& known) {
    const std::string_view name = option_name(option);
    std::string message = name.empty() ? "expected an option" : "there is no option `{}:`";
    if (const auto nearest = nearest_name(name, known)) {
        message += "; did you mean `" + *nearest + ":`?";
    } else {
        message += "; the options are";
        for (const std::string_view choice : known) message.append(" `").append(choice) += ":`";
    }
    error(option.begin, message, name);
}

}  // namespace caspian::syntax
