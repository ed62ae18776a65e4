// `gc`, `verify` and `format-version`.
#include "codebase/store/upkeep.hpp"

#include "cli/code/subcommands.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/identity/format.hpp"
#include "codebase/store/schema.hpp"

namespace caspian::cli::code {

int gc(Options& options) {
    std::optional<std::uint64_t> days;
    bool is_dry_run = false;
    bool as_json = false;
    options.number("--keep-days", "N", days,
                   "Keep what was stored or had a name in the last N days; 30 by default");
    options.flag("--dry-run", is_dry_run, "Only say what would go");
    options.flag("--json", as_json, "Report as JSON");
    options.examples({"caspian code gc --keep-days 0"});
    options.parse();

    constexpr std::uint64_t most_days = 1'000'000;
    const auto age = static_cast<std::int64_t>(std::min(days.value_or(30), most_days)) * 86'400;
    const std::int64_t since = age == 0 ? INT64_MAX : store::seconds_now() - age;
    const auto codebase = open_codebase();
    store::Collected collected;
    codebase->write([&] { collected = store::collect_garbage(*codebase, since, is_dry_run); });
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            json.field("removed").array(snapshot::Layout::Lines, [&] {
                for (const auto& removed : collected.removed) {
                    json.object(snapshot::Layout::OneLine, [&] {
                        json.field("name").string(removed.first);
                        json.field("hash").string(removed.second.text());
                    });
                }
            });
            json.field("kept").natural(collected.kept);
        });
        return status::success;
    }
    for (const auto& [name, hash] : collected.removed) {
        print(concat(hash.short_text(), "  ", name, "\n"));
    }
    print(concat(is_dry_run ? "would remove " : "removed ",
                 counted(collected.removed.size(), "definition"), "; ",
                 std::to_string(collected.kept), " kept\n"));
    return status::success;
}

int verify(Options& options) {
    bool as_json = false;
    options.flag("--json", as_json, "Report as JSON");
    options.examples({"caspian code verify"});
    options.parse();

    const auto codebase = open_codebase();
    store::Verified verified;
    codebase->read([&] { verified = store::verify(*codebase); });
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            json.field("hashes").natural(verified.definitions);
            write_strings(json.field("problems"), verified.problems);
        });
    } else {
        for (const std::string& problem : verified.problems) print(problem + "\n");
        print(concat(
            "checked ", std::to_string(verified.definitions), " hashes: ",
            verified.problems.empty() ? "ok" : counted(verified.problems.size(), "problem"), "\n"));
    }
    return verified.problems.empty() ? status::success : status::failure;
}

int format_version(Options& options) {
    bool as_json = false;
    options.flag("--json", as_json, "Report as JSON, with the formats that this version writes");
    options.examples({"caspian code format-version"});
    options.parse();

    // Not as a codebase, which would migrate an older format and refuse a newer one.
    store::Database database(store::database_path(project_root()));
    const std::int64_t format = store::format_of(database);
    const auto newest = static_cast<std::int64_t>(store::migrations().size());
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            json.field("format").integer(format);
            json.field("newest_format").integer(newest);
            json.field("hash_format").integer(identity::format_version);
        });
    } else {
        print(std::to_string(format) + "\n");
    }
    if (format <= newest) return status::success;
    throw Exit(status::bad_input,
               "this version of caspian reads only up to format " + std::to_string(newest));
}

}  // namespace caspian::cli::code
