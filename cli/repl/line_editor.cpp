// Line editing, history and completion, through libedit.
#include <histedit.h>
#include <langinfo.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdio>
#include <cwchar>

#include "cli/interruption.hpp"
#include "cli/repl/history_file.hpp"
#include "cli/repl/line_source.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli {

namespace {

/// Caspian's text is UTF-8 whatever the locale, and libedit drops what its locale cannot encode.
void use_utf8() {
    const bool is_set = std::setlocale(LC_CTYPE, "") != nullptr;
    if (!is_set || std::string_view(nl_langinfo(CODESET)) != "UTF-8") {
        std::setlocale(LC_CTYPE, "C.UTF-8");
    }
}

/// So that a resize, or a return from Ctrl-Z, ends the wait for a key.
void wake_on(int signal) {
    struct sigaction action {};
    action.sa_handler = [](int /*signal*/) {};
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
}

std::string_view common_start(std::string_view first, std::string_view last) {
    auto size = static_cast<std::size_t>(std::ranges::mismatch(first, last).in1 - first.begin());
    while (size < first.size() && size > 0 && syntax::utf8::is_continuation(first[size])) --size;
    return first.substr(0, size);
}

class LineEditor final : public LineSource {
public:
    explicit LineEditor(Completer completer)
        : completer_(std::move(completer)), screen_(isatty(STDOUT_FILENO) != 0 ? stdout : stderr) {
        use_utf8();
        wake_on(SIGCONT);
        wake_on(SIGWINCH);
        editor_ = el_init("caspian", stdin, screen_, stderr);
        history_ = history_init();
        if (editor_ == nullptr || history_ == nullptr) throw std::bad_alloc();
        HistEvent event;
        history(history_, &event, H_SETSIZE, static_cast<int>(HistoryFile::kept_lines));
        for (const std::string& line : file_.load()) remember(line);

        el_set(editor_, EL_CLIENTDATA, this);
        el_set(editor_, EL_EDITOR, "emacs");
        el_set(editor_, EL_HIST, history, history_);
        el_set(
            editor_, EL_PROMPT, +[](EditLine* editor) { return of(editor).prompt_.data(); });
        el_wset(
            editor_, EL_GETCFN,
            +[](EditLine* editor, wchar_t* key) { return of(editor).read_key(*key); });
        el_wset(
            editor_, EL_ADDFN, L"complete", L"Complete a name",
            +[](EditLine* editor, wint_t /*key*/) { return of(editor).complete(); });
        for (const auto& [key, action] : {std::pair{"^I", "complete"},
                                          {"^R", "em-inc-search-prev"},
                                          {"^W", "ed-delete-prev-word"},
                                          {"\\e[3~", "ed-delete-next-char"},
                                          {"\\e[1;5C", "em-next-word"},
                                          {"\\e[1;5D", "ed-prev-word"}}) {
            el_set(editor_, EL_BIND, key, action, nullptr);
        }
        el_source(editor_, nullptr);
    }
    LineEditor(const LineEditor&) = delete;
    LineEditor& operator=(const LineEditor&) = delete;

    ~LineEditor() override {
        el_end(editor_);
        history_end(history_);
    }

    Result read(const std::string& prompt, std::string& line) override {
        prompt_ = prompt;
        was_interrupted_ = false;
        el_resize(editor_);
        // libedit would show the prompt first, and leave a quick answer to the terminal to edit.
        el_set(editor_, EL_PREP_TERM, 1);
        tcgetattr(STDIN_FILENO, &editing_mode_);
        ioctl(STDIN_FILENO, FIONREAD, &typed_ahead_);
        int count = 0;
        const char* typed = el_gets(editor_, &count);
        if (typed == nullptr || was_interrupted_) {
            show(was_interrupted_ ? "^C\n" : "\n");
            return was_interrupted_ ? Result::Interrupted : Result::Ended;
        }
        line = typed;
        if (line.ends_with('\n')) line.pop_back();
        if (remember(line)) file_.append(line);
        return Result::Line;
    }

private:
    static LineEditor& of(EditLine* editor) {
        void* self = nullptr;
        el_get(editor, EL_CLIENTDATA, &self);
        return *static_cast<LineEditor*>(self);
    }

    void show(const std::string& text) const {
        std::fputs(text.c_str(), screen_);
        std::fflush(screen_);
    }

    bool remember(const std::string& line) {
        if (trim(line).empty() || line == last_line_) return false;
        last_line_ = line;
        HistEvent event;
        history(history_, &event, H_ENTER, line.c_str());
        return true;
    }

    /// In place of libedit's own, which misses a Ctrl-C that comes between two keys. Gives 1 for
    /// a key, 0 at the end, and -1 for an error.
    int read_key(wchar_t& key) {
        std::mbstate_t state{};
        while (Interruption::wait_for_input(STDIN_FILENO, [this] { redraw(); })) {
            char byte = 0;
            const ssize_t size = ::read(STDIN_FILENO, &byte, 1);
            if (size < 0 && (errno == EINTR || errno == EAGAIN)) continue;
            if (size <= 0) return 0;
            // Linux keeps a Ctrl-D that was typed while code ran as a zero byte.
            if (typed_ahead_ > 0 && typed_ahead_-- > 0 && byte == 0) byte = CEOF;
            const auto length = static_cast<ssize_t>(std::mbrtowc(&key, &byte, 1, &state));
            if (length >= 0) return 1;
            if (length == -1) state = {};
        }
        was_interrupted_ = true;
        errno = EINTR;
        return -1;
    }

    void redraw() {
        tcsetattr(STDIN_FILENO, TCSADRAIN, &editing_mode_);
        el_resize(editor_);
        show("\r");
        el_set(editor_, EL_REFRESH);
    }

    unsigned char complete() {
        const LineInfo& line = *el_line(editor_);
        const std::string before(line.buffer, line.cursor);
        // Pasted code has tabs of its own.
        if (before.empty() || before.back() == ' ' || before.back() == '\t') {
            el_insertstr(editor_, "\t");
            return CC_REFRESH;
        }
        const auto [typed, words] = completer_(before);
        if (words.empty()) return CC_ERROR;
        const std::string rest(common_start(words.front(), words.back()).substr(typed));
        if (!rest.empty()) el_insertstr(editor_, rest.c_str());
        if (!rest.empty() || words.size() == 1) return CC_REFRESH;

        constexpr std::size_t most_listed = 200;
        std::string list = "\n";
        for (std::size_t at = 0; at < std::min(words.size(), most_listed); ++at) {
            list.append(words[at]).append("  ");
        }
        show(list + (words.size() > most_listed ? "...\n" : "\n"));
        return CC_REDISPLAY;
    }

    Completer completer_;
    std::FILE* screen_;
    EditLine* editor_ = nullptr;
    History* history_ = nullptr;
    HistoryFile file_;
    std::string prompt_;
    std::string last_line_;
    /// The shell does not put it back after Ctrl-Z.
    termios editing_mode_{};
    /// The bytes that were waiting before the prompt.
    int typed_ahead_ = 0;
    bool was_interrupted_ = false;
};

}  // namespace

std::unique_ptr<LineSource> make_line_editor(Completer completer) {
    return std::make_unique<LineEditor>(std::move(completer));
}

}  // namespace caspian::cli
