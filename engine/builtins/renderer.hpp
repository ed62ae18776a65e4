// Values as text and as JSON.
//
// A first drawing finds the *subjects*: the values that have their own `to_string` or `to_json`.
// If there are none, it is the result. Otherwise a task asks each subject, and draws again with
// the answers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "engine/builtins/collections.hpp"
#include "engine/builtins/equality.hpp"

namespace caspian::builtins {

enum class Style : std::uint8_t { Text, Json, PrettyJson };

class Renderer {
public:
    Renderer(Call& call, Style style) : runtime_(call.runtime), call_(&call), style_(style) {}
    /// For messages: it has no subjects, takes no steps, and stops soon after `most` bytes.
    Renderer(vm::Runtime& runtime, std::size_t most) : runtime_(runtime), most_(most) {}

    void add(Value value, Root root = Root::Asked);
    void add_text(std::string_view text);

    std::string& text() { return text_; }
    Style style() const { return style_; }
    /// Whether `text` is the result.
    bool is_complete() const { return found_.empty(); }

    /// Drives a task that has two scratch lists as its first locals, and `stages` stages. Gives
    /// the question to ask next; or nothing, with the text complete and the task back at stage 0.
    template <class Draw>
    std::optional<Step> advance(Task& task, Draw draw) {
        if (task.stage == 0) {
            draw();
            if (is_complete()) return std::nullopt;
            start_asking(task);
            return ask(task);
        }
        if (!take_answer(task)) return ask(task);
        draw();
        task.stage = 0;
        return std::nullopt;
    }

    static constexpr std::string_view locals = "ll";
    static constexpr std::uint32_t stages = 3;

private:
    void visit(Value value, Root root);
    bool add_own_text(Value value, Root root);
    void add_label(std::string_view label);
    void add_quoted(std::string_view text);
    void add_line_break();
    void open(const Contents& contents);
    void close();
    bool is_open(const gc::Object* object) const;
    void make_room(std::size_t bytes);

    void start_asking(Task& task);
    Step ask(Task& task);
    /// True after the last one.
    bool take_answer(Task& task);
    const vm::String* answer_of(Value subject);

    vm::Runtime& runtime_;
    Call* call_ = nullptr;
    Style style_ = Style::Text;
    std::size_t most_ = SIZE_MAX;
    std::string text_;

    std::vector<Contents> open_;
    /// The open collections that lie too deep for a scan.
    std::unordered_set<const gc::Object*> deeply_open_;

    std::vector<Value> found_;
    const Array* subjects_ = nullptr;
    const Array* answers_ = nullptr;
    std::size_t next_answer_ = 0;
    /// Filled only if the data has changed since the first drawing.
    std::unordered_map<const gc::Object*, std::size_t> answer_places_;
};

/// What the task's last call gave, which sent `selector` to a value. Raises unless it is a string.
vm::String& text_result(const Task& task, Value subject, std::string_view selector);

/// The two halves of a method whose result is a string that `draw` makes.
template <Style (*style)(const Call&), void (*draw)(Call&, Renderer&)>
struct TextMethod {
    static Value simple(Call& call) {
        Renderer renderer(call, style(call));
        draw(call, renderer);
        return renderer.is_complete() ? call.runtime.make_string(renderer.text()) : vm::defer;
    }
    static Step step(Task& call) {
        Renderer renderer(call, style(call));
        const std::optional<Step> question = renderer.advance(call, [&] { draw(call, renderer); });
        return question ? *question : call.finish(call.runtime.make_string(renderer.text()));
    }
    static constexpr vm::TaskInfo task{step, Renderer::locals, Renderer::stages};
};

inline Style as_text(const Call& /*call*/) {
    return Style::Text;
}

}  // namespace caspian::builtins
