// `push` and `pull`.
#include "cli/code/subcommands.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/store/sync.hpp"

namespace caspian::cli::code {

namespace {

std::unique_ptr<store::Remote> remote_at(std::string address, std::uint64_t timeout) {
    constexpr std::string_view file_scheme = "file://";
    constexpr std::uint64_t longest_timeout = 86'400;
    if (address.starts_with(file_scheme)) address.erase(0, file_scheme.size());
    if (address.find("://") == std::string::npos) return store::folder_remote(std::move(address));
    return store::http_remote(address, static_cast<long>(std::min(timeout, longest_timeout)));
}

int transfer(Options& options, bool pushes) {
    std::vector<std::string> words;
    std::optional<std::uint64_t> timeout;
    bool force = false;
    bool as_json = false;
    options.operands("REMOTE [NAME...]", words,
                     "A folder or URL; then names or hashes, by default all");
    options.flag("--force", force, "Move a name even if both sides have changed it");
    options.count("--timeout", "SECONDS", timeout, "Give up on a stalled server; 30 by default");
    options.flag("--json", as_json, "Report as JSON");
    options.parse();
    if (words.empty() || words.front().empty()) options.usage_error("give a folder or a URL");

    const auto codebase = open_codebase();
    const auto remote = remote_at(words.front(), timeout.value_or(30));
    words.erase(words.begin());
    const store::Transfer moved =
        (pushes ? store::push : store::pull)(*codebase, *remote, words, force);
    if (as_json) {
        print_object([&](snapshot::JsonWriter& json) {
            json.field("definitions").natural(moved.definitions);
            json.field("files").natural(moved.files);
            write_strings(json.field("names"), moved.names);
            write_strings(json.field("conflicts"), moved.conflicts);
        });
    } else {
        print(concat(pushes ? "pushed " : "pulled ", counted(moved.definitions, "definition"),
                     " and ", counted(moved.names.size(), "name"), "\n"));
    }
    for (const std::string& name : moved.conflicts) {
        print_problem(concat("both sides have changed `", name, "`, so it stays as it is ",
                             pushes ? "there" : "here", "; --force moves it"));
    }
    return moved.conflicts.empty() ? status::success : status::failure;
}

}  // namespace

int push(Options& options) {
    options.examples({"caspian code push ../library",
                      "caspian code push https://example.com/code/ mean median"});
    return transfer(options, true);
}

int pull(Options& options) {
    options.examples(
        {"caspian code pull ../library", "caspian code pull https://example.com/code/ '#4kq7'"});
    return transfer(options, false);
}

}  // namespace caspian::cli::code
