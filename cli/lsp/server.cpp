// `caspian lsp`: the life of a session, the buffers, and the way from a message to its answer.
#include <unistd.h>

#include <algorithm>
#include <array>

#include "cli/commands.hpp"
#include "cli/lsp/requests.hpp"
#include "cli/lsp/uri.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::lsp {

namespace {

enum class ErrorCode : std::int16_t {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParameters = -32602,
    Internal = -32603,
    NotInitialized = -32002,
};

struct Failure : std::runtime_error {
    Failure(ErrorCode its_code, const std::string& message)
        : std::runtime_error(message), code(its_code) {}
    ErrorCode code;
};

struct Handler {
    std::string_view method;
    Json (*answer)(const Request&);
};

constexpr std::array handlers{
    Handler{"textDocument/definition", definition},
    Handler{"textDocument/references", references},
    Handler{"textDocument/documentSymbol", document_symbols},
    Handler{"workspace/symbol", workspace_symbols},
    Handler{"textDocument/completion", completion},
    Handler{"textDocument/hover", hover},
    Handler{"caspian/resolveHash", resolve_hash},
};

constexpr std::string_view capabilities = R"({
    "positionEncoding": "utf-16",
    "textDocumentSync": {"openClose": true, "change": 2},
    "definitionProvider": true,
    "referencesProvider": true,
    "documentSymbolProvider": true,
    "workspaceSymbolProvider": true,
    "completionProvider": {"triggerCharacters": ["$", "&", "@", "%", "."]},
    "hoverProvider": true,
    "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    "experimental": {"resolveHashProvider": true}
})";

class Server {
public:
    /// Gives the exit status.
    int run() {
        while (!has_exited_) {
            // While more edits are waiting, diagnostics would be out of date as they were sent.
            if (!channel_.is_ready()) publish();
            try {
                const std::optional<Json> message = channel_.receive();
                if (!message) break;
                take(*message);
            } catch (const protocol::BadMessage& fault) {
                send_error(nullptr, ErrorCode::Parse, fault.what());
            }
        }
        if (!has_exited_) publish();
        return stage_ == Stage::ShutDown ? status::success : status::failure;
    }

private:
    enum class Stage : std::uint8_t { New, Running, ShutDown };

    void send_error(const Json& id, ErrorCode code, const std::string& message) const {
        channel_.send({{"jsonrpc", "2.0"},
                       {"id", id},
                       {"error", {{"code", static_cast<int>(code)}, {"message", message}}}});
    }

    void notify(const char* method, Json parameters) const {
        channel_.send({{"jsonrpc", "2.0"}, {"method", method}, {"params", std::move(parameters)}});
    }

    void take(const Json& message) {
        const Json id = message.value("id", Json());
        const bool has_id = id.is_string() || id.is_number();
        const auto method = message.find("method");
        if (method == message.end() && (message.contains("result") || message.contains("error")))
            return;
        if (method == message.end() || !method->is_string() || (!has_id && !id.is_null())) {
            return send_error(has_id ? id : Json(), ErrorCode::InvalidRequest,
                              "`method` must be a string, and any `id` a number or a string");
        }
        const auto& name = method->get_ref<const std::string&>();
        const Json none;
        const Field parameters(message.contains("params") ? message.at("params") : none, "params");
        const auto fail = [&](ErrorCode code, const std::string& cause) {
            if (has_id) return send_error(id, code, cause);
            notify("window/logMessage", {{"type", 1}, {"message", concat(name, ": ", cause)}});
        };
        project_.refresh();
        try {
            if (!has_id) return notice(name, parameters);
            publish();
            channel_.send({{"jsonrpc", "2.0"}, {"id", id}, {"result", answer(name, parameters)}});
        } catch (const Failure& failure) {
            fail(failure.code, failure.what());
        } catch (const protocol::Refusal& refusal) {
            fail(ErrorCode::InvalidParameters, refusal.what());
        } catch (const protocol::BrokenChannel&) {
            throw;
        } catch (const std::exception& error) {
            fail(ErrorCode::Internal, error.what());
        }
    }

    Json answer(const std::string& method, const Field& parameters) {
        if (stage_ == Stage::ShutDown)
            throw Failure(ErrorCode::InvalidRequest, "the server has been shut down");
        if (method == "initialize") return initialize(parameters);
        if (stage_ == Stage::New)
            throw Failure(ErrorCode::NotInitialized, "send `initialize` first");
        if (method == "shutdown") {
            stage_ = Stage::ShutDown;
            return nullptr;
        }
        const auto* handler = std::ranges::find(handlers, method, &Handler::method);
        if (handler == handlers.end()) {
            throw Failure(ErrorCode::MethodNotFound,
                          concat("`", syntax::utf8::clip(method, 80), "` is not provided"));
        }
        return handler->answer({project_, abilities_, parameters});
    }

    Json initialize(const Field& parameters) {
        if (stage_ != Stage::New)
            throw Failure(ErrorCode::InvalidRequest, "`initialize` may be sent only once");
        const Field documents = parameters["capabilities"]["textDocument"];
        const std::vector<Field> formats = documents["hover"]["contentFormat"].items();
        abilities_.markdown = !formats.empty() && formats.front().text() == "markdown";
        abilities_.nested_symbols =
            documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"].flag_or(false);
        add_roots(parameters["workspaceFolders"]);
        if (project_.roots.empty()) add_root(path_of_uri(parameters["rootUri"].text_or("")));
        if (project_.roots.empty()) add_root(parameters["rootPath"].text_or(""));
        stage_ = Stage::Running;
        return {{"capabilities", Json::parse(capabilities)},
                {"serverInfo", {{"name", "caspian"}, {"version", CASPIAN_VERSION}}}};
    }

    void add_root(const std::string& path) {
        if (path.starts_with('/')) project_.roots.insert(path);
    }

    void add_roots(const Field& folders) {
        for (const Field& folder : folders.items()) add_root(path_of_uri(folder["uri"].text()));
    }

    void notice(const std::string& method, const Field& parameters) {
        has_exited_ = method == "exit";
        if (stage_ != Stage::Running) return;
        if (method == "textDocument/didOpen") {
            set_text(parameters["textDocument"], parameters["textDocument"]["text"].text());
        } else if (method == "textDocument/didChange") {
            change(parameters);
        } else if (method == "textDocument/didClose") {
            const std::string& uri = parameters["textDocument"]["uri"].text();
            project_.close(uri);
            unpublished_.erase(uri);
            notify("textDocument/publishDiagnostics",
                   {{"uri", uri}, {"diagnostics", Json::array()}});
        } else if (method == "workspace/didChangeWorkspaceFolders") {
            for (const Field& folder : parameters["event"]["removed"].items()) {
                project_.roots.erase(path_of_uri(folder["uri"].text()));
            }
            add_roots(parameters["event"]["added"]);
        }
    }

    void set_text(const Field& document, std::string text) {
        const std::string& uri = document["uri"].text();
        project_.set_text(uri, std::move(text));
        const Field version = document["version"];
        unpublished_[uri] = version && version.json().is_number_integer() ? version.json() : Json();
    }

    /// All of the changes are made, or none.
    void change(const Field& parameters) {
        const std::string& uri = parameters["textDocument"]["uri"].text();
        const std::string* old = project_.text_of(uri);
        if (old == nullptr)
            throw protocol::Refusal(concat(syntax::utf8::clip(uri, 200), " is not open"));
        std::string text = *old;
        for (const Field& edit : parameters["contentChanges"].items()) {
            const Field range = edit["range"];
            const std::size_t start = range ? byte_at(text, position_in(range["start"])) : 0;
            const std::size_t end = range ? byte_at(text, position_in(range["end"])) : text.size();
            if (end < start) range.reject("a range that does not end before it starts");
            text.replace(start, end - start, edit["text"].text());
        }
        set_text(parameters["textDocument"], std::move(text));
    }

    void publish() {
        for (const auto& [uri, version] : std::exchange(unpublished_, {})) {
            Json parameters{{"uri", uri},
                            {"diagnostics", diagnostics_of(project_, *project_.by_uri(uri))}};
            if (!version.is_null()) parameters["version"] = version;
            notify("textDocument/publishDiagnostics", std::move(parameters));
        }
    }

    protocol::Channel channel_{STDIN_FILENO, STDOUT_FILENO};
    Stage stage_ = Stage::New;
    bool has_exited_ = false;
    Abilities abilities_;
    Project project_;
    /// The versions of the buffers whose diagnostics are still to be sent, by URI.
    std::map<std::string, Json> unpublished_;
};

}  // namespace

}  // namespace caspian::cli::lsp

namespace caspian::cli {

int lsp_command(Options& options) {
    bool ignored = false;
    options.flag("--stdio", ignored,
                 "Use standard input and output, as it always does; some editors pass this");
    options.examples({"caspian lsp"});
    options.parse();
    return lsp::Server().run();
}

}  // namespace caspian::cli
