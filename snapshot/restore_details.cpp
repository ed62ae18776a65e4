// `resume.objects`: functions, classes, helpers and platter stacks.
#include <set>

#include "engine/vm/classes.hpp"
#include "engine/vm/exceptions.hpp"
#include "gc/platters.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/restorer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

using Form = syntax::Function::Form;
using vm::Builtin;
using vm::Record;
using vm::Value;

bool is_count(Value value) {
    return value.is_integer() && value.scalar_id() == 0 && value.bits <= highest_count;
}

bool is_block_or_null(Value value) {
    return value.is_null() || vm::type_of(value) == Builtin::Block;
}

/// One letter for each hold of a helper: `.` any value, `s` a string, `v` a variable, `b` a block
/// or null, `i` an instance or null, `c` a count or a block that keeps one. Null for a type that is
/// no helper.
const char* parts_of(Builtin type) {
    switch (type) {
        case Builtin::Pattern: return "ss";
        case Builtin::Bucket: return "i";
        case Builtin::Identity:
        case Builtin::Classes:
        case Builtin::Bitwise: return ".";
        case Builtin::VariableHandle: return "v";
        case Builtin::LoopHandle: return "c";
        case Builtin::Call: return ".b";
        case Builtin::BranchHandle:
        case Builtin::Module: return "";
        default: return vm::is_global(type) ? "" : nullptr;
    }
}

bool fits(char letter, Value value) {
    if (letter == 's') return value.is_string();
    if (letter == 'i') return value.is_null() || vm::as_instance(value) != nullptr;
    if (letter == 'b') return is_block_or_null(value);
    if (letter != 'c' || is_count(value)) return true;
    const Record* block = vm::as_record(value, Builtin::Block);
    return block != nullptr && vm::routine_of(*block).layout.passes != vm::no_index;
}

bool follows(const syntax::Function& block, Value next) {
    const Record* record = vm::as_record(next, Builtin::Block);
    const auto& blocks = block.call->blocks;
    return record != nullptr &&
           &vm::routine_of(*record).function == std::ranges::find(blocks, &block)[1];
}

bool is_written_class(Value value) {
    const Record* klass = vm::as_record(value, Builtin::Class);
    return klass != nullptr && vm::info_of(*klass).node != nullptr;
}

}  // namespace

void Restorer::restore_builtin_classes(const Field& classes) {
    std::set<Id> taken;
    classes.for_each([&](const Field& entry) {
        const std::optional<Builtin> type = vm::builtin_named(entry["name"].text());
        if (!type) entry["name"].fail("there is no such built-in class");
        Record& klass = machine_.builtin_class(*type);
        const Id id = entry["id"].digits();
        entry["id"].require(
            id > 0 && id < image_.sequence && klass.id == 0 && taken.insert(id).second,
            "expected an ID below sequence, for a class that is listed once");
        klass.id = gc::id_from(id);
        const Row row = image_.row_of(id);
        if (row == no_row) return;
        entry["id"].require(
            image_.objects()[row].kind == Kind::Other &&
                image_.class_name(own_platter(row).class_id) == name_of(Builtin::Class),
            "this object is no class");
        vm::retain(Value::of(&klass));
        adopt(row, klass);
    });
    for (const Object& object : image_.objects()) {
        for (const Platter& platter : image_.platters(object)) {
            classes.require(!taken.contains(platter.id), "one of these IDs is also a platter's");
        }
    }
}

void Restorer::index_details(const Field& objects) {
    objects.for_each([&](const Field& details) {
        const Row row = row_of(details["id"]);
        const Object& object = image_.objects()[row];
        details["id"].require(object.has_entries() || object.kind == Kind::Variable,
                              "a scalar or an element has no details");
        details["id"].require(made_[row].is_unbound() && details_.emplace(row, details).second,
                              "this object is described twice");
    });
}

void Restorer::make_record(Row row, const Field& details) {
    const Field named = details["type"];
    const Builtin type = vm::builtin_named(named.text()).value_or(Builtin::Object);
    named.require(image_.objects()[row].kind == Kind::Other &&
                      image_.class_name(own_platter(row).class_id) == name_of(type),
                  "the object's own platter is of another class");
    const auto make = [&](std::size_t count) -> Record& {
        Record& record =
            machine_.heap.make_record(static_cast<std::uint8_t>(type), count, gc::Numbering::Later);
        adopt(row, record);
        return record;
    };
    if (vm::descends_from(type, Builtin::Function)) {
        vm::Routine& routine = routine_at(details["at"], details["form"]);
        details["form"].require(routine.type == type && routine.function.form != Form::File,
                                "no object of this type has this form");
        Record& function = make(routine.layout.count);
        function.data = &routine;
        function.has_subject = routine.layout.subject != vm::no_index;
        return;
    }
    if (type == Builtin::Class) return (void)make(details["parts"].size());
    const char* parts = parts_of(type);
    if (parts == nullptr) named.fail("this is no type of function, class or helper");
    Record& helper = make(std::string_view(parts).size());
    helper.has_subject = parts[0] == '.' || parts[0] == 'i';
    if (type == Builtin::Module) helper.data = &module_named(details["file"]);
}

/// Its parents have lower IDs, unless they are built in, and so are complete by now.
void Restorer::complete_class(Record& klass, const Field& details) {
    const SourcePlace at = place(details["at"]);
    const auto found = classes_.find({at.module.index, at.at});
    if (found == classes_.end()) details["at"].fail("the source has no class here");
    const syntax::Class& node = *found->second;
    const std::vector<const syntax::Function*> members = vm::member_functions(node);
    const Field parts = details["parts"];
    parts.require(parts.size() == node.parents.size() + members.size(),
                  "expected the class's parents, methods and computed defaults");
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const Value part = made_[row_of(parts.item(index))];
        if (index < node.parents.size()) {
            const Record* parent = vm::as_record(part, Builtin::Class);
            parts.item(index).require(parent != nullptr && parent->data != nullptr &&
                                          vm::has_instances(vm::info_of(*parent).base),
                                      "expected an older class that can be inherited");
        } else {
            const Record* function = vm::as_function(part);
            parts.item(index).require(
                function != nullptr && function->link == nullptr &&
                    &vm::routine_of(*function).function == members[index - node.parents.size()],
                "expected this class's own function, as the source has it");
        }
        references_.hold(klass, klass.holds()[index], part);
    }
    vm::complete_class(machine_, klass, at.module, node);
}

void Restorer::fill_function(Row row, Record& function, const Field& details) {
    const vm::Routine& routine = vm::routine_of(function);
    const vm::HoldLayout& layout = routine.layout;
    for (const auto& [key, member] : terms::function_holds) {
        const std::uint32_t at = layout.*member;
        if (at == vm::no_index) continue;
        const Value held = value(details[key]);
        const bool is_sound = at == layout.owner    ? held.is_null() || is_written_class(held)
                              : at == layout.blocks ? is_block_or_null(held)
                              : at == layout.next   ? follows(routine.function, held)
                                                    : at != layout.passes || is_count(held);
        details[key].require(is_sound, "this function cannot have such a value here");
        references_.hold(function, function.holds()[at], held);
    }
    const Object& record = image_.objects()[row];
    std::map<std::string_view, Row> captured;
    for (const Entry& entry : image_.entries(record))
        captured[image_.text(entry.key)] = image_.row_of(entry.id);
    Value* slot = function.holds() + layout.captures;
    for (const syntax::Variable* variable : routine.function.captures) {
        const auto found = captured.find(variable->name);
        if (found == captured.end() || image_.objects()[found->second].kind != Kind::Variable) {
            throw Invalid(object_path(record.id) + ".bucket",
                          "it lacks the captured variable " + cited(variable->name));
        }
        references_.hold(function, *slot++, Value::of(&cell(found->second)));
    }
}

void Restorer::fill_helper(Record& helper, const Field& details) {
    const std::string_view letters = parts_of(static_cast<Builtin>(helper.variant));
    details["parts"].require(details["parts"].size() == letters.size(),
                             "it has the wrong number of parts");
    for (std::size_t index = 0; index < letters.size(); ++index) {
        const Field part = details["parts"].item(index);
        const bool is_variable = letters[index] == 'v';
        const Value held = is_variable ? Value::of(&object_at(part)) : value(part);
        part.require(is_variable ? vm::is_kind(held, gc::Kind::Cell) : fits(letters[index], held),
                     "this helper cannot have such a part");
        references_.hold(helper, helper.holds()[index], held);
    }
}

void Restorer::fill_stack(Row row, vm::Object& object, const Field& details) {
    const Value self = Value::of(&object);
    // Classes and their methods must not come to hold an instance: see `gc::Leaf`.
    const bool holds_values = program_value(row) && vm::type_of(self) != Builtin::Class;
    gc::PlatterStack& stack = machine_.heap.stack_of(object);
    const auto hold_bucket = [&](const Field& platter, Value& slot) {
        const std::optional<Field> bucket = platter.find("bucket");
        if (!bucket) return;
        bucket->require(holds_values && vm::is_kind(value(*bucket), gc::Kind::Hash),
                        "expected a hash, on an object that can have one");
        references_.hold(object, slot, value(*bucket));
    };
    details["shadow"]["methods"].for_each([&](const Field& id) {
        const Record* method = vm::as_function(made_[row_of(id)]);
        id.require(method != nullptr && method->link == nullptr &&
                       vm::routine_of(*method).function.form == Form::Method,
                   "expected a method that belongs to no class");
        if (vm::routine_of(*method).function.name == "on_close") machine_.heap.set_closable(object);
        references_.hold(object, stack.shadow_methods.emplace_back(), Value::of(method));
    });
    hold_bucket(details["shadow"], stack.shadow_bucket);

    const Field platters = details["platters"];
    const std::span<const Platter> shown = image_.platters(image_.objects()[row]);
    platters.require(platters.size() == shown.size(),
                     "expected one for each platter of the object");
    stack.charge.add(machine_.heap.pool, (shown.size() - 1) * sizeof(gc::Platter));
    stack.platters.resize(shown.size());
    std::size_t own = 0;
    for (std::size_t index = 0; index < shown.size(); ++index) {
        gc::Platter& platter = stack.platters[index];
        hold_bucket(platters.item(index), platter.bucket);
        const std::optional<Field> added = platters.item(index).find("added");
        own += added ? 0 : 1;
        if (!added) continue;
        added->require(holds_values && is_written_class(value(*added)),
                       "expected a class that this object can have");
        references_.hold(object, platter.klass, value(*added));
        platter.id = gc::id_from(shown[index].id);
        if (vm::info_of(*vm::as_record(platter.klass, Builtin::Class)).is_closable)
            machine_.heap.set_closable(object);
    }
    platters.require(own == 1, "exactly one platter is the object's own, and not added");

    const std::optional<Field> lines = details.find("trace");
    if (!lines) return;
    auto trace = std::make_unique<vm::Trace>();
    trace->omitted = details["omitted"].natural();
    lines->for_each([&](const Field& line) {
        trace->lines.push_back({line["function"].text(), {}});
        if (!line.find("at")) return;
        const SourcePlace at = place(line["at"]);
        trace->lines.back().place = {at.module.index, at.at};
    });
    vm::keep_trace(machine_, object, std::move(trace));
}

void Restorer::apply_details(Row row, const Field& details) {
    vm::Object& object = object_at(details["id"]);
    if (Record* function = vm::as_function(made_[row])) {
        fill_function(row, *function, details);
    } else if (object.kind == gc::Kind::Record && vm::type_of(made_[row]) != Builtin::Class) {
        fill_helper(static_cast<Record&>(object), details);
    }
    if (const std::optional<Field> platters = details.find("platters")) {
        platters->require(program_value(row).has_value(),
                          "a variable or a method has no stack of its own");
        fill_stack(row, object, details);
    }
    if (details.flag("frozen")) object.traits |= gc::Frozen;
    if (details.flag("closed")) object.marks |= gc::Closed;
}

/// An `.object` helper is younger than its subject, so the machine follows a chain of them to its
/// end.
void Restorer::refuse_helper_cycles() const {
    std::unordered_map<const Record*, Row> first_met_from;
    for (const auto& [row, details] : details_) {
        for (const Record* link = vm::as_record(made_[row], Builtin::Identity); link != nullptr;
             link = vm::as_record(link->holds()[0], Builtin::Identity)) {
            const auto [met, is_new] = first_met_from.emplace(link, row);
            if (is_new) continue;
            details["parts"].require(met->second != row, "this helper is its own subject");
            break;
        }
    }
}

void Restorer::restore_homes() {
    const std::span<vm::Frame> frames = machine_.stack.frames().subspan(first_listed_);
    for (const auto& [row, details] : details_) {
        const auto token = [&, &fields = details](const char* key) -> vm::Token {
            const std::optional<Field> index = fields.find(key);
            if (!index) return 0;
            vm::Frame& frame = frames[index->natural(frames.size() - 1)];
            index->require(frame.is(vm::Code::Kind::Function), "this frame runs no code");
            return machine_.stack.token_of(frame);
        };
        if (!vm::is_kind(made_[row], gc::Kind::Record)) continue;
        auto& record = *static_cast<Record*>(made_[row].as_object());
        record.number = token("home");
        if (vm::type_of(made_[row]) == Builtin::Block)
            record.link = reinterpret_cast<void*>(token("enclosing"));
    }
}

}  // namespace caspian::snapshot
