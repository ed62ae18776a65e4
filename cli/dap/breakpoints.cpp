#include "cli/dap/breakpoints.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/dap/debugger/evaluator.hpp"
#include "cli/dap/debugger/sources.hpp"
#include "cli/text.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::cli::dap {

namespace {

using protocol::Field;
using protocol::Json;
using protocol::Refusal;

Visits visits_from(const std::string& text) {
    const std::string_view whole = trim(text);
    if (whole.empty()) return {};
    const std::size_t digits = std::min(whole.size(), whole.find_first_of("0123456789"));
    const std::string_view sign = trim(whole.substr(0, digits));
    if (const auto count = parse_number<std::uint64_t>(whole.substr(digits));
        count && *count != UINT64_MAX) {
        if (sign.empty() || sign == "=" || sign == "==") return {*count, *count};
        if (sign == ">=" || sign == ">") return {*count + (sign == ">" ? 1 : 0)};
        if (sign == "<=") return {1, *count};
        if (sign == "<" && *count > 0) return {1, *count - 1};
        if (sign == "%" && *count > 0) return {.every = *count};
    }
    throw Refusal(concat("a hit count is like 5, >= 5, < 5 or % 5, not '", text, "'"));
}

/// `total: {$total}` becomes `"total: #{$total}"`.
std::string log_expression(std::string_view message) {
    if (message.empty()) return {};
    std::string code = "\"";
    std::size_t depth = 0;
    for (std::size_t at = 0; at < message.size(); ++at) {
        const char byte = message[at];
        if (depth == 0 && message.substr(at).starts_with("#{")) continue;
        if (depth == 0 && byte == '{') code += '#';
        if (depth == 0 && std::string_view("\"\\$#").find(byte) != std::string_view::npos) {
            code += '\\';
        }
        code += byte;
        if (byte == '{') ++depth;
        if (byte == '}' && depth > 0) --depth;
    }
    return code + '"';
}

std::string checked_code(std::string code, std::string_view what) {
    const std::string problem = syntax_problem(code);
    if (!problem.empty()) throw Refusal(concat("in the ", what, ": ", problem));
    return code;
}

Json refused(int id, const std::string& message) {
    return {{"id", id}, {"verified", false}, {"message", message}};
}

}  // namespace

/// Tells the client where the breakpoints of one file stand.
class Breakpoints::Placer {
public:
    explicit Placer(std::optional<std::string> text) : has_file_(text.has_value()) {
        if (!text) return;
        const syntax::Source source("", std::move(*text));
        const syntax::Parsed parsed = syntax::parse(source);
        if (parsed.ok()) {
            lines_.emplace(source, parsed.tree);
        } else {
            const syntax::Diagnostic& error = parsed.errors.front();
            problem_ = concat("line ", std::to_string(source.line_of(error.at)),
                              " has a syntax error: ", error.message);
        }
    }

    bool has_file() const { return has_file_; }

    Json place(const Breakpoint& breakpoint, std::uint32_t line_base) const {
        if (!lines_) return refused(breakpoint.id, problem_);
        const std::optional<std::uint32_t> line = lines_->line_from(breakpoint.line);
        if (!line) return refused(breakpoint.id, "no statement starts on this line or after it");
        return {{"id", breakpoint.id}, {"verified", true}, {"line", *line - 1 + line_base}};
    }

private:
    bool has_file_;
    std::optional<StatementLines> lines_;
    std::string problem_ = "the file cannot be read";
};

Json Breakpoints::set_lines(const Field& arguments, const TextFinder& find_text) {
    FileName file{{}, arguments["source"]["sourceReference"].natural_or(0)};
    if (file.number == 0) file.path = canonical_path(arguments["source"]["path"].text());
    const Placer placer(find_text(file));
    const bool has_details = static_cast<bool>(arguments["breakpoints"]);
    std::vector<Breakpoint> accepted;
    Json answers = Json::array();
    for (const Field& given : arguments[has_details ? "breakpoints" : "lines"].items()) {
        const std::uint64_t line = (has_details ? given["line"] : given).natural();
        Breakpoint breakpoint{.id = ++last_id_, .file = file};
        breakpoint.line = std::min<std::uint64_t>(line, UINT32_MAX - 1) + 1 - first_line;
        try {
            if (has_details) {
                breakpoint.visits = visits_from(given["hitCondition"].text_or(""));
                breakpoint.condition =
                    checked_code(std::string(trim(given["condition"].text_or(""))), "condition");
                breakpoint.log =
                    checked_code(log_expression(given["logMessage"].text_or("")), "log message");
            }
        } catch (const Refusal& refusal) {
            answers.push_back(refused(breakpoint.id, refusal.what()));
            continue;
        }
        answers.push_back(placer.place(breakpoint, first_line));
        if (!placer.has_file()) unplaced_.push_back(breakpoint.id);
        accepted.push_back(std::move(breakpoint));
    }
    std::erase_if(plan_.breakpoints, [&](const Breakpoint& old) { return old.file == file; });
    std::ranges::move(accepted, std::back_inserter(plan_.breakpoints));
    return {{"breakpoints", std::move(answers)}};
}

Json Breakpoints::verify_again(const TextFinder& find_text) {
    Json changed = Json::array();
    for (const Breakpoint& breakpoint : plan_.breakpoints) {
        if (std::ranges::count(unplaced_, breakpoint.id) == 0) continue;
        const Placer placer(find_text(breakpoint.file));
        if (placer.has_file()) changed.push_back(placer.place(breakpoint, first_line));
    }
    unplaced_.clear();
    return changed;
}

Json Breakpoints::set_exceptions(const Field& arguments) {
    bool all = false;
    bool uncaught = false;
    Json answers = Json::array();
    for (const Field& filter : arguments["filters"].items()) {
        all |= filter.text() == "all";
        uncaught |= filter.text() == "uncaught";
        answers.push_back(filter.text() == "all" || filter.text() == "uncaught"
                              ? Json{{"verified", true}}
                              : refused(++last_id_, "the filters are 'all' and 'uncaught'"));
    }
    plan_.on_caught = all;
    plan_.on_uncaught = all || uncaught;
    return {{"breakpoints", std::move(answers)}};
}

Json Breakpoints::set_data(const Field& arguments) {
    std::vector<Watch> watches;
    Json answers = Json::array();
    for (const Field& given : arguments["breakpoints"].items()) {
        const int id = ++last_id_;
        const std::string& data = given["dataId"].text();
        const std::size_t space = data.find(' ');
        const auto reference = parse_number<std::uint64_t>(data.substr(0, space));
        if (!reference || space == std::string::npos) {
            answers.push_back(refused(id, "`dataId` must come from dataBreakpointInfo"));
        } else if (given["accessType"].text_or("write") != "write") {
            answers.push_back(refused(id, "only writes can be watched"));
        } else if (!given["condition"].text_or("").empty() ||
                   !given["hitCondition"].text_or("").empty()) {
            answers.push_back(refused(id, "a data breakpoint takes no condition or hit count"));
        } else {
            watches.push_back({id, *reference, data.substr(space + 1)});
            answers.push_back({{"id", id}, {"verified", true}});
        }
    }
    plan_.watches = std::move(watches);
    return {{"breakpoints", std::move(answers)}};
}

}  // namespace caspian::cli::dap
