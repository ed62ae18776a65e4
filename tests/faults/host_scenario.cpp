// A host's day with the embedding API.
#include "caspian/caspian.hpp"
#include "tests/faults/scenario.hpp"

namespace caspian::faults {

namespace {

constexpr const char* hosted_program = R"(
$cell = class
	method on_close() puts 'closed' end
end
function &wrap($data) return {data: $data, cell: $cell.new} end
puts %host.double([21])
puts %host.wait('for an answer that is long')
)";

constexpr std::string_view failing_check = "function &health_check() false end";

/// A callback's own failure to allocate is the program's error, with the exception's text.
void require_outcome(const Outcome& outcome, Outcome::Kind wanted) {
    if (outcome.kind == wanted) return;
    if (outcome.kind == Outcome::Kind::MemoryLimit || outcome.message.ends_with("bad_alloc")) {
        throw CleanFailure();
    }
    throw std::logic_error(outcome.report);
}

void define_functions(Engine& engine) {
    engine.define("double", [](const Arguments& given) { return given[0].at(0).as_integer() * 2; });
    engine.define("wait", [](const Arguments&) { return Suspend{}; });
}

std::string host_program() {
    std::string output;
    // An `on_close` whose output fails only logs that, so this must not.
    output.reserve(100);
    Options options;
    options.output = [&](std::string_view text) { output += text; };
    Engine first(options);
    define_functions(first);
    first.load(hosted_program);
    require_outcome(first.run(), Outcome::Kind::Suspended);

    Engine second(options);
    define_functions(second);
    second.restore(first.save());
    second.answer(Value::array({"yes"}));
    require_outcome(second.run(), Outcome::Kind::Finished);
    const Value data = Value::hash({{"list", Value::array({1, "two"})}});
    output += second.call("wrap", {data}).value().at("data").at("list").at(1).as_string();
    const SwapReport report = second.swap(hosted_program + std::string(failing_check));
    if (report.result != SwapReport::Result::RolledBack) throw std::logic_error("it is swapped");
    require_outcome(second.close(), Outcome::Kind::Ended);
    return output;
}

}  // namespace

Scenario host_scenario(const std::filesystem::path& /*folder*/) {
    return {.work = [] {
        try {
            return host_program();
        } catch (const Error& error) {
            if (std::string_view(error.what()).find("out of memory") != std::string_view::npos)
                throw CleanFailure();
            throw;
        }
    }};
}

}  // namespace caspian::faults
