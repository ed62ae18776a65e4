#include <algorithm>
#include <iterator>

#include "cli/code/stored_code.hpp"
#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/syntax/lint.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

using Severity = syntax::Diagnostic::Kind;

struct Finding {
    std::string file;
    std::size_t line = 1;
    std::size_t column = 1;
    Severity kind = Severity::SyntaxError;
    std::string message;
    /// For a person.
    std::string report;
};

void check_file(const std::string& path, bool syntax_only, std::vector<Finding>& findings) {
    const std::string name = script_name(path);
    syntax::DecodedText decoded = syntax::decode_text(read_source_bytes(path));
    if (const auto& error = decoded.error) {
        findings.push_back({name, error->line, error->column, Severity::SyntaxError, error->message,
                            format_decode_error(name, *error)});
        return;
    }
    const syntax::Source source(name, std::move(decoded.text));
    syntax::Parsed parsed = syntax::parse(source);
    const bool parses = parsed.ok();
    std::vector<syntax::Diagnostic>& diagnostics = parsed.errors;
    if (parses) diagnostics = interface::Declarations(source, parsed.tree).faults();
    if (!syntax_only) {
        std::ranges::move(syntax::lint(source, parsed.tree), std::back_inserter(diagnostics));
        if (parses) {
            std::ranges::move(unknown_hashes(folder_of(path), parsed.tree),
                              std::back_inserter(diagnostics));
        }
    }
    std::ranges::stable_sort(diagnostics, {}, &syntax::Diagnostic::at);
    for (const syntax::Diagnostic& diagnostic : diagnostics) {
        const syntax::Location place = source.locate(diagnostic.at);
        findings.push_back({name, place.line, place.column, diagnostic.kind, diagnostic.message,
                            syntax::format(source, diagnostic)});
    }
}

std::string_view name_of(Severity kind) {
    if (kind == Severity::Warning) return "warning";
    return kind == Severity::UnknownName ? "unknown_name" : "syntax_error";
}

void print_json(const std::vector<Finding>& findings) {
    snapshot::JsonWriter json(print);
    json.array(snapshot::Layout::Lines, [&] {
        for (const Finding& finding : findings) {
            json.object(snapshot::Layout::OneLine, [&] {
                json.field("file").string(finding.file);
                json.field("line").natural(finding.line);
                json.field("column").natural(finding.column);
                json.field("severity")
                    .string(finding.kind == Severity::Warning ? "warning" : "error");
                json.field("kind").string(name_of(finding.kind));
                json.field("message").string(finding.message);
            });
        }
    });
    json.finish();
}

}  // namespace

int check_command(Options& options) {
    std::vector<std::string> paths;
    bool syntax_only = false;
    bool json = false;
    options.operands("FILE...", paths, "The programs, or - for standard input");
    options.flag("--syntax", syntax_only, "Report only syntax errors");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian check main.casp lib/*.casp"});
    options.parse();
    if (paths.empty()) options.usage_error("give at least one FILE");

    std::vector<Finding> findings;
    bool all_read = true;
    for (const std::string& path : paths) {
        try {
            check_file(path, syntax_only, findings);
        } catch (const Exit& unreadable) {
            print_problem(unreadable.what());
            all_read = false;
        }
    }
    if (json) {
        print_json(findings);
    } else {
        for (const Finding& finding : findings) print(finding.report);
    }
    if (!all_read) return status::bad_input;
    const auto is_warning = [](const Finding& finding) {
        return finding.kind == Severity::Warning;
    };
    return std::ranges::all_of(findings, is_warning) ? status::success : status::failure;
}

}  // namespace caspian::cli
