#include "engine/syntax/definitions.hpp"

#include <algorithm>
#include <string>

#include "engine/syntax/known_names.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

bool is_transparent(const Function& function) {
    return function.form == Function::Form::Closure || function.form == Function::Form::Block;
}

/// The named function that `open` is in, if it bears the name that is used.
const Function* own_function(const OpenUse& open) {
    const Function* function = open.function;
    while (is_transparent(*function)) function = function->parent;
    const bool is_named =
        function->form == Function::Form::Function && function->name == open.use->name;
    const bool is_plain_read = open.use->kind == NodeKind::Variable && !open.writes;
    return is_named && is_plain_read && !open.use->through_module ? function : nullptr;
}

void choose_definitions(const Scopes& scopes, Tree& tree) {
    std::vector<Variable*> chosen;
    for (const Declaration* entry = scopes.innermost(); entry != nullptr; entry = entry->previous) {
        if (entry->defines != nullptr && !entry->variable->reassigned && !entry->escapes) {
            entry->variable->value = entry->defines->value;
            chosen.push_back(entry->variable);
        }
    }
    std::ranges::reverse(chosen);
    for (Variable* variable : chosen) {
        variable->definition = static_cast<int>(tree.definitions.size());
        variable->captured = false;
        tree.definitions.push_back(variable);
    }
    for (const Function* function : tree.functions) {
        std::erase_if(const_cast<Function*>(function)->captures,
                      [](const Variable* variable) { return variable->definition >= 0; });
    }
}

/// Says why a name is unknown.
class Explainer {
public:
    Explainer(const Source& source, const Tree& tree) : source_(source), tree_(tree) {}

    /// `top` is the top-level variable of that name, if there is one.
    std::string explain(const OpenUse& open, const Declaration* top) {
        const std::string name = spelling(*open.use, open.use->name);
        if (open.use->through_module && top != nullptr && top->variable->definition < 0) {
            return name + " is not a definition: " + why_no_definition(*top);
        }
        const Declaration* outer = open.hidden != nullptr ? open.hidden : top;
        const bool is_sealed_off = outer != nullptr && outer->seal != open.seal;
        if (outer != nullptr && outer->variable->definition >= 0 && open.sees_ahead) {
            return name + " is a definition, which cannot be changed from here";
        }
        if (is_sealed_off) return sealed_message(open, *outer);
        if (open.hidden != nullptr && !open.use->through_module) {
            return name + " has no value yet: it is used in the assignment that declares it";
        }
        if (open.latest != nullptr && open.latest->seal == open.seal && open.latest != top &&
            !open.use->through_module) {
            return name + " is not declared here: the one on " + line_of(*open.latest) +
                   " belongs to a scope that has ended; assign to it before that scope";
        }
        if (top != nullptr) return name + " is not declared until " + line_of(*top);
        return undeclared_message(open);
    }

private:
    std::string spelling(const VariableUse& use, std::string_view name) const {
        const char* sigil = use.through_module                     ? "%module."
                            : use.kind == NodeKind::VariableHandle ? "$$"
                            : source_.text()[use.begin] == '&'     ? "&"
                                                                   : "$";
        return sigil + utf8::clip(name, 60);
    }

    std::string line_of(const Declaration& declaration) const {
        if (declaration.body == nullptr) return "from an earlier input";
        return "line " + std::to_string(source_.line_of(declaration.variable->declared_at));
    }

    static std::string why_no_definition(const Declaration& top) {
        if (top.defines == nullptr) return "it is not bound to a function, class or import";
        return top.escapes ? "`$$` takes a handle on it" : "it is assigned more than once";
    }

    std::string sealed_message(const OpenUse& open, const Declaration& outer) const {
        std::string message = spelling(*open.use, open.use->name) + " (" + line_of(outer) +
                              ") cannot be seen here, because ";
        switch (open.seal->form) {
            case Function::Form::Method:
                message +=
                    "a method is sealed: pass it as a parameter, keep it in a field, or "
                    "pass in a `closure`";
                break;
            case Function::Form::SealedBlock:
                message += "a `dofunc` block is sealed: pass it as a parameter, or use `do`";
                break;
            default: message += "a function is sealed: pass it as a parameter, or use `closure`";
        }
        if (outer.defines == nullptr) return message;
        return message + " (it is not a definition, since " + why_no_definition(outer) + ")";
    }

    std::string undeclared_message(const OpenUse& open) {
        const VariableUse& use = *open.use;
        const std::string start = spelling(use, use.name) + " is not declared";
        if (const std::string member = member_spelling(open); !member.empty()) {
            return start + "; did you mean " + member + "?";
        }
        if (const auto nearest = nearest_name(use.name, candidates(open))) {
            return start + "; did you mean " + spelling(use, *nearest) + "?";
        }
        if (is_known_global(use.name) || use.name == "self") {
            return start + "; did you mean %" + use.name + "?";
        }
        if (is_known_command(use.name)) return start + "; did you mean `" + use.name + "`?";
        return open.writes ? start + ": give it a first value with `=`" : start;
    }

    /// `@name` or `%self.name`, if the use is in a method whose class has such a member.
    std::string member_spelling(const OpenUse& open) {
        if (open.seal->form != Function::Form::Method || open.use->through_module) return {};
        const std::string& name = open.use->name;
        for (const Class* owner : tree_.classes) {
            if (!spend()) break;
            if (open.use->begin < owner->begin || open.use->begin >= owner->end) continue;
            bool is_own = false;
            bool has_method = false;
            for (const Class::Method& method : owner->methods) {
                if (!spend()) return {};
                is_own |= method.function == open.seal;
                has_method |= method.function->name == name;
            }
            if (!is_own) continue;
            const bool has_field = std::ranges::any_of(
                owner->fields,
                [&](const Class::Field& field) { return spend() && field.name == name; });
            if (has_field) return "@" + name;
            if (has_method) return "%self." + name;
        }
        return {};
    }

    std::vector<std::string_view> candidates(const OpenUse& open) {
        std::vector<std::string_view> names;
        const Declaration* entry = open.use->through_module ? nullptr : open.innermost;
        for (; entry != nullptr && entry->seal == open.seal && spend(); entry = entry->previous) {
            if (entry->variable->declared_at < open.use->begin || entry->body == nullptr)
                names.push_back(entry->variable->name);
        }
        for (const Variable* definition : tree_.definitions) {
            if (!spend()) break;
            names.push_back(definition->name);
        }
        for (const auto& variable : tree_.variables) {
            const bool is_earlier = variable->owner == nullptr && variable->declared_at == 0;
            if (!is_earlier || !open.sees_ahead || !spend()) break;
            names.push_back(variable->name);
        }
        return names;
    }

    bool spend() { return comparisons_left_ > 0 && comparisons_left_-- > 0; }

    const Source& source_;
    const Tree& tree_;
    /// Suggestions stop when this runs out, so a file of many unknown names is not quadratic.
    int comparisons_left_ = 1'000'000;
};

bool sees_definition(const OpenUse& open, const Declaration& top) {
    if (top.variable->definition < 0 || open.writes) return false;
    if (open.sees_ahead) return true;
    return open.use->through_module && open.use->begin >= top.defines->end;
}

}  // namespace

void spread_outward(Function& function, bool Function::*flag) {
    for (Function* next = &function; !(next->*flag); next = const_cast<Function*>(next->parent)) {
        next->*flag = true;
        if (!is_transparent(*next)) break;
    }
}

void bind_definitions(const Source& source, const Scopes& scopes, const std::vector<OpenUse>& uses,
                      Tree& tree, bool is_input) {
    choose_definitions(scopes, tree);
    Explainer explainer(source, tree);
    for (const OpenUse& open : uses) {
        VariableUse& use = *open.use;
        const Declaration* top = scopes.find(use.name);
        const bool is_definition = top != nullptr && sees_definition(open, *top);
        const Function* own = own_function(open);
        if (own != nullptr && !(is_definition && top->defines->value == own)) {
            use.binding = VariableUse::Binding::OwnFunction;
            use.function = own;
            spread_outward(*open.function, &Function::uses_own_function);
        } else if (is_definition) {
            use.binding = VariableUse::Binding::Variable;
            use.variable = top->variable;
            if (use.kind == NodeKind::VariableHandle) top->variable->has_handle = true;
        } else {
            use.problem = explainer.explain(open, top);
            if (is_input && use.kind == NodeKind::Variable && !open.writes &&
                (open.sees_ahead || use.through_module)) {
                use.binding = VariableUse::Binding::Session;
            }
        }
    }
}

}  // namespace caspian::syntax
