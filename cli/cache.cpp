#include "cli/commands.hpp"
#include "cli/console_host.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "cli/user_cache.hpp"
#include "codebase/cache/build.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

std::string cache_size_text(std::uint64_t bytes) {
    constexpr std::uint64_t kibibyte = 1024;
    if (bytes < 10 * kibibyte * kibibyte) return std::to_string(bytes / kibibyte) + " KiB";
    return std::to_string(bytes / kibibyte / kibibyte) + " MiB";
}

std::string tally_text(const cache::Tally& tally) {
    return concat(std::to_string(tally.entries), tally.entries == 1 ? " entry, " : " entries, ",
                  cache_size_text(tally.bytes));
}

using NamedTallies = std::initializer_list<std::pair<std::string_view, cache::Tally>>;

void print_tallies(const cache::Folder& folder, NamedTallies tallies, bool as_json) {
    if (!as_json) {
        const auto row = [](std::string_view name, const std::string& text) {
            print(concat(name, std::string(9 - name.size(), ' '), text, "\n"));
        };
        row("folder", folder.root());
        row("limit", cache_size_text(cache::max_cache_bytes));
        for (const auto& [name, tally] : tallies) row(name, tally_text(tally));
        return;
    }
    snapshot::JsonWriter json(print);
    json.object(snapshot::Layout::Lines, [&] {
        json.field("folder").string(folder.root().string());
        json.field("limit").natural(cache::max_cache_bytes);
        for (const auto& named : tallies) {
            json.field(named.first).object(snapshot::Layout::OneLine, [&] {
                json.field("entries").natural(named.second.entries);
                json.field("bytes").natural(named.second.bytes);
            });
        }
    });
    json.finish();
}

}  // namespace

std::unique_ptr<cache::Folder> open_user_cache() {
    std::filesystem::path base = environment_variable("XDG_CACHE_HOME").value_or("");
    if (!base.is_absolute())
        base = environment_variable("HOME").value_or("") / std::filesystem::path(".cache");
    const std::optional<identity::Hash> build = cache::this_build();
    if (!base.is_absolute() || !build) return nullptr;
    return std::make_unique<cache::Folder>(base / "caspian", *build);
}

int cache_command(Options& options) {
    std::string action;
    bool json = false;
    options.operand("ACTION", action, "stats shows what the cache holds, and clean empties it");
    options.flag("--json", json, "Report as JSON");
    options.examples({"caspian cache stats", "caspian cache clean"});
    options.parse();
    if (action != "stats" && action != "clean") {
        const auto nearest = syntax::nearest_name(action, {"stats", "clean"});
        options.usage_error(
            concat("unknown action '", action, "'; ",
                   nearest ? "did you mean '" + *nearest + "'?" : "give stats or clean"));
    }
    const std::unique_ptr<cache::Folder> folder = open_user_cache();
    if (folder == nullptr) {
        throw Exit(status::bad_input,
                   cache::this_build()
                       ? "there is no cache: set XDG_CACHE_HOME or HOME to an absolute path"
                       : "there is no cache: this program was linked without a build ID");
    }
    if (action == "stats") {
        const cache::Survey survey = folder->survey();
        print_tallies(
            *folder,
            {{"files", survey.usable[0]}, {"tests", survey.usable[1]}, {"stale", survey.stale}},
            json);
        return status::success;
    }
    try {
        print_tallies(*folder, {{"removed", folder->clean()}}, json);
    } catch (const std::filesystem::filesystem_error& error) {
        throw Exit(status::bad_input,
                   concat("cannot remove ", error.path1().string(), ": ", error.code().message()));
    }
    return status::success;
}

}  // namespace caspian::cli
