// `caspian repl`: gathers lines into inputs, and runs each.
#include <unistd.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/repl/completion.hpp"
#include "cli/repl/session_commands.hpp"
#include "cli/repl/workspace.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "engine/syntax/source.hpp"
#include "gc/errors.hpp"

namespace caspian::cli {

namespace {

class Repl {
public:
    explicit Repl(const RunFlags& flags)
        : is_interactive_(isatty(STDIN_FILENO) != 0),
          lines_(is_interactive_ ? make_line_editor([this](std::string_view before) {
              return complete_name(workspace_.session(), before);
          })
                                 : make_plain_lines()),
          workspace_(flags, is_interactive_ ? nullptr : lines_.get()) {}

    int run() {
        if (is_interactive_)
            print_error("Caspian " CASPIAN_VERSION ". :help for help, Ctrl-D to leave.\n");
        while (!status_) {
            take_line();
            if (Interruption::is_ending()) status_ = Interruption::status();
        }
        workspace_.close();
        return *status_;
    }

private:
    void take_line() {
        Interruption::take_cancel();
        const std::string number = std::to_string(workspace_.session().next_input());
        const std::string prompt = text_.empty() ? "caspian:" + number + "> "
                                                 : std::string(number.size() + 5, ' ') + "...> ";
        std::string line;
        const LineSource::Result result = lines_->read(prompt, line);
        if (result == LineSource::Result::Interrupted) {
            // From a pipe, the rest of the input is still to come.
            if (is_interactive_) text_.clear();
            return;
        }
        if (result == LineSource::Result::Ended) {
            // Running what is unfinished says what it lacks.
            if (text_.empty() || !is_interactive_) status_ = status::success;
            return run_text();
        }
        try {
            line = decode_source(input_name(), std::move(line));
        } catch (const vm::SyntaxFailure& failure) {
            print_error(failure.report);
            is_spoilt_ = !text_.empty();
            return;
        }
        if (is_unchecked_ && !is_plainly_unfinished(line)) run_if_whole();
        if (status_) return;
        if (text_.empty()) {
            is_spoilt_ = false;
            if (trim(line).empty() || trim(line).starts_with('#')) return;
            if (const auto command = parse_session_command(line)) return obey(*command);
        }
        text_.append(line).append("\n");
        if (text_.size() > syntax::max_source_bytes) {
            throw Exit(status::bad_input, "an input is over the limit of 64 MiB");
        }
        is_unchecked_ = is_plainly_unfinished(line);
        if (!is_unchecked_) run_if_whole();
    }

    void run_if_whole() {
        is_unchecked_ = false;
        if (!workspace_.session().wants_more(text_)) run_text();
    }

    /// Parsing a long input again after each of its lines would take quadratic time.
    bool is_plainly_unfinished(std::string_view line) const {
        constexpr std::size_t long_input = 4096;
        const bool is_inner =
            line.starts_with(' ') || line.starts_with('\t') || line.ends_with(',');
        return text_.size() > long_input && text_.size() > line.size() + 1 && is_inner &&
               lines_->has_more();
    }

    std::string input_name() const {
        return "<input " + std::to_string(workspace_.session().next_input()) + ">";
    }

    void run_text() {
        std::string text = std::exchange(text_, {});
        if (!text.empty() && !is_spoilt_) run_code(input_name(), std::move(text));
    }

    void run_code(std::string name, std::string text) {
        if (const std::optional<int> exit = workspace_.run(std::move(name), std::move(text))) {
            status_ = exit;
        }
    }

    void obey(const SessionCommand& command) {
        if (command.name == "quit") {
            status_ = status::success;
        } else if (command.name == "help") {
            print(session_help);
            flush_output();
        } else if (command.operand.empty() || command.operand == "-") {
            print_problem(
                concat(":", command.name, " needs a file, as in :", command.name, " session.json"));
        } else if (std::optional<Script> script = use_file(command)) {
            run_code(std::move(script->path), std::move(script->text));
        }
    }

    /// Gives the program to run, if that is what the command names.
    std::optional<Script> use_file(const SessionCommand& command) {
        const std::string& path = command.operand;
        try {
            if (command.name == "save") {
                workspace_.save(path);
            } else if (path.ends_with(".casp")) {
                return read_script(path);
            } else {
                workspace_.load(path);
            }
            if (is_interactive_)
                print_error(concat(command.name == "save" ? "Saved " : "Loaded ", path, ".\n"));
        } catch (const vm::SyntaxFailure& failure) {
            print_error(failure.report);
        } catch (const gc::MemoryLimit&) {
            print_problem("cannot load " + path + ": it needs more than --max-memory allows");
        } catch (const std::runtime_error& error) {
            print_problem(error.what());
        }
        return std::nullopt;
    }

    const bool is_interactive_;
    std::unique_ptr<LineSource> lines_;
    Workspace workspace_;
    /// The lines of the input so far.
    std::string text_;
    /// One of them was not text, so it must not run.
    bool is_spoilt_ = false;
    /// Its last line was passed over as plainly unfinished, perhaps wrongly.
    bool is_unchecked_ = false;
    std::optional<int> status_;
};

}  // namespace

int repl_command(Options& options) {
    const RunFlags flags(options, RunFlags::Kind::Session);
    options.examples({"caspian repl --allow-fs data", "echo '6 * 7' | caspian repl"});
    options.parse();
    try {
        return Repl(flags).run();
    } catch (const vm::Session::Lost& lost) {
        print_error(lost.report);
        return status::limit_reached;
    }
}

}  // namespace caspian::cli
