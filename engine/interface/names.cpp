#include "engine/interface/names.hpp"

#include <algorithm>
#include <array>

#include "engine/syntax/nearest_name.hpp"

namespace caspian::interface {

namespace {

constexpr std::size_t most_errors = 50;

/// What other languages call a type, and what this one does.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> foreign_types{{
    {"i8", "s8"},
    {"i16", "s16"},
    {"i32", "s32"},
    {"i64", "s64"},
    {"int", "s64"},
    {"integer", "s64"},
    {"float", "f64"},
    {"double", "f64"},
    {"number", "f64"},
    {"str", "string"},
    {"boolean", "bool"},
    {"array", "list"},
    {"vec", "list"},
    {"hash", "map"},
}};

std::string did_you_mean(std::string_view name, std::vector<std::string_view> known) {
    std::ranges::sort(known);
    const auto nearest = syntax::nearest_name(name, known);
    return nearest ? "; did you mean " + cite(*nearest) + "?" : "";
}

}  // namespace

void Names::report(std::uint32_t at, std::string message) {
    if (errors_.size() == most_errors) throw Fault{at, "too many errors; the rest are not shown"};
    errors_.push_back({syntax::Diagnostic::Kind::SyntaxError, at, std::move(message)});
}

Names::Scope Names::declare_interface(const Word& name) {
    declare(0, name, no_type);
    interfaces_.emplace(name.text, scopes_.size());
    scopes_.emplace_back();
    return scopes_.size() - 1;
}

void Names::declare(Scope scope, const Word& name, TypeId type) {
    if (!scopes_[scope].emplace(name.text, type).second) {
        report(name.at, "duplicate name: " + cite(name.text) + " is already declared");
    }
}

TypeId Names::add_use(const Use& use) {
    const auto id = static_cast<TypeId>(document_.types.size());
    document_.types.emplace_back();
    uses_.emplace(id, use);
    return id;
}

TypeId Names::use(Scope scope, const Word& name) {
    return add_use({name, scope});
}

TypeId Names::use_from(const Word& interface, const Word& name) {
    return add_use({name, 0, interface});
}

bool Names::is_function(TypeId type) const {
    return type != no_type && document_.types[type].kind == Kind::Function;
}

void Names::report_unknown(const Use& use, Scope scope) {
    std::vector<std::string_view> known{"list", "option", "result", "tuple", "map"};
    for (auto code = static_cast<int>(Kind::Bool); code <= static_cast<int>(Kind::String); ++code) {
        known.push_back(keyword_of(static_cast<Kind>(code)));
    }
    for (const Scope visible : {scope, Scope{0}}) {
        for (const auto& [name, type] : scopes_[visible]) {
            if (type != no_type && !is_function(type)) known.push_back(name);
        }
    }
    std::string advice = did_you_mean(use.name.text, std::move(known));
    for (const auto& [foreign, ours] : foreign_types) {
        if (use.name.text == foreign) advice = "; did you mean " + cite(ours) + "?";
    }
    report(use.name.at, "unknown type " + cite(use.name.text) + advice);
}

TypeId Names::look_up(const Use& use) {
    Scope scope = use.scope;
    if (use.from) {
        const auto found = interfaces_.find(use.from->text);
        if (found == interfaces_.end()) {
            std::vector<std::string_view> known;
            known.reserve(interfaces_.size());
            for (const auto& entry : interfaces_) known.push_back(entry.first);
            report(use.from->at, "unknown interface " + cite(use.from->text) +
                                     did_you_mean(use.from->text, std::move(known)));
            return no_type;
        }
        scope = found->second;
    }
    const char* other = nullptr;
    for (const Scope visible : {scope, use.from ? scope : 0}) {
        const auto found = scopes_[visible].find(use.name.text);
        if (found == scopes_[visible].end()) continue;
        if (found->second != no_type && !is_function(found->second)) return found->second;
        other = found->second == no_type ? " is an interface" : " is a function";
    }
    if (other != nullptr) {
        report(use.name.at, cite(use.name.text) + other + ", not a type");
    } else {
        report_unknown(use, scope);
    }
    return no_type;
}

/// Through any aliases, each of which then points straight at the end.
TypeId Names::follow(TypeId type) {
    std::vector<Use*> chain;
    for (auto found = uses_.find(type); found != uses_.end(); found = uses_.find(type)) {
        Use& use = found->second;
        if (use.is_followed) {
            report(use.name.at, cite(use.name.text) + " is only another name for itself");
            type = no_type;
            break;
        }
        use.is_followed = true;
        chain.push_back(&use);
        type = use.target;
    }
    for (Use* use : chain) {
        use->target = type;
        use->is_followed = false;
    }
    return type;
}

void Names::resolve() {
    for (TypeId id = 0; id < document_.types.size(); ++id) {
        const auto found = uses_.find(id);
        if (found != uses_.end()) found->second.target = look_up(found->second);
    }
    std::vector<TypeId> places(document_.types.size(), no_type);
    std::vector<Type> kept;
    for (TypeId id = 0; id < document_.types.size(); ++id) {
        if (is_placeholder(id)) continue;
        places[id] = static_cast<TypeId>(kept.size());
        kept.push_back(std::move(document_.types[id]));
    }
    const auto repoint = [&](auto& list) {
        for (auto& item : list) {
            item.type = follow(item.type);
            if (item.type != no_type) item.type = places[item.type];
        }
    };
    for (Type& type : kept) repoint(type.members);
    repoint(document_.bindings);
    for (Interface& interface : document_.interfaces) repoint(interface.bindings);
    for (TypeId id = 0; id < places.size(); ++id) follow(id);  // finds cycles of unused `use`s
    document_.types = std::move(kept);
}

}  // namespace caspian::interface
