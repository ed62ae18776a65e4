#include "cli/trace/tracer.hpp"

#include <cstddef>

#include "cli/status.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/machine.hpp"
#include "engine/vm/unwinding.hpp"
#include "gc/reversed.hpp"

namespace caspian::cli {

namespace {

using snapshot::Layout;

constexpr int trace_format = 1;
/// In code points. A string that grows in a loop would otherwise make the trace quadratic.
constexpr std::size_t longest_traced_string = 200;

/// The site of the instruction that `frame` is at, or else the last one before it.
const vm::Site& current_site(const vm::Frame& frame) {
    const vm::Code& code = *frame.code;
    auto index = static_cast<std::size_t>(frame.pc - code.instructions.data());
    while (index > 0 && code.site_indexes[index] == vm::no_index) --index;
    return code.sites[code.site_indexes[index] == vm::no_index ? 0 : code.site_indexes[index]];
}

/// Snapshots place the store to an `as` handle at the end of its body, which would mislead here.
syntax::Offset offset_of(const vm::Code& code, const vm::Site& site) {
    const bool stores_handle = site.act == vm::Act::Store && site.node == nullptr &&
                               code.shapes[site.instruction].op == vm::Op::StoreVariable;
    if (!stores_handle) return site.at;
    const vm::Context& scope = *code.context(site.context);
    return scope.scope->variables[scope.size - 1].variable->declared_at;
}

/// Of one that a swap adds.
std::string name_of_definition(const vm::Machine& machine, gc::Id id) {
    for (const auto& module : gc::Reversed(machine.modules)) {
        for (std::size_t at = 0; at < module->definitions.size(); ++at) {
            if (module->definitions[at]->id == id) return module->tree.definitions[at]->name;
        }
    }
    return {};
}

/// Of a variable that is being given its first value: a parameter, the target of an assignment, or
/// a variable of the innermost scopes.
std::string name_of_new_variable(const vm::Machine& machine, gc::Id id) {
    if (machine.binding != nullptr) {
        const vm::Reference* slot = machine.binding_base;
        for (const syntax::Parameter& parameter : machine.binding->function.parameters) {
            if ((++slot)->id == id) return parameter.variable->name;
        }
    }
    if (machine.paused) return name_of_definition(machine, id);
    const vm::Frame& frame = *machine.stack.top;
    if (!frame.is(vm::Code::Kind::Function)) return {};
    const vm::Site& site = current_site(frame);
    if (site.node != nullptr && site.node->kind == syntax::NodeKind::Assign) {
        const syntax::Node& target = *site.node->as<syntax::Assign>().target;
        if (target.kind == syntax::NodeKind::Variable) return target.as<syntax::VariableUse>().name;
    }
    for (const vm::Context* context = frame.code->context(site.context); context != nullptr;
         context = frame.code->context(context->parent)) {
        for (std::uint32_t at = 0; context->scope != nullptr && at < context->size; ++at) {
            if (gc::References::id_of(frame.base[context->first + at]) == id) {
                return context->scope->variables[at].variable->name;
            }
        }
    }
    return {};
}

}  // namespace

Tracer::Tracer(vm::Engine& engine)
    : engine_(engine), json_([this](std::string_view text) { file_->write(text); }, true) {
    engine.machine().heap.references.add_observer(*this);
}

void Tracer::learn_names(const snapshot::Image& image) {
    for (const snapshot::Frame& frame : image.frames) {
        for (const snapshot::Local& local : frame.locals) {
            names_[gc::id_from(local.variable)] = local.name;
        }
    }
    for (const snapshot::Object& object : image.objects()) {
        if (object.kind != snapshot::Kind::Other) continue;
        for (const snapshot::Entry& entry : image.entries(object)) {
            if (image.at(entry.id).kind != snapshot::Kind::Variable) continue;
            names_[gc::id_from(entry.id)] = image.text(entry.key);
        }
    }
    for (const auto& module : engine_.machine().modules) {
        for (std::size_t at = 0; at < module->definitions.size(); ++at) {
            names_[gc::References::id_of(*module->definitions[at])] =
                module->tree.definitions[at]->name;
        }
    }
}

void Tracer::open(const std::string& path, const std::vector<std::string>& used) {
    file_.emplace(path, used);
    json_.object(Layout::OneLine, [&] {
        json_.field("event").string("start");
        json_.field("format").integer(trace_format);
        json_.field("sequence")
            .natural(gc::number_of(engine_.machine().heap.references.sequence().next()));
    });
    json_.finish();
    if (const std::optional<std::string> loss = flush()) throw Exit(status::bad_input, *loss);
}

std::optional<std::string> Tracer::flush() {
    if (!file_) return std::nullopt;
    file_->flush();
    return file_->failure();
}

template <class Fields>
void Tracer::event(std::string_view name, gc::Id id, Fields fields) {
    if (!file_ || file_->failure()) return;
    json_.object(Layout::OneLine, [&] {
        json_.field("event").string(name);
        json_.field("id").id(gc::number_of(id));
        fields();
        write_place();
    });
    json_.finish();
    // A hook cannot throw: the heap is in the middle of a change.
    if (file_->failure()) engine_.interrupt();
}

void Tracer::after_set(gc::Id reference, const gc::Object* holder, gc::Value target) {
    const vm::Machine& machine = engine_.machine();
    event("set", reference, [&] {
        if (holder != nullptr) {
            write_element(*holder);
        } else {
            std::string& name = names_[reference];
            if (name.empty()) name = name_of_new_variable(machine, reference);
            write_name(name);
        }
        const bool is_object = target.is_object();
        json_.field("target").id(
            gc::number_of(is_object ? target.as_object()->id : target.scalar_id()));
        json_.field("class").string(machine.class_name(target));
        if (!is_object) write_value(target);
    });
}

void Tracer::after_delete(gc::Id reference, const gc::Object* holder) {
    event("delete", reference, [&] {
        if (holder != nullptr) return write_element(*holder);
        write_name(names_[reference]);
        names_.erase(reference);
    });
}

void Tracer::before_free(const gc::Object& object) {
    // A cell is its variable, whose delete follows.
    if (object.id == 0 || object.kind == gc::Kind::Cell) return;
    event("collect", object.id, [&] {
        json_.field("class").string(engine_.machine().class_name(gc::Value::of(&object)));
    });
}

void Tracer::before_close(const gc::Object& object) {
    event("on_close", object.id, [&] {
        json_.field("class").string(engine_.machine().class_name(gc::Value::of(&object)));
    });
}

void Tracer::after_rollback(gc::Id next) {
    std::erase_if(names_, [&](const auto& entry) { return entry.first >= next; });
    event("rollback", next, [] {});
}

void Tracer::write_element(const gc::Object& holder) {
    const gc::Reference& element = engine_.machine().heap.references.told_element();
    json_.field("parent").id(gc::number_of(holder.id));
    if (holder.kind == gc::Kind::Array) {
        return json_.field("key").integer(&element -
                                          static_cast<const gc::Array&>(holder).elements);
    }
    const auto* entry = reinterpret_cast<const gc::Entry*>(reinterpret_cast<const char*>(&element) -
                                                           offsetof(gc::Entry, element));
    json_.field("key").string(entry->key->view());
}

void Tracer::write_name(const std::string& name) {
    if (name.empty()) return json_.field("name").null();
    json_.field("name").string(name);
}

void Tracer::write_value(gc::Value scalar) {
    json_.field("value");
    if (scalar.is_integer()) return json_.integer(scalar.as_integer());
    if (scalar.is_float()) return json_.real(scalar.as_float());
    if (scalar.is_null()) return json_.null();
    if (!scalar.is_string()) return json_.boolean(scalar.is_truthy());
    const std::string_view text = scalar.as_string()->view();
    const std::string_view shown = syntax::utf8::prefix(text, longest_traced_string);
    json_.string(shown);
    if (shown.size() < text.size()) json_.field("bytes").natural(text.size());
}

/// A built-in or a collection pass counts as the code that set it going.
void Tracer::write_place() {
    vm::Machine& machine = engine_.machine();
    const vm::Module* module = machine.modules.front().get();
    syntax::Offset at = module->tree.file->body->close;
    const std::span<vm::Frame> frames = machine.stack.frames();
    for (const vm::Frame& frame : gc::Reversed(frames)) {
        if (!frame.is(vm::Code::Kind::Function)) continue;
        module = &frame.code->routine->module;
        at = offset_of(*frame.code, &frame == machine.stack.top ? current_site(frame)
                                                                : *site_below(machine, frame));
        break;
    }
    json_.field("file").string(module->source.path());
    json_.field("line").natural(module->source.line_of(at));
}

}  // namespace caspian::cli
