// Variables, definitions and imports.
#include <set>

#include "codebase/identity/encoder.hpp"
#include "codebase/identity/extent.hpp"

namespace caspian::identity {

namespace {

Use::Form form_of(const syntax::Source& source, const syntax::VariableUse& use) {
    if (use.through_module) return Use::Form::OfModule;
    if (use.kind == syntax::NodeKind::VariableHandle) return Use::Form::Handle;
    return source.text()[use.begin] == '&' ? Use::Form::Callee : Use::Form::Variable;
}

}  // namespace

/// Without a target the unit has a problem already, and its bytes are never used.
void Encoder::refer(Unit* target) {
    if (target != nullptr) draft_.holes.push_back({draft_.bytes.size(), target});
}

void Encoder::note_use(Use::Form form, Range range, Range name, const Unit* target) {
    if (target != nullptr) unit_.uses.push_back({form, range, name, target});
}

[[gnu::noinline]] void Encoder::variable(const syntax::VariableUse& use) {
    using Binding = syntax::VariableUse::Binding;
    if (use.binding == Binding::OwnFunction) return put(Tag::Own);
    if (use.binding == Binding::Unknown) return put(Tag::Unbound, 0, use.name);
    if (use.binding == Binding::Session || use.variable->owner == nullptr) {
        // Another input of the session decides what it holds.
        unit_.effects |= Effect::Import;
        return put(Tag::Unbound, 0, use.name);
    }
    const syntax::Variable& variable = *use.variable;
    if (const auto module = modules_.find(&variable); module != modules_.end()) {
        const FileUnits* file = graph_->imported(home_, *module->second, unit_.problem);
        return refer(file != nullptr ? file->module : nullptr);
    }
    if (const auto level = levels_.find(&variable); level != levels_.end()) {
        return put(Tag::Local, 0, {}, depth_ - 1 - level->second);
    }
    if (graph_ == nullptr || variable.definition < 0) return outer_variable(variable);
    Unit* target = value_of(*home_.definitions[static_cast<std::size_t>(variable.definition)]);
    note_use(form_of(*home_.file.source, use), {use.begin, use.end}, name_range_of(use), target);
    refer(target);
}

/// What a top-level variable holds is up to the top level, so a definition that uses one depends
/// on all of that.
void Encoder::outer_variable(const syntax::Variable& variable) {
    if (graph_ == nullptr && variable.name == unit_.name) return put(Tag::Member);
    const auto [entry, is_new] = named_.try_emplace(&variable, named_.size());
    if (graph_ == nullptr) {
        if (is_new) names_.add(variable.name);
        return put(Tag::Outer, 0, {}, entry->second);
    }
    const bool is_captured = unit_.kind != Kind::TopLevel;
    put(Tag::Outer, is_captured ? 1 : 0, {}, home_.variables.at(&variable));
    if (!is_captured) return;
    refer(home_.top_level);
    if (is_new) unit_.captures.push_back(&variable);
}

void Encoder::interfaces(Tag tag, const interface::Document& document) {
    if (const auto& errors = home_.interfaces.errors; !errors.empty() && unit_.problem.empty()) {
        unit_.problem = problem_at(home_.file, errors.front().at, errors.front().message);
    }
    std::set<std::string> sorted;
    for (const interface::Interface& one : document.interfaces) {
        sorted.insert(one.name + "=" + interface::hex(one.hash));
    }
    std::string text;
    for (const std::string& one : sorted) text.append(text.empty() ? "" : " ").append(one);
    put(tag, tag == Tag::Expects ? 1 : 0, text);
}

/// Whatever is encoded next stands for the import.
[[gnu::noinline]] void Encoder::open_expectation(const Node& import) {
    if (const interface::Document* expected = home_.interfaces.expected_by(import)) {
        interfaces(Tag::Expects, *expected);
    }
}

[[gnu::noinline]] void Encoder::import(const Node& node) {
    if (graph_ != nullptr && imports_hash(node)) {
        open_expectation(node);
        Unit& alias = graph_->alias(home_, node);
        note_use(Use::Form::Import, alias.range, {}, &alias);
        return refer(&alias);
    }
    if (const std::optional<Selection> selection = select(node, {}, 0)) return selected(*selection);
    open_expectation(node);
    wrap(Tag::Import, node.as<syntax::Unary>().operand);
}

FileUnits* Encoder::load(const Node& node) {
    FileUnits* file = graph_->imported(home_, node, unit_.problem);
    if (file != nullptr) note_use(Use::Form::Import, {node.begin, node.end}, {}, file->top_level);
    return file;
}

/// An import that is refused raises with what the file exports, which only its module covers.
[[gnu::noinline]] void Encoder::refer_to_loaded(const Node& import, const FileUnits* file) {
    if (file == nullptr) return;
    const interface::Document* expected = home_.interfaces.expected_by(import);
    const bool is_refused =
        expected != nullptr && !interface::mismatch(*expected, file->interfaces.exported).empty();
    refer(is_refused ? file->module : file->top_level);
}

/// Encodes `$lib = %('./lib.casp')` if that is all the local ever holds. The statement then only
/// runs the file, and each use depends on what it picks.
[[gnu::noinline]] bool Encoder::binds_module(const Node& statement) {
    if (graph_ == nullptr || statement.kind != syntax::NodeKind::Assign) return false;
    const auto& assign = statement.as<syntax::Assign>();
    if (!assign.declares || assign.mode != syntax::Assign::Mode::Plain) return false;
    const syntax::Variable& variable = *assign.target->as<syntax::VariableUse>().variable;
    if (variable.reassigned || variable.has_handle || !imports_file(*assign.value)) return false;
    modules_.emplace(&variable, assign.value);
    open_expectation(*assign.value);
    put(Tag::Load, 1);
    refer_to_loaded(*assign.value, load(*assign.value));
    return true;
}

/// A definition itself, or the module that it imports.
Unit* Encoder::value_of(Unit& definition) {
    if (!imports_file(*definition.node)) return &definition;
    const FileUnits* file = graph_->imported(*definition.home, *definition.node, unit_.problem);
    return file != nullptr ? file->module : nullptr;
}

/// The import of a file that `node` is, or that the variable `node` always holds.
const syntax::Node* Encoder::import_behind(const Node& node) const {
    if (node.kind != syntax::NodeKind::Variable) return imports_file(node) ? &node : nullptr;
    const syntax::Variable* variable = node.as<syntax::VariableUse>().variable;
    if (variable == nullptr) return nullptr;
    if (const auto local = modules_.find(variable); local != modules_.end()) return local->second;
    if (variable->definition < 0) return nullptr;
    const Node* value = home_.definitions[static_cast<std::size_t>(variable->definition)]->node;
    return imports_file(*value) ? value : nullptr;
}

/// `links` end with the one next to `base`. Only the last `usable` may be taken.
[[gnu::noinline]] std::optional<Encoder::Selection> Encoder::select(
    const Node& base, const std::vector<const Node*>& links, std::size_t usable) {
    const Node* import = graph_ != nullptr ? import_behind(base) : nullptr;
    if (import == nullptr) return std::nullopt;
    FileUnits* file =
        import == &base ? load(base) : graph_->imported(home_, *import, unit_.problem);
    if (file == nullptr) return Selection{};

    Selection selection{import == &base ? file : nullptr, file->module};
    selection.import = import;
    const syntax::Call* last = nullptr;
    while (selection.links < usable && selection.target != nullptr &&
           selection.target->kind == Kind::Module) {
        const Node& link = *links[links.size() - 1 - selection.links];
        if (!select_member(selection, link)) break;
        ++selection.links;
        last = &link.as<syntax::Call>();
    }
    if (last == nullptr) return import == &base ? std::optional(selection) : std::nullopt;
    const Range name{last->anchor, static_cast<syntax::Offset>(last->anchor + last->name.size())};
    note_use(selection.calls ? Use::Form::MemberCall : Use::Form::MemberValue,
             member_range(*home_.file.source, base, name.end), name, selection.target);
    return selection;
}

/// False if `link` does anything but call or give one of the module's definitions.
bool Encoder::select_member(Selection& selection, const Node& link) {
    if (link.kind != syntax::NodeKind::Send) return false;
    const auto& call = link.as<syntax::Call>();
    const auto& by_name = selection.target->home->by_name;
    const auto found = by_name.find(call.name);
    if (found == by_name.end() || call.name == "object" || call.name == "obj") return false;
    // The module checks what goes in and out, so this is more than a call of the definition.
    if (selection.target->home->interfaces.export_named(call.name) != nullptr) return false;
    Unit& member = *found->second;
    // A computed path may turn out to be the hash of a function.
    if (member.kind == Kind::Import && !imports_file(*member.node)) return false;
    if (member.kind == Kind::Alias) {
        graph_->look_up(member);
        if (unit_.problem.empty()) unit_.problem = member.lookup_failure;
    }
    const bool calls = member.is_function.value_or(member.kind == Kind::Function);
    if (!calls && (!call.arguments.empty() || !call.blocks.empty())) return false;
    selection.calls = calls;
    selection.target = value_of(member);
    return true;
}

void Encoder::selected(const Selection& selection) {
    if (selection.loaded != nullptr) {
        open_expectation(*selection.import);
        put(Tag::Load, 2);
        refer_to_loaded(*selection.import, selection.loaded);
    }
    refer(selection.target);
}

}  // namespace caspian::identity
