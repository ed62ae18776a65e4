// Class bodies, and methods defined on one object.
#include "engine/syntax/known_names.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

namespace {

std::string not_a_member_message(std::string_view word) {
    if (word == "def") return "a method is written `method name($a) ... end`, not with `def`";
    if (word.starts_with("attr_")) return "declare a field as `field :name, get: true, set: true`";
    std::string message =
        "a class body takes only `method`, `private method`, `field`, `inherits`, `abstract` and "
        "`on_close`";
    if (const auto nearest = nearest_name(
            word, {"method", "private", "field", "inherits", "abstract", "on_close"})) {
        message += "; did you mean `" + *nearest + "`?";
    }
    return message;
}

}  // namespace

Node* Parser::class_literal() {
    const Token& opener = advance();
    auto* node = make<Class>(NodeKind::Class, opener);
    node->is_instance = opener.kind == Kind::Instance;
    const bool is_named =
        at_on_line(Kind::Variable) ||
        (at_on_line(Kind::Word) && text(peek())[0] >= 'A' && text(peek())[0] <= 'Z');
    if (is_named) {
        error(peek().begin, "a class is a value, named by assigning it: write `${} = class`",
              name_of(peek()));
        skip_line();
    }
    const Level level(*this, Context{});
    ++open_classes_;
    for (start_statement(); !at(Kind::End) && !at(Kind::EndOfFile); start_statement()) {
        // Code back at the margin shows that the class lacks its `end`.
        const bool is_code = at(Kind::Variable) || at(Kind::Callee) ||
                             (at(Kind::Word) && is_known_command(text(peek())));
        if (is_code && peek().starts_line && peek().indent <= opener.indent) break;
        class_member(*node);
    }
    --open_classes_;
    if (at(Kind::End)) {
        close_block(opener);
    } else {
        report_unclosed(opener);
    }
    return finish(node);
}

void Parser::class_member(Class& into) {
    const Token& first = peek();
    if (at(Kind::Method) || at(Kind::Function)) return method(into, false);
    if (at_word("field")) return field(into);
    if (at_word("private")) {
        advance();
        if (at_on_line(Kind::Method) || at_on_line(Kind::Function)) return method(into, true);
        error(first.begin, "`private` marks one method: write `private method name()`");
    } else if (at_word("inherits")) {
        inherits(into);
    } else if (at_word("abstract")) {
        advance();
        std::vector<Item> values;
        arguments(values);
        if (values.size() > 1) error(first.begin, "write `abstract true`");
        into.is_abstract = values.empty() || flag_value(values[0]);
    } else if (at_word("on_close")) {
        advance();
        if (!at(Kind::Do)) return expected("`do ($call) ... end`");
        Function* handler = block(advance(), Function::Form::Handler);
        handler->name = "on_close";
        into.methods.push_back({handler, false});
    } else if (at_word("documentation") || at_word("vibecode") || text(first) == "%vibecode") {
        documentation();
    } else {
        error(first.begin, not_a_member_message(text(first)));
        const std::size_t start = index_;
        expression();
        if (index_ == start) advance();
    }
}

void Parser::inherits(Class& into) {
    const Token& word = advance();
    std::vector<Item> parents;
    arguments(parents);
    if (parents.empty()) error(word.begin, "`inherits` needs a class, as in `inherits $base`");
    for (const Item& parent : parents) {
        if (parent.kind != Item::Kind::Plain) {
            error(parent.begin, "`inherits` takes classes, written out one by one");
        }
        into.parents.push_back(parent.value);
    }
}

void Parser::method(Class& into, bool is_private) {
    const Token& opener = advance();
    Function* function = make_function(Function::Form::Method, opener);
    method_name(*function);
    into.methods.push_back({function_rest(function, opener), is_private});
}

void Parser::method_name(Function& method) {
    if (!at_on_line(Kind::Word) && !at_on_line(Kind::Callee)) {
        expected("a method's name");
        while (!peek().starts_line && !at(Kind::LeftParen) && !at(Kind::End)) advance();
        return;
    }
    const Token& name = advance();
    method.name = name_of(name);
    if (at_touching(Kind::Assign)) method.name += text(advance());
    if (method.name == "object" || method.name == "obj") {
        error(name.begin, "`{}` cannot be overridden: choose another name", method.name);
    }
}

void Parser::field(Class& into) {
    Class::Field entry;
    entry.begin = advance().begin;
    std::vector<Item> items;
    arguments(items);
    if (items.empty() || items[0].kind != Item::Kind::Plain ||
        items[0].value->kind != NodeKind::String) {
        return error(entry.begin, "`field` needs a name, as in `field :count`");
    }
    entry.name = items[0].value->as<Text>().text;
    for (std::size_t i = 1; i < items.size(); ++i) {
        const Item& option = items[i];
        const std::string_view name = option_name(option);
        if (name == "default") {
            entry.default_value = field_default(option);
        } else if (name == "get") {
            entry.get = flag_value(option);
        } else if (name == "set") {
            entry.set = flag_value(option);
        } else if (name == "getset") {
            entry.get = entry.set = flag_value(option);
        } else {
            unknown_option(option, {"default", "get", "set", "getset"});
        }
    }
    into.fields.push_back(std::move(entry));
}

/// The word `default` stands in for the tokens that would open and close the function.
Function* Parser::field_default(const Item& option) {
    auto* function = make<Function>(NodeKind::Function, option.begin, option.begin);
    function->form = Function::Form::FieldDefault;
    function->end = option.value->end;
    function->body = make_body();
    function->body->statements.push_back({option.value, option.value->begin, {}});
    function->body->close = option.begin;
    return function;
}

bool Parser::at_method_declaration() const {
    return peek(1).kind == Kind::Word || peek(1).kind == Kind::Callee;
}

Node* Parser::shadow_method() {
    const bool lacks_object = at_method_declaration();
    const Token& opener = advance();
    auto* node = make<ShadowMethod>(NodeKind::ShadowMethod, opener);
    node->method = make_function(Function::Form::Method, opener);
    if (lacks_object) {
        error(opener.begin,
              "a method belongs in a `class`, or on an object as `method $object.{}()`; for a "
              "function write `function &{}()`",
              name_of(peek()));
        node->object = placeholder();
    } else {
        node->object = shadowed_object();
        if (!accept(Kind::Dot)) expected("`.` and a method's name");
    }
    method_name(*node->method);
    function_rest(node->method, opener);
    return finish(node);
}

/// Everything before the last name in `method $a.b[0].name()`.
Node* Parser::shadowed_object() {
    const Level level(*this);
    const Offset begin = peek().begin;
    Node* object = primary();
    const auto goes_on = [&](const Token& token) {
        return !token.after_space && (token.kind == Kind::Dot || token.kind == Kind::LeftBracket);
    };
    while (at(Kind::LeftBracket) || (at(Kind::Dot) && peek(1).is_word() && goes_on(peek(2)))) {
        if (at(Kind::LeftBracket)) {
            object = subscript(object, begin);
            continue;
        }
        advance();
        const Token& name = advance();
        auto* call = make<Call>(NodeKind::Send, name.begin, begin);
        call->name = text(name);
        call->receiver = std::exchange(object, call);
    }
    return object;
}

}  // namespace caspian::syntax
