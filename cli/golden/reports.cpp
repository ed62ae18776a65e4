#include "cli/golden/reports.hpp"

#include <algorithm>

#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"
#include "snapshot/json_writer.hpp"
#include "snapshot/notation.hpp"

namespace caspian::cli {

namespace {

/// Spells out what a terminal would act on or XML forbids, and bytes that are not UTF-8.
std::string visible(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto [value, length] = syntax::utf8::first(text);
        const bool control = (value < ' ' && value != '\n' && value != '\t') ||
                             (value >= 0x7F && value < 0xA0) || value == 0xFEFF ||
                             value == 0xFFFE || value == 0xFFFF;
        if (length == 0) {
            shown += "\\x" + syntax::utf8::hex(static_cast<unsigned char>(text[0]), 2);
        } else if (control) {
            shown += "\\u" + syntax::utf8::hex(value, 4);
        } else {
            shown += text.substr(0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return shown;
}

std::string xml(std::string_view text) {
    std::string escaped;
    for (const char byte : visible(text)) {
        switch (byte) {
            case '&': escaped += "&amp;"; break;
            case '<': escaped += "&lt;"; break;
            case '>': escaped += "&gt;"; break;
            case '"': escaped += "&quot;"; break;
            default: escaped += byte;
        }
    }
    return escaped;
}

std::string attribute(std::string_view name, std::string_view value) {
    return concat(" ", name, "=\"", xml(value), "\"");
}

std::size_t count_skipped(const std::vector<Verdict>& verdicts) {
    return std::ranges::count_if(verdicts, &Verdict::skipped);
}

std::string junit_case(const Verdict& verdict) {
    std::string text =
        concat("    <testcase", attribute("name", verdict.name), attribute("classname", "caspian"),
               attribute("file", verdict.name), attribute("time", std::to_string(verdict.seconds)));
    if (verdict.skipped) {
        return text +
               ">\n      <skipped message=\"passed before, and is unchanged\"/>\n    </testcase>\n";
    }
    if (verdict.passed()) return text + "/>\n";
    const std::string& first = verdict.failures.front();
    text += ">\n      <failure" + attribute("message", first.substr(0, first.find('\n'))) + ">";
    for (const std::string& failure : verdict.failures) text += xml(failure) + "\n";
    return text + "</failure>\n    </testcase>\n";
}

}  // namespace

std::size_t count_failed(const std::vector<Verdict>& verdicts) {
    return verdicts.size() - std::ranges::count_if(verdicts, &Verdict::passed);
}

std::string describe(const Verdict& verdict, const Palette& palette) {
    std::string text;
    for (const std::string& path : verdict.written) text += "wrote " + path + "\n";
    for (const std::string& path : verdict.removed) text += "removed " + path + "\n";
    if (verdict.passed()) return text;
    text += concat(palette.paint(Style::Red, "FAIL"), " ",
                   palette.paint(Style::Bold, visible(verdict.name)), "\n");
    for (const std::string& failure : verdict.failures) {
        std::string_view indent = "  ";
        for (const std::string_view raw : split(failure, '\n')) {
            std::string line = visible(raw);
            if (line.starts_with("- ")) line = palette.paint(Style::Red, line);
            if (line.starts_with("+ ")) line = palette.paint(Style::Green, line);
            text += concat(indent, line, "\n");
            indent = "    ";
        }
    }
    return text + "\n";
}

std::string summarize(const std::vector<Verdict>& verdicts, const Palette& palette) {
    const std::size_t failed = count_failed(verdicts);
    const std::size_t skipped = count_skipped(verdicts);
    const std::string text = concat(
        snapshot::counted(verdicts.size(), "test"), ": ", std::to_string(verdicts.size() - failed),
        " passed", skipped == 0 ? "" : " (" + std::to_string(skipped) + " skipped as unchanged)",
        failed == 0 ? "" : ", " + std::to_string(failed) + " failed");
    return palette.paint(failed == 0 ? Style::Green : Style::Red, text) + "\n";
}

void print_json(const std::vector<Verdict>& verdicts) {
    using snapshot::Layout;
    snapshot::JsonWriter json(print);
    const auto strings = [&](std::string_view name, const std::vector<std::string>& list) {
        json.field(name).array(Layout::OneLine, [&] {
            for (const std::string& text : list) json.string(text);
        });
    };
    const auto test = [&](const Verdict& verdict) {
        json.field("name").string(verdict.name);
        json.field("passed").boolean(verdict.passed());
        json.field("skipped").boolean(verdict.skipped);
        json.field("seconds").real(verdict.seconds);
        strings("failures", verdict.failures);
        strings("written", verdict.written);
        strings("removed", verdict.removed);
    };
    json.object(Layout::Lines, [&] {
        json.field("passed").natural(verdicts.size() - count_failed(verdicts));
        json.field("failed").natural(count_failed(verdicts));
        json.field("skipped").natural(count_skipped(verdicts));
        json.field("tests").array(Layout::Lines, [&] {
            for (const Verdict& verdict : verdicts) {
                json.object(Layout::OneLine, [&] { test(verdict); });
            }
        });
    });
    json.finish();
}

std::string to_junit(const std::vector<Verdict>& verdicts) {
    double seconds = 0;
    std::string cases;
    for (const Verdict& verdict : verdicts) {
        seconds += verdict.seconds;
        cases += junit_case(verdict);
    }
    const std::string totals = concat(
        attribute("name", "caspian"), attribute("tests", std::to_string(verdicts.size())),
        attribute("failures", std::to_string(count_failed(verdicts))), attribute("errors", "0"),
        attribute("skipped", std::to_string(count_skipped(verdicts))),
        attribute("time", std::to_string(seconds)));
    return concat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites", totals,
                  ">\n  <testsuite", totals, ">\n", cases, "  </testsuite>\n</testsuites>\n");
}

}  // namespace caspian::cli
