// Protocol messages. An input whose first line is `dap` or `lsp` has a message on each further
// line, which that command is given. Any other is the raw bytes of a channel.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/protocol/channel.hpp"
#include "engine/support/descriptor.hpp"
#include "tests/fuzz/target.hpp"

namespace caspian::fuzz {

namespace {

namespace protocol = cli::protocol;
using protocol::Json;

support::Descriptor file_holding(std::string_view bytes) {
    support::Descriptor file(memfd_create("messages", 0));
    require(pwrite(file.number(), bytes.data(), bytes.size(), 0) == std::ssize(bytes),
            "can keep the messages");
    return file;
}

std::string framed(const std::string& body) {
    return "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

void check_framing(std::string_view input) {
    const support::Descriptor file = file_holding(input);
    protocol::Channel channel(file.number(), -1);
    while (true) {
        try {
            if (!channel.receive()) return;
        } catch (const protocol::BadMessage&) {
            continue;
        } catch (const protocol::BrokenChannel&) {
            return;
        }
    }
}

void replace_all(std::string& text, std::string_view old, std::string_view with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size()) {
        text.replace(at, old.size(), with);
    }
}

/// No string keeps a way to spell a path, but for `~`, which stands for the scratch folder.
void confine(Json& value) {
    if (value.is_structured()) {
        for (Json& part : value) confine(part);
    }
    if (!value.is_string()) return;
    auto& text = value.get_ref<std::string&>();
    for (const char* spelling : {"/", "\\", "..", "%2"}) replace_all(text, spelling, "_");
    replace_all(text, "file:~", "file://~");
    replace_all(text, "~", scratch_folder().string() + "/");
}

std::string confined(const std::string& line) {
    constexpr std::ptrdiff_t most_brackets = 100;
    if (std::count(line.begin(), line.end(), '[') > most_brackets) return "{}";
    Json message = Json::parse(line, nullptr, false);
    if (!message.is_object()) return "?";
    for (const auto& member : message.items()) {
        if (member.key() != "method") confine(member.value());
    }
    if (message.contains("arguments") && message["arguments"].is_object()) {
        Json& arguments = message["arguments"];
        for (const char* name : {"allowFs", "allowFsRead", "allowEnv", "env", "cwd"}) {
            arguments.erase(name);
        }
        arguments.update({{"maxSteps", 300}, {"maxMemory", "1M"}});
    }
    return message.dump();
}

/// Puts a file in the place of a standard stream, while it lives.
class Redirection {
public:
    Redirection(int stream, const support::Descriptor& file) : stream_(stream), old_(dup(stream)) {
        dup2(file.number(), stream);
    }
    Redirection(const Redirection&) = delete;
    Redirection& operator=(const Redirection&) = delete;
    ~Redirection() { dup2(old_.number(), stream_); }

private:
    int stream_;
    support::Descriptor old_;
};

/// Gives a command its input, in the scratch folder, and checks what it sends back.
void converse(int (*command)(cli::Options&), const std::string& messages) {
    static const bool has_files = [] {
        for (const char* name : {"main.casp", "lib.casp"}) {
            write_file(scratch_folder() / name,
                       contents_of(std::string(CASPIAN_SOURCE_DIR "/tests/fuzz/sessions/") + name));
        }
        return true;
    }();
    const support::Descriptor replies = file_holding("");
    const std::filesystem::path start = std::filesystem::current_path();
    std::filesystem::current_path(scratch_folder());
    {
        const Redirection input(STDIN_FILENO, file_holding(messages));
        const Redirection output(STDOUT_FILENO, replies);
        cli::Options options("fuzz", "", {});
        command(options);
    }
    std::filesystem::current_path(start);
    lseek(replies.number(), 0, SEEK_SET);
    protocol::Channel channel(replies.number(), -1);
    while (const std::optional<Json> reply = channel.receive()) {
        const std::string text = reply->dump();
        // A lost copy of the debugged program, or the language server's internal error.
        for (const char* sign : {"has ended unexpectedly", "\"code\":-32603", "[json.exception"}) {
            require(has_files && (text.find(sign) == std::string::npos ||
                                  messages.find(sign) != std::string::npos),
                    "a message is answered or refused: " + text);
        }
    }
}

void check_protocol(std::string_view input) {
    const bool is_dap = input.starts_with("dap\n");
    if (!is_dap && !input.starts_with("lsp\n")) return check_framing(input);
    std::string messages;
    std::istringstream lines{std::string(input.substr(4))};
    for (std::string line; std::getline(lines, line);) messages += framed(confined(line));
    converse(is_dap ? cli::dap_command : cli::lsp_command, messages);
}

/// The kept sessions, and a request of each kind about some of the golden programs.
Inputs protocol_seeds() {
    Inputs seeds = files_in("tests/fuzz/sessions", ".txt");
    seeds.push_back(framed(R"({"a": ["\"", {}]})") + "Content-Type: json\n" + framed("[]"));
    const Inputs programs = files_in("tests/language", ".casp");
    Random random;
    for (std::size_t at = 0; at < programs.size(); at += 12) {
        const Json document{{"uri", "file:~open.casp"}, {"text", programs[at].substr(0, 600)}};
        std::string seed = "lsp\n{\"id\":0,\"method\":\"initialize\",\"params\":{}}\n";
        const auto add = [&](const Json& message) {
            seed += message.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
        };
        add({{"method", "textDocument/didOpen"}, {"params", {{"textDocument", document}}}});
        for (const std::string name : {"hover", "completion", "references", "documentSymbol"}) {
            const Json place{{"line", random() % 8}, {"character", random() % 12}};
            add({{"id", 1},
                 {"method", "textDocument/" + name},
                 {"params", {{"textDocument", {{"uri", document["uri"]}}}, {"position", place}}}});
        }
        seeds.push_back(seed);
    }
    return seeds;
}

}  // namespace

const Target protocol_target{"protocol", check_protocol, protocol_seeds, edit_text};

}  // namespace caspian::fuzz
