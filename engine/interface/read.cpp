// The grammar, by recursive descent.
#include "engine/interface/read.hpp"

#include <algorithm>
#include <unordered_set>

#include "engine/interface/hashes.hpp"
#include "engine/interface/names.hpp"
#include "engine/interface/scanner.hpp"

namespace caspian::interface {

namespace {

std::optional<Kind> builtin_kind(const Word& word) {
    if (word.is("float32")) return Kind::F32;
    if (word.is("float64")) return Kind::F64;
    for (auto code = static_cast<int>(Kind::Bool); code <= static_cast<int>(Kind::Tuple); ++code) {
        if (word.is(keyword_of(static_cast<Kind>(code)))) return static_cast<Kind>(code);
    }
    return std::nullopt;
}

bool opens_members(const Word& word) {
    return word.is("record") || word.is("variant") || word.is("enum") || word.is("flags");
}

class Reader {
public:
    Reader(std::string_view text, Reading& reading)
        : in_(text), document_(reading.document), names_(reading) {}

    void run() {
        while (!in_.at_end()) declaration();
        names_.resolve();
    }

private:
    using Seen = std::unordered_set<std::string_view>;

    void declaration() {
        if (in_.accept(";") || in_.accept(",")) return;
        if (in_.accept("@")) {  // such as `@since(version = 1.0.0)`
            in_.word("an annotation's name");
            if (in_.at("(")) in_.skip_past(")");
            return;
        }
        const bool is_labelled = in_.at_label();
        const Word first = in_.word("a declaration");
        if (is_labelled) {
            in_.expect(":");
            if (!in_.accept_keyword("func")) in_.expected("`func`");
            return bind(first, function());
        }
        if (first.is("func")) {
            const Word name = in_.word("the function's name");
            return bind(name, function());
        }
        if (first.is("type") || opens_members(first)) return type_declaration(first);
        if (first.is("use")) return use();
        if (first.is("interface") && scope_ == 0) return interface();
        if (first.is("package") && scope_ == 0) return (void)in_.path("the package's name");
        if (first.is("interface")) throw Fault{first.at, "an interface cannot stand in another"};
        if (first.is("world") || first.is("resource")) {
            throw Fault{first.at, "WIT's " + cite(first.text) + " is not supported"};
        }
        throw Fault{first.at,
                    "expected `interface`, `record`, `variant`, `enum`, `flags`, `type` or a "
                    "function, as in `name: func()`, not " +
                        cite(first.text)};
    }

    void bind(const Word& name, TypeId type) {
        names_.declare(scope_, name, type);
        auto& bindings = scope_ == 0 ? document_.bindings : document_.interfaces.back().bindings;
        bindings.push_back({std::string(name.text), type, name.at});
    }

    void interface() {
        const Word name = in_.path("the interface's name");
        scope_ = names_.declare_interface(name);
        document_.interfaces.push_back({std::string(name.text), name.at, {}});
        in_.expect("{");
        while (!in_.accept("}")) {
            if (in_.at_end()) {
                throw Fault{name.at,
                            "the interface " + cite(name.text) + " is never closed: add `}`"};
            }
            declaration();
        }
        scope_ = 0;
    }

    /// `use other.{a, b as c}`
    void use() {
        const Word from = in_.path("an interface's name");
        in_.expect(".");
        in_.expect("{");
        separated("}", [&] {
            const Word name = in_.word("a type's name");
            const Word local = in_.accept_keyword("as") ? in_.word("a name") : name;
            names_.declare(scope_, local, names_.use_from(from, name));
        });
    }

    void type_declaration(const Word& keyword) {
        const Word name = in_.word("the type's name");
        if (builtin_kind(name)) {
            names_.report(name.at, "duplicate name: " + cite(name.text) + " is a built-in type");
        }
        declared_ = name;
        if (keyword.is("type")) in_.expect("=");
        const TypeId id = keyword.is("type") ? type() : members(keyword);
        declared_.reset();
        Type& made = document_.types[id];
        if (!is_primitive(made.kind)) made.name = name.text;
        bind(name, id);
    }

    template <class Item>
    void separated(std::string_view closer, Item item) {
        while (!in_.accept(closer)) {
            item();
            if (in_.accept(",") || in_.at(closer)) continue;
            if (closer != "}" || !in_.accept(";")) in_.expected("`,` or " + cite(closer));
        }
    }

    TypeId add(Kind kind, std::vector<Member> list = {}) {
        Type& made = document_.types.emplace_back();
        made.kind = kind;
        made.members = std::move(list);
        return static_cast<TypeId>(document_.types.size() - 1);
    }

    Member member(const std::string& noun, Seen& seen) {
        const Word name = in_.word("a " + noun + "'s name");
        if (!seen.insert(name.text).second) {
            names_.report(name.at, "duplicate " + noun + " " + cite(name.text));
        }
        return {std::string(name.text)};
    }

    Member typed_member(const std::string& noun, Seen& seen) {
        Member made = member(noun, seen);
        in_.expect(":");
        made.type = type();
        return made;
    }

    /// The braces of a record, variant, enum or flags.
    TypeId members(const Word& keyword) {
        const Kind kind = keyword.is("record")  ? Kind::Record
                          : keyword.is("flags") ? Kind::Flags
                                                : Kind::Variant;
        std::vector<Member> list;
        Seen seen;
        in_.expect("{");
        separated("}", [&] {
            if (kind == Kind::Record) return list.push_back(typed_member("field", seen));
            list.push_back(member(kind == Kind::Flags ? "flag" : "case", seen));
            if (keyword.is("variant") && in_.accept("(")) list.back().type = payload();
        });
        std::ranges::sort(list, {}, &Member::name);
        return add(kind, std::move(list));
    }

    /// Several types are a tuple.
    TypeId payload() {
        std::vector<Member> list = elements(")");
        if (list.empty()) return no_type;
        return list.size() == 1 ? list[0].type : add(Kind::Tuple, std::move(list));
    }

    std::vector<Member> elements(std::string_view closer) {
        std::vector<Member> list;
        separated(closer, [&] { list.push_back({{}, type()}); });
        return list;
    }

    TypeId function() {
        std::vector<Member> list;
        Seen seen;
        in_.expect("(");
        separated(")", [&] { list.push_back(typed_member("parameter", seen)); });
        const auto parameters = static_cast<std::uint32_t>(list.size());
        if (in_.accept("->")) {
            seen.clear();
            const auto result = [&] {
                list.push_back(in_.at_label() ? typed_member("result", seen) : Member{{}, type()});
            };
            if (in_.accept("(")) {
                separated(")", result);
            } else {
                list.push_back({{}, type()});
            }
        }
        const TypeId id = add(Kind::Function, std::move(list));
        document_.types[id].parameters = parameters;
        return id;
    }

    TypeId type() {
        if (++depth_ > max_nesting) {
            throw Fault{in_.position(), "types are nested more than " +
                                            std::to_string(max_nesting) +
                                            " deep; declare an inner one by name"};
        }
        const TypeId id = in_.at("{") ? members(Word{"record"}) : named_type(in_.word("a type"));
        --depth_;
        return id;
    }

    TypeId named_type(const Word& word) {
        if (opens_members(word) && in_.at("{")) return members(word);
        if (word.is("_")) return add(Kind::Tuple);
        if (word.is("self") && declared_) return names_.use(scope_, {declared_->text, word.at});
        if (word.is("map") && in_.at("<")) {
            const TypeId pair = add(Kind::Tuple, arguments(word, 2, 2, "map<string, s32>"));
            return add(Kind::List, {{{}, pair}});
        }
        const std::optional<Kind> kind = builtin_kind(word);
        if (!kind) {
            if (!in_.at("<")) return names_.use(scope_, word);
            throw Fault{word.at,
                        "unknown type " + cite(std::string(word.text) + "<...>") +
                            ": only `list`, `option`, `result`, `tuple` and `map` take types"};
        }
        switch (*kind) {
            case Kind::List: return add(*kind, arguments(word, 1, 1, "list<s32>"));
            case Kind::Option: return add(*kind, arguments(word, 1, 1, "option<s32>"));
            case Kind::Tuple: return add(*kind, arguments(word, 0, SIZE_MAX, "tuple<s32, s32>"));
            case Kind::Result: return result(word);
            default: return add(*kind);
        }
    }

    TypeId result(const Word& word) {
        std::vector<Member> sides;
        if (in_.at("<")) sides = arguments(word, 1, 2, "result<s32, string>");
        while (sides.size() < 2) sides.push_back({{}, add(Kind::Tuple)});
        sides[0].name = "ok";
        sides[1].name = "err";
        return add(Kind::Result, std::move(sides));
    }

    std::vector<Member> arguments(const Word& word, std::size_t least, std::size_t most,
                                  std::string_view example) {
        if (!in_.accept("<")) in_.expected("`<`, as in " + cite(example));
        std::vector<Member> list = elements(">");
        if (list.size() >= least && list.size() <= most) return list;
        const char* wanted = most == 1 ? "one type" : least == 1 ? "one or two types" : "two types";
        throw Fault{word.at, cite(word.text) + " takes " + wanted + ", as in " + cite(example)};
    }

    Scanner in_;
    Document& document_;
    Names names_;
    Names::Scope scope_ = 0;
    /// The type being declared, which `self` stands for.
    std::optional<Word> declared_;
    int depth_ = 0;
};

}  // namespace

Reading read(std::string_view text) {
    Reading reading;
    try {
        if (text.size() > syntax::max_source_bytes) throw Fault{0, "the text is too long"};
        Reader(text, reading).run();
        if (reading.ok()) compute_hashes(reading.document);
    } catch (const Fault& fault) {
        reading.errors.push_back({syntax::Diagnostic::Kind::SyntaxError, fault.at, fault.message});
    }
    if (!reading.ok()) reading.document = {};
    std::ranges::stable_sort(reading.errors, {}, &syntax::Diagnostic::at);
    return reading;
}

}  // namespace caspian::interface
