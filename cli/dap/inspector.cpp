#include "cli/dap/inspector.hpp"

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>

#include "cli/dap/debugger/frames.hpp"
#include "cli/dap/debugger/sources.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/exceptions.hpp"
#include "snapshot/notation.hpp"

namespace caspian::cli::dap {

namespace {

using protocol::Field;
using protocol::Json;
using protocol::Refusal;

/// A hash with more keys than this is paged, as an array is.
constexpr std::size_t most_named_keys = 100;
/// For a client that asks for no page.
constexpr std::size_t longest_page = 1000;
constexpr std::size_t longest_listed_string = 500;
constexpr std::size_t longest_evaluated_string = 1'000'000;

bool is_paged(vm::Value value) {
    return vm::as_array(value) != nullptr || element_count(value) > most_named_keys;
}

/// A file that is gone or has changed is served from the program's own copy.
Json source_of(const vm::Module& module) {
    const std::filesystem::path path = module.source.path();
    Json source = {{"name", path.filename().string()}};
    if (text_on_disk(path) == module.source.text()) {
        source["path"] = std::filesystem::absolute(path).lexically_normal().string();
    } else {
        source["sourceReference"] = module.index + 1;
        source["origin"] = "the text that the program was loaded from";
    }
    return source;
}

/// The protocol counts UTF-16 units.
std::size_t column_of(const syntax::Source& source, syntax::Location location) {
    const std::string_view before =
        syntax::utf8::prefix(source.line_text(location.line), location.column - 1);
    const auto starts_pair = [](unsigned char byte) { return byte >= 0xF0; };
    return location.column + static_cast<std::size_t>(std::ranges::count_if(before, starts_pair));
}

}  // namespace

Json Inspector::answer(const Json& question) {
    using Method = Json (Inspector::*)(const Field&);
    const std::map<std::string_view, Method> methods{
        {"stackTrace", &Inspector::stack_trace},
        {"scopes", &Inspector::scopes},
        {"variables", &Inspector::variables},
        {"evaluate", &Inspector::evaluate},
        {"dataBreakpointInfo", &Inspector::data_breakpoint_info},
        {"exceptionInfo", &Inspector::exception_info},
        {"source", &Inspector::source},
        {"loadedSources", &Inspector::loaded_sources},
    };
    const Field whole(question);
    next_reference_ = whole["reference"].natural();
    Json body = (this->*methods.at(whole["command"].text()))(Field(question.at("arguments")));
    return {{"body", std::move(body)}, {"reference", next_reference_}};
}

vm::Frame& Inspector::frame_named(const Field& id) {
    const std::vector<vm::Frame*> calls = open_calls(machine_);
    if (calls.empty()) throw Refusal("the program has ended");
    const std::uint64_t number = id.natural_or(calls.size());
    if (number == 0 || number > calls.size()) id.reject("the ID of a frame from stackTrace");
    return *calls[calls.size() - number];
}

const Inspector::Handle& Inspector::handle_named(const Field& reference) const {
    const auto found = handles_.find(reference.natural());
    if (found == handles_.end())
        reference.reject("one that was given since the program last stopped");
    return found->second;
}

std::uint64_t Inspector::add_handle(Handle handle) {
    handles_.insert_or_assign(next_reference_, std::move(handle));
    return next_reference_++;
}

Json Inspector::stack_trace(const Field& arguments) {
    const std::vector<vm::Frame*> calls = open_calls(machine_);
    const std::uint64_t levels = arguments["levels"].natural_or(0);
    std::map<const vm::Module*, Json> sources;
    Json frames = Json::array();
    for (std::size_t at = arguments["startFrame"].natural_or(0);
         at < calls.size() && (levels == 0 || frames.size() < levels); ++at) {
        const vm::Module& module = calls[at]->code->routine->module;
        if (!sources.contains(&module)) sources[&module] = source_of(module);
        const syntax::Location location = module.source.locate(site_of(machine_, *calls[at]).at);
        frames.push_back({{"id", calls.size() - at},
                          {"name", title_of(machine_, *calls[at])},
                          {"source", sources[&module]},
                          {"line", location.line},
                          {"column", column_of(module.source, location)}});
    }
    return {{"stackFrames", std::move(frames)}, {"totalFrames", calls.size()}};
}

Json Inspector::scopes(const Field& arguments) {
    vm::Frame& frame = frame_named(arguments["frameId"]);
    Json all = Json::array();
    const auto add = [&](const char* name, Handle handle) {
        all.push_back({{"name", name},
                       {"variablesReference", add_handle(std::move(handle))},
                       {"expensive", false}});
    };
    add("Locals", {Handle::Kind::Locals, &frame});
    all.back()["presentationHint"] = "locals";
    if (const std::optional<vm::Value> exception = raised_exception(machine_)) {
        add("Exception", {Handle::Kind::Value, nullptr, *exception});
    }
    const Handle definitions{Handle::Kind::Definitions, &frame};
    if (!named_members(definitions).empty()) add("Definitions", definitions);
    return {{"scopes", std::move(all)}};
}

std::vector<Member> Inspector::named_members(const Handle& handle) {
    std::vector<Member> members;
    std::set<std::string_view> names;
    const VariableVisitor add = [&](const std::string& name, vm::Reference& variable) {
        if (names.insert(name).second) members.push_back(variable_member(name, variable));
    };
    switch (handle.kind) {
        case Handle::Kind::Locals:
            for_each_local(machine_, *handle.frame, add);
            if (const std::optional<vm::Value> receiver = receiver_of(machine_, *handle.frame)) {
                members.push_back({"%self", *receiver, 0, "%self"});
            }
            std::ranges::stable_sort(members, {}, &Member::reference);
            break;
        case Handle::Kind::Definitions:
            for_each_definition(handle.frame->code->routine->module, add);
            break;
        case Handle::Kind::Value:
            if (!is_paged(handle.value)) members = elements_of(handle.value, 0, most_named_keys);
            std::ranges::move(parts_of(machine_, handle.value), std::back_inserter(members));
            break;
        case Handle::Kind::Rest: break;
    }
    return members;
}

std::vector<Member> Inspector::all_members(const Handle& handle) {
    std::vector<Member> members = named_members(handle);
    if (is_paged(handle.value)) {
        std::ranges::move(elements_of(handle.value, 0, SIZE_MAX), std::back_inserter(members));
    }
    return members;
}

Json Inspector::describe(vm::Value value, const std::string& expression) {
    const std::size_t elements = element_count(value);
    const std::size_t named = parts_of(machine_, value).size() + (is_paged(value) ? 0 : elements);
    Json fields = {{"type", type_name(machine_, value)}, {"variablesReference", 0}};
    if (elements + named == 0) return fields;
    fields["variablesReference"] = add_handle({Handle::Kind::Value, nullptr, value, expression});
    fields["namedVariables"] = named;
    if (is_paged(value)) fields["indexedVariables"] = elements;
    return fields;
}

Json Inspector::variables(const Field& arguments) {
    const Handle& handle = handle_named(arguments["variablesReference"]);
    const std::string filter = arguments["filter"].text_or("");
    const std::size_t start = std::min<std::size_t>(arguments["start"].natural_or(0), UINT32_MAX);
    const std::size_t count = std::min<std::size_t>(arguments["count"].natural_or(0), UINT32_MAX);
    const bool lists_elements = is_paged(handle.value) && filter != "named";
    const std::size_t elements = lists_elements ? element_count(handle.value) - handle.first : 0;

    // One list is paged: the elements, and then the named members.
    std::vector<Member> members;
    if (lists_elements) {
        members =
            elements_of(handle.value, handle.first + start, count != 0 ? count : longest_page);
    }
    const std::size_t shown_end = start + members.size();
    if (filter != "indexed") {
        std::vector<Member> named = named_members(handle);
        for (std::size_t at = start - std::min(start, elements);
             at < named.size() && (count == 0 || members.size() < count); ++at) {
            members.push_back(std::move(named[at]));
        }
    }

    Json listed = Json::array();
    for (const Member& member : members) {
        const bool has_path =
            !member.step.empty() && (handle.frame != nullptr || !handle.expression.empty());
        const std::string expression = has_path ? handle.expression + member.step : "";
        Json& variable = listed.emplace_back(describe(member.value, expression));
        variable["name"] = member.name;
        variable["value"] = preview_of(machine_, member.value, longest_listed_string);
        if (has_path) variable["evaluateName"] = expression;
    }
    if (count == 0 && shown_end < elements) {
        const Handle rest{Handle::Kind::Rest, nullptr, handle.value, handle.expression,
                          handle.first + shown_end};
        listed.push_back({{"name", "..."},
                          {"value", std::to_string(elements - shown_end) + " more"},
                          {"variablesReference", add_handle(rest)}});
    }
    return {{"variables", std::move(listed)}};
}

Json Inspector::evaluate(const Field& arguments) {
    const std::string& code = arguments["expression"].text();
    const vm::Frame& frame = frame_named(arguments["frameId"]);
    first_own_id_ = gc::number_of(machine_.heap.references.sequence().next());
    vm::CallResult result = debuggee_.evaluate(code, frame, speaker_);
    if (result.kind != vm::CallResult::Kind::Returned) throw Refusal(result.message);
    const vm::Value value = result.value.take();
    const bool is_simple = code.find_first_of(" \n;") == std::string::npos;
    Json body = describe(value, is_simple ? code : concat("(", code, ")"));
    body["result"] = preview_of(machine_, value, longest_evaluated_string);
    return body;
}

/// `path` is like `$crew[2]['rank']` or `@total`.
std::optional<Member> Inspector::member_at_path(vm::Frame& frame, std::string_view path) {
    std::vector<Member> members = named_members({Handle::Kind::Locals, &frame});
    std::ranges::move(named_members({Handle::Kind::Definitions, &frame}),
                      std::back_inserter(members));
    for (Member& field : parts_of(machine_, receiver_of(machine_, frame).value_or(vm::Value()))) {
        field.step = field.name;
        members.push_back(std::move(field));
    }
    while (true) {
        const auto found = std::ranges::find_if(members, [&](const Member& member) {
            return !member.step.empty() && path.starts_with(member.step) &&
                   (path.size() == member.step.size() || path[member.step.size()] == '[');
        });
        if (found == members.end()) return std::nullopt;
        path.remove_prefix(found->step.size());
        if (path.empty()) return *found;
        members = elements_of(found->value, 0, SIZE_MAX);
    }
}

Json Inspector::data_breakpoint_info(const Field& arguments) {
    std::string name = arguments["name"].text();
    std::optional<Member> member;
    if (arguments["variablesReference"].natural_or(0) != 0) {
        const Handle& handle = handle_named(arguments["variablesReference"]);
        const std::vector<Member> members = all_members(handle);
        const auto found = std::ranges::find(members, name, &Member::name);
        if (found != members.end()) member = *found;
        if (member && !handle.expression.empty()) {
            name = member->step.empty() ? concat(name, " of ", handle.expression)
                                        : handle.expression + member->step;
        }
    } else {
        if (name.find_first_of("$@%") != 0) name.insert(0, "$");
        member = member_at_path(frame_named(arguments["frameId"]), name);
    }
    name = snapshot::printable(name);
    if (!member || member->reference == 0 || member->reference >= first_own_id_) {
        return {{"dataId", nullptr},
                {"description", name + " is no variable, element or field of the program"}};
    }
    return {{"dataId", concat(std::to_string(member->reference), " ", name)},
            {"description", name},
            {"accessTypes", Json::array({"write"})},
            {"canPersist", false}};
}

Json Inspector::exception_info(const Field& /*arguments*/) {
    vm::Outcome outcome = debuggee_.outcome();
    const bool is_caught = outcome.kind == vm::Outcome::Kind::Caught;
    std::string class_name = "step limit";
    if (const std::optional<vm::Value> exception = raised_exception(machine_)) {
        class_name = machine_.class_name(*exception);
        outcome = vm::failure_of(machine_, *exception);
    } else if (outcome.kind != vm::Outcome::Kind::StepLimit) {
        throw Refusal("the program has not stopped at an exception");
    }
    return {
        {"exceptionId", class_name},
        {"description", outcome.message},
        {"breakMode", is_caught ? "always" : "unhandled"},
        {"details",
         {{"message", outcome.message}, {"typeName", class_name}, {"stackTrace", outcome.report}}}};
}

Json Inspector::source(const Field& arguments) {
    const Field given = arguments["source"];
    FileName name{{},
                  given["sourceReference"].natural_or(arguments["sourceReference"].natural_or(0))};
    if (name.number == 0) name.path = canonical_path(given["path"].text());
    for (const auto& module : machine_.modules) {
        if (!is_named(*module, name)) continue;
        return {{"content", module->source.text()}, {"mimeType", "text/x-caspian"}};
    }
    throw Refusal("the program has loaded no such file");
}

Json Inspector::loaded_sources(const Field& /*arguments*/) {
    Json sources = Json::array();
    for (const auto& module : machine_.modules) sources.push_back(source_of(*module));
    return {{"sources", std::move(sources)}};
}

}  // namespace caspian::cli::dap
