#include "snapshot/capture.hpp"

#include <stdexcept>

#include "engine/syntax/utf8.hpp"
#include "engine/vm/host_functions.hpp"
#include "engine/vm/inlining.hpp"
#include "snapshot/capturer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

JsonValue input_of(const vm::World& world) {
    const std::string_view unread =
        std::string_view(world.input).substr(std::min(world.input_start, world.input.size()));
    JsonValue input;
    if (syntax::utf8::is_valid(unread)) {
        input["text"] = unread;
    } else {
        std::string digits;
        for (const char byte : unread)
            digits += syntax::utf8::hex(static_cast<unsigned char>(byte), 2);
        input["hex"] = std::move(digits);
    }
    input["ended"] = world.input_ended;
    input["encoding"] = world.input_encoding;
    input["lines"] = world.input_lines;
    return input;
}

template <class Texts>
JsonValue texts_of(const Texts& texts) {
    return JsonValue::Array(texts.begin(), texts.end());
}

template <class Objects>
JsonValue ids_of(const Objects& objects) {
    JsonValue ids = JsonValue::array();
    for (const vm::Object* object : objects)
        ids.push_back(std::to_string(gc::number_of(object->id)));
    return ids;
}

void add_hashes(JsonValue& sources, const CodeHashes& hashes) {
    for (std::size_t at = 0; at < hashes.size(); ++at) {
        for (const auto& [name, hash] : hashes[at]) {
            sources.items().at(at)["hashes"].push_back({{"name", name}, {"hash", hash}});
        }
    }
}

}  // namespace

Image capture(vm::Engine& engine, Detail detail, const CodeHashes& hashes) {
    vm::Machine& machine = engine.machine();
    if (!machine.paused) throw std::logic_error("only a paused program can be captured");
    vm::expand_inlined_loops(machine);
    Image image = Capturer(machine, detail).run();
    if (image.resume != nullptr) add_hashes((*image.resume)["sources"], hashes);
    return image;
}

Capturer::Capturer(vm::Machine& machine, Detail detail)
    : machine_(machine),
      is_resumable_(detail == Detail::Resumable),
      activations_(vm::activations(machine)),
      class_ids_(vm::builtin_count) {}

Image Capturer::run() {
    for (const auto& module : machine_.modules) image_.srcs.push_back(module->source.path());
    for (const vm::LoggedError& error : machine_.gc_errors) {
        image_.gc_errors.push_back({error.class_name, error.message,
                                    Src{static_cast<std::uint32_t>(error.module), error.line}});
    }
    add_frames();
    reach_everything();
    add_objects();
    image_.sequence = gc::number_of(machine_.heap.references.sequence().next());
    image_.finish();
    if (is_resumable_) image_.resume = std::make_unique<JsonValue>(resume_section());
    return std::move(image_);
}

JsonValue Capturer::resume_section() {
    JsonValue resume;
    resume["format"] = terms::format;
    resume["sources"] = sources();
    resume["arguments"] = texts_of(machine_.world.arguments);
    resume["steps"] = machine_.meter.steps();
    resume["random"] = std::to_string(machine_.world.random_state);
    resume["input"] = input_of(machine_.world);
    resume["frames"] = std::move(frames_);
    resume["objects"] = std::move(details_);
    JsonValue& classes = resume["builtin_classes"] = JsonValue::array();
    for (std::size_t type = 0; type < vm::builtin_count; ++type) {
        const vm::Record* klass = machine_.find_builtin_class(static_cast<vm::Builtin>(type));
        if (klass == nullptr || klass->id == 0) continue;
        classes.push_back({{"name", name_of(static_cast<vm::Builtin>(type))},
                           {"id", id_text(gc::number_of(klass->id))}});
    }
    for (const vm::Record* method : machine_.retired_methods) {
        JsonValue entry = {{"id", id_text(gc::number_of(method->id))}};
        const auto is_running = [&](const vm::Frame& frame) { return frame.function == method; };
        if (std::ranges::any_of(machine_.stack.frames(), is_running)) {
            entry["owner"] = id_text(gc::number_of(static_cast<vm::Record*>(method->link)->id));
        }
        resume["retired_methods"].push_back(std::move(entry));
    }
    for (const std::string& name : vm::needed_host_functions(machine_)) {
        resume["host_functions"].push_back(name);
    }
    for (auto& [key, held] : machine_.host_holds) resume["host_holds"].push_back(value(held));
    if (machine_.heap.passes.in_progress()) resume["pass"] = pass();
    const vm::Outcome& ending = machine_.ending;
    if (ending.kind == vm::Outcome::Kind::Failed) {
        resume["ending"] = {
            {"status", ending.status}, {"message", ending.message}, {"report", ending.report}};
    } else if (ending.status != 0) {
        resume["ending"] = {{"status", ending.status}};
    }
    return resume;
}

JsonValue Capturer::sources() {
    JsonValue all = JsonValue::array();
    for (const auto& module : machine_.modules) {
        JsonValue definitions = JsonValue::array();
        for (std::size_t at = 0; at < module->definitions.size(); ++at) {
            const gc::Id id = gc::References::id_of(*module->definitions[at]);
            if (id == 0) continue;
            definitions.push_back(
                {{"name", module->tree.definitions[at]->name}, {"id", id_text(gc::number_of(id))}});
        }
        JsonValue source;
        source["text"] = module->source.text();
        source["definitions"] = std::move(definitions);
        if (const auto& earlier = module->earlier) {
            source["earlier"] = {{"variables", texts_of(earlier->variables)},
                                 {"definitions", texts_of(earlier->definitions)}};
        }
        if (module->predecessor != nullptr) {
            source["replaces"] = src_key(static_cast<std::uint32_t>(module->predecessor->index));
        }
        if (module->failed) source["failed"] = true;
        all.push_back(std::move(source));
    }
    return all;
}

JsonValue Capturer::pass() {
    const gc::Passes& passes = machine_.heap.passes;
    const gc::Pass& current = *passes.in_progress();  // NOLINT(bugprone-unchecked-optional-access)
    const vm::Meter& meter = machine_.meter;
    JsonValue later = JsonValue::array();
    for (const std::vector<vm::Object*>& queued : passes.queued()) later.push_back(ids_of(queued));
    const bool is_running = meter.handler_limit != vm::Meter::never;
    return {{"order", ids_of(current.order)},
            {"others", ids_of(current.members)},
            {"first_new_id", gc::number_of(current.first_new)},
            {"escapes", current.escapes},
            {"budget",
             is_running ? meter.handler_limit - std::min(meter.handler_limit, meter.steps()) : 0},
            {"later", std::move(later)}};
}

JsonValue Capturer::place(const vm::Module& module, syntax::Offset at) const {
    const syntax::Location location = module.source.locate(at);
    return JsonValue::Array{src_key(static_cast<std::uint32_t>(module.index)), location.line,
                            location.column};
}

Src Capturer::src_of(const vm::Module& module, syntax::Offset at) {
    return {static_cast<std::uint32_t>(module.index), module.source.line_of(at)};
}

}  // namespace caspian::snapshot
