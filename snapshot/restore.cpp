#include "snapshot/restore.hpp"

#include <charconv>
#include <unordered_set>

#include "engine/vm/closing.hpp"
#include "engine/vm/host_functions.hpp"
#include "gc/forest.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/restorer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

std::string bytes_of(const Field& hex) {
    const std::string& digits = hex.text();
    std::string bytes;
    hex.require(digits.size() % 2 == 0, "expected two hexadecimal digits for each byte");
    for (const char* at = digits.data(); at != digits.data() + digits.size(); at += 2) {
        unsigned byte = 0;
        hex.require(std::from_chars(at, at + 2, byte, 16).ptr == at + 2,
                    "expected hexadecimal digits");
        bytes += static_cast<char>(byte);
    }
    return bytes;
}

std::optional<syntax::EarlierNames> earlier_names(const Field& source) {
    const std::optional<Field> earlier = source.find("earlier");
    if (!earlier) return std::nullopt;
    syntax::EarlierNames names;
    (*earlier)["variables"].for_each(
        [&](const Field& name) { names.variables.push_back(name.text()); });
    (*earlier)["definitions"].for_each(
        [&](const Field& name) { names.definitions.push_back(name.text()); });
    return names;
}

bool is_plain_data(const Image& image, const Object& object) {
    return object.kind != Kind::Other && object.platters.count == 1 && object.shadow_extra == 0 &&
           image.holds(image.platters(object).front()).empty();
}

/// The top-level statement that a bare snapshot stands before: the first from its line on that
/// declares nothing that the snapshot has.
const vm::Site& bare_site(const vm::Module& main, const vm::Code& code, std::uint32_t line,
                          const std::map<std::string_view, Id>& locals) {
    const syntax::Body& body = *main.tree.file->body;
    for (const syntax::Statement& statement : body.statements) {
        const std::uint32_t own_line = main.source.line_of(statement.begin);
        const bool has_run = own_line == line && !statement.declares.empty() &&
                             locals.contains(statement.declares.front()->name);
        if (own_line >= line && !has_run)
            return *code.find_site(statement.begin, vm::Act::Statement);
    }
    return *code.find_site(body.close, vm::Act::End);
}

}  // namespace

void restore(vm::Engine& engine, const Image& image) {
    if (!image.resume) throw Invalid("$", "the key \"resume\" is missing");
    Restorer(engine.machine(), image).run();
}

std::vector<std::string> host_functions_of(const Image& image) {
    std::vector<std::string> names;
    if (!image.resume) return names;
    if (const std::optional<Field> listed = Field(*image.resume).find("host_functions")) {
        listed->for_each([&](const Field& name) { names.push_back(name.text()); });
    }
    return names;
}

void restore_bare(vm::Engine& engine, const Image& image, std::string path, std::string text) {
    Restorer(engine.machine(), image).run_bare(std::move(path), std::move(text));
}

void rehearse(vm::Engine& engine, const Image& image) {
    if (image.resume) return restore(engine, image);
    const auto is_plain = [&](const Object& object) { return is_plain_data(image, object); };
    if (std::ranges::all_of(image.objects(), is_plain)) {
        Restorer(engine.machine(), image).rebuild_heap();
    }
}

Restorer::Restorer(vm::Machine& machine, const Image& image)
    : machine_(machine),
      references_(machine.heap.references),
      image_(image),
      made_(image.objects().size(), vm::Value::unbound()),
      claimed_(image.objects().size()),
      sites_{nullptr} {
    if (image.sequence > id_limit / 2) {
        throw Invalid("$.sequence", "it leaves too few IDs to go on with");
    }
    references_.sequence().resume_at(gc::id_from(std::max<Id>(image.sequence, 1)));
}

void Restorer::run() {
    const Field resume(*image_.resume);
    const Field format = resume["format"];
    if (format.natural() != terms::format) {
        format.fail("this snapshot is of format " + std::to_string(format.natural()) +
                    ", and this release of caspian reads format " + std::to_string(terms::format) +
                    (format.natural() > terms::format ? "; resume it with a newer release" : ""));
    }
    load_sources(resume["sources"]);
    restore_world(resume);
    restore_builtin_classes(resume["builtin_classes"]);
    index_details(resume["objects"]);
    make_objects();
    fill_objects();
    refuse_helper_cycles();
    restore_definitions(resume["sources"]);
    if (const std::optional<Field> methods = resume.find("retired_methods")) {
        restore_retired_methods(*methods);
    }
    restore_host(resume);
    restore_frames(resume["frames"]);
    restore_homes();
    const auto is_pass = [](const vm::Frame& frame) { return frame.is(vm::Code::Kind::Pass); };
    if (std::ranges::any_of(machine_.stack.frames(), is_pass)) {
        restore_pass(resume["pass"]);
    } else if (const std::optional<Field> pass = resume.find("pass")) {
        pass->fail("no frame is running this pass");
    }
    finish();
}

void Restorer::run_bare(std::string path, std::string text) {
    const std::string frame_path = "$.call_stack[0]";
    if (image_.frames.size() != 1 || image_.frames[0].action != Action::TopLevel ||
        !image_.frames[0].src || !image_.frames[0].holds.empty()) {
        throw Invalid("$.call_stack",
                      "a bare snapshot resumes only if its stack is just the top level");
    }
    const Frame& frame = image_.frames[0];
    vm::Module& main = machine_.load(std::move(path), std::move(text));
    for (const Object& object : image_.objects()) {
        if (!is_plain_data(image_, object)) {
            throw Invalid(
                object_path(object.id),
                "a bare snapshot resumes only if it holds plain data: scalars, arrays and hashes");
        }
    }
    make_objects();
    fill_objects();

    Locals locals;
    for (const Local& local : frame.locals) locals[local.name] = local.variable;
    machine_.start(main);
    const vm::Code& code = *machine_.stack.top->code;
    const vm::Site& site = bare_site(main, code, frame.src.value_or(Src{}).line, locals);
    const vm::FrameLayout layout(code, site);
    for (std::uint32_t at = 1; at < site.live; ++at) {
        const vm::Scope::Entry& entry = *layout.slot(at).variable;
        place_variable(machine_.stack.top->base[at], entry, entry.is_declared, locals, 0);
    }
    if (!locals.empty()) {
        throw Invalid(frame_path + ".locals" + member_step(locals.begin()->first),
                      main.source.path() + " does not declare this variable before line " +
                          std::to_string(frame.src.value_or(Src{}).line));
    }
    for (const syntax::Variable* definition : main.tree.definitions) {
        if (definition->declared_at >= site.at) continue;
        throw Invalid(frame_path + ".locals", main.source.path() + " defines $" + definition->name +
                                                  " before this point, and the snapshot lacks it");
    }
    machine_.paused = {&site, site.live, {}};
    finish();
}

void Restorer::rebuild_heap() {
    make_objects();
    fill_objects();
    image_.for_each_root([&](Id id) {
        const Row row = image_.row_of(id);
        if (image_.objects()[row].kind == Kind::Variable) cell(row);
        if (made_[row].is_object()) vm::retain(made_[row]);
    });
    finish();
}

void Restorer::load_sources(const Field& sources) {
    sources.require(sources.size() == image_.srcs.size() && !image_.srcs.empty(),
                    "expected one source for each file of srcs, and at least one");
    for (std::size_t index = 0; index < sources.size(); ++index) {
        const Field text = sources.item(index)["text"];
        text.require(text.text().size() <= syntax::max_source_bytes,
                     "it is over the limit of 64 MiB");
        try {
            vm::Module& module =
                machine_.load(image_.srcs[index], text.text(), earlier_names(sources.item(index)));
            if (index == 0 && module.earlier) {
                machine_.session = std::make_unique<vm::SessionVariables>(machine_.heap);
            }
            sources.item(index).require(machine_.session || !module.earlier,
                                        "only a session has inputs, and its first source is one");
            module.failed = sources.item(index).flag("failed");
            for (const syntax::Function* function : module.tree.functions) {
                functions_[{index, function->anchor, function->form}] = function;
            }
            for (const syntax::Class* klass : module.tree.classes)
                classes_[{index, klass->anchor}] = klass;
        } catch (const vm::SyntaxFailure& failure) {
            text.fail("the source does not parse: " +
                      failure.report.substr(0, failure.report.find('\n')));
        }
    }
}

void Restorer::restore_session(const Frame& top_level) {
    for (const Local& local : top_level.locals) {
        const Row row = image_.row_of(local.variable);
        const vm::String& name = machine_.name(local.name);
        if (claimed_[row] || image_.objects()[row].target() == no_id ||
            machine_.session->find(name) != nullptr) {
            throw Invalid("$.call_stack[0].locals" + member_step(local.name),
                          "expected a variable that has a value and is in no other scope");
        }
        claimed_[row] = true;
        machine_.session->restore(name, cell(row));
    }
}

void Restorer::restore_world(const Field& resume) {
    vm::World& world = machine_.world;
    world.arguments.clear();
    resume["arguments"].for_each(
        [&](const Field& argument) { world.arguments.push_back(argument.text()); });
    world.random_state = resume["random"].digits();
    const Field input = resume["input"];
    world.input = input.find("hex") ? bytes_of(input["hex"]) : input["text"].text();
    world.input_ended = input.flag("ended");
    world.input_encoding = input["encoding"].text();
    if (!world.input_encoding.empty()) input["encoding"].word(terms::encodings);
    world.input_lines = input["lines"].natural(highest_count);
    machine_.start_meter(resume["steps"].natural(highest_count));

    if (const std::optional<Field> ending = resume.find("ending")) {
        machine_.ending.status = static_cast<int>((*ending)["status"].natural(highest_status));
        if (ending->find("report")) {
            machine_.ending.kind = vm::Outcome::Kind::Failed;
            machine_.ending.message = (*ending)["message"].text();
            machine_.ending.report = (*ending)["report"].text();
        }
    }
}

void Restorer::restore_host(const Field& resume) {
    if (const std::optional<Field> names = resume.find("host_functions")) {
        names->for_each([&](const Field& name) {
            name.require(vm::is_host_function_name(machine_, name.text()),
                         "no host function can have this name");
            vm::declare_host_function(machine_, name.text());
        });
    }
    if (const std::optional<Field> holds = resume.find("host_holds")) {
        holds->for_each([&](const Field& id) {
            id.require(id.json().is(JsonType::String), "expected an ID");
            machine_.host_holds.emplace(machine_.host_holds.size() + 1, vm::retain(value(id)));
        });
    }
}

void Restorer::restore_pass(const Field& pass) {
    std::vector<bool> listed(made_.size());
    std::unordered_set<const vm::Object*> held;
    for (const auto& [key, value] : machine_.host_holds) {
        if (value.is_object()) held.insert(value.as_object());
    }
    const auto objects = [&](const Field& ids, bool must_close) {
        std::vector<vm::Object*> found;
        ids.for_each([&](const Field& id) {
            id.require(!listed[row_of(id)], "this object is listed twice");
            listed[row_of(id)] = true;
            id.require(!claimed_[row_of(id)], "a variable in a scope cannot be dying");
            vm::Object& object = object_at(id);
            id.require(!held.contains(&object), "what the host holds cannot be dying");
            id.require(!must_close || object.has(gc::Closable), "this object has no on_close");
            found.push_back(&object);
        });
        return found;
    };
    const std::vector<vm::Object*> order = objects(pass["order"], true);
    pass["order"].require(!order.empty(), "expected at least the object that is closing");
    gc::Pass current{{order.begin(), order.end()},
                     objects(pass["others"], false),
                     gc::id_from(pass["first_new_id"].natural(image_.sequence)),
                     pass["escapes"].natural(UINT16_MAX + image_.objects().size())};
    std::deque<std::vector<vm::Object*>> later;
    pass["later"].for_each([&](const Field& ids) { later.push_back(objects(ids, false)); });
    machine_.heap.passes.restore(std::move(current), std::move(later));

    const std::uint64_t budget = pass["budget"].natural(vm::handler_budget + 1);
    if (machine_.stack.top->is(vm::Code::Kind::Pass)) return;
    machine_.meter.handler_limit = machine_.meter.steps() + budget;
    machine_.meter.refill();
}

void Restorer::finish() {
    for (const ErrorRecord& error : image_.gc_errors) {
        const Src src = error.src.value_or(Src{});
        machine_.gc_errors.push_back({error.class_name, error.message,
                                      src.file < machine_.modules.size() ? src.file : 0, src.line});
    }
    if (const vm::Object* lost = gc::plant_forest(machine_.heap, objects_)) {
        throw Invalid(object_path(gc::number_of(lost->id)),
                      "nothing that is resumed holds this object");
    }
    machine_.platter_ids.reserve(made_.size());
    for (Row row = 0; row < made_.size(); ++row) {
        if (made_[row].is_string()) references_.release(made_[row]);
        machine_.platter_ids.emplace_back(gc::id_from(image_.objects()[row].id),
                                          gc::id_from(own_platter(row).id));
    }
    for (const vm::Value text : texts_) references_.release(text);
}

vm::Module& Restorer::module_named(const Field& key) const {
    const std::optional<std::uint32_t> file = file_of_src_key(key.text());
    if (!file || *file >= machine_.modules.size()) key.fail("srcs has no such key");
    return *machine_.modules[*file];
}

Restorer::SourcePlace Restorer::place(const Field& at) const {
    at.require(at.size() == 3, "expected a file's key, a line and a column");
    vm::Module& module = module_named(at.item(0));
    const std::optional<syntax::Offset> offset =
        module.source.offset_of({static_cast<std::uint32_t>(at.item(1).natural(UINT32_MAX)),
                                 static_cast<std::uint32_t>(at.item(2).natural(UINT32_MAX))});
    if (!offset) at.fail("the source has no such line and column");
    return {module, *offset};
}

vm::Routine& Restorer::routine_at(const Field& at, const Field& form) {
    const SourcePlace found = place(at);
    const auto function =
        functions_.find({found.module.index, found.at,
                         static_cast<syntax::Function::Form>(form.word(terms::forms))});
    if (function == functions_.end()) at.fail("the source has no " + form.text() + " here");
    return found.module.routine(*function->second);
}

}  // namespace caspian::snapshot
