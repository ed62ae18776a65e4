#include "engine/builtins/renderer.hpp"

#include <algorithm>

#include "engine/builtins/builtins.hpp"
#include "engine/builtins/json_parser.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::builtins {

namespace {

enum RenderLocal : std::uint8_t { Subjects, Answers };
enum RenderStage : std::uint8_t { Walking, AskedText, AskedJson };

constexpr std::size_t most_scanned_depth = 16;
constexpr std::size_t indent_width = 2;
/// Shorter text is not worth counting against the memory limit.
constexpr std::size_t least_counted = 4096;

bool needs_escape(char byte) {
    return byte == '"' || byte == '\\' || static_cast<unsigned char>(byte) < ' ';
}

std::string escape(char byte) {
    constexpr std::string_view special = "\"\\\b\f\n\r\t";
    constexpr std::string_view letters = "\"\\bfnrt";
    constexpr std::string_view digits = "0123456789abcdef";
    const std::size_t at = special.find(byte);
    if (at != std::string_view::npos) return {'\\', letters[at]};
    return {'\\', 'u', '0', '0', digits[byte / 16], digits[byte % 16]};
}

/// A match has a built-in `to_string` that differs from its label.
bool has_own_text(vm::Runtime& runtime, Value value) {
    const Table* instance = vm::as_instance(value);
    return (instance != nullptr &&
            instance->class_record() == runtime.find_builtin_class(Builtin::Match)) ||
           has_own(runtime, value, "to_string");
}

}  // namespace

void Renderer::add(Value value, Root root) {
    visit(value, root);
    while (!open_.empty() && text_.size() <= most_) {
        Contents& contents = open_.back();
        if (contents.at_end()) {
            close();
            continue;
        }
        if (contents.taken() != 0) text_ += ',';
        add_line_break();
        const Value next = contents.next();
        if (contents.is_hash()) {
            add_quoted(contents.key().view());
            text_ += style_ == Style::PrettyJson ? ": " : ":";
        }
        visit(next, Root::Asked);
    }
}

void Renderer::add_text(std::string_view text) {
    make_room(text.size());
    text_ += text.size() <= most_ ? text : text.substr(0, most_ + 1);
}

void Renderer::visit(Value value, Root root) {
    if (call_ != nullptr) call_->charge(1);
    if (value.is_string()) return add_label(value.as_string()->view());
    make_room(0);
    if (!value.is_object()) return append_scalar(text_, value);

    const Contents contents(value);
    if (contents && is_open(contents.object())) {
        if (style_ == Style::Text) return add_text(contents.is_hash() ? "{...}" : "[...]");
        throw Raise{Builtin::JsonError,
                    "JSON cannot show a cycle: " + runtime_.phrase(value) + " contains itself"};
    }
    if (add_own_text(value, root)) return;
    if (contents) return open(contents);
    add_label(runtime_.label(value));
}

bool Renderer::add_own_text(Value value, Root root) {
    if (call_ == nullptr) return false;
    const bool is_json = style_ != Style::Text;
    const bool has_method = root == Root::Asked && (is_json ? has_own(runtime_, value, "to_json")
                                                            : has_own_text(runtime_, value));
    // The JSON of an instance with no `to_json` is its text.
    if (!has_method && (!is_json || Contents(value) || !has_own_text(runtime_, value))) {
        return false;
    }
    if (answers_ == nullptr) {
        runtime_.heap.pool.require(found_.size() * sizeof(gc::Reference));
        found_.push_back(value);
        return true;
    }
    const vm::String* answer = answer_of(value);
    if (answer == nullptr) return false;
    // A list of classes prints as the array that it stands for.
    if (is_json || vm::type_of(value) == Builtin::Classes) {
        add_text(answer->view());
    } else {
        add_label(answer->view());
    }
    return true;
}

void Renderer::add_label(std::string_view label) {
    if (style_ == Style::Text && open_.empty()) return add_text(label);
    add_quoted(label);
}

void Renderer::add_quoted(std::string_view text) {
    if (text.size() > most_) text = text.substr(0, most_);
    text_ += '"';
    while (!text.empty()) {
        const auto plain = std::ranges::find_if(text, needs_escape) - text.begin();
        add_text(text.substr(0, plain));
        text.remove_prefix(plain);
        if (text.empty()) break;
        if (call_ != nullptr) call_->charge(1);
        text_ += escape(text.front());
        text.remove_prefix(1);
    }
    text_ += '"';
}

void Renderer::add_line_break() {
    if (style_ != Style::PrettyJson) return;
    make_room(open_.size() * indent_width);
    text_ += '\n';
    text_.append(open_.size() * indent_width, ' ');
}

void Renderer::open(const Contents& contents) {
    if (open_.size() >= most_scanned_depth) deeply_open_.insert(contents.object());
    open_.push_back(contents);
    text_ += contents.is_hash() ? '{' : '[';
}

void Renderer::close() {
    const Contents contents = open_.back();
    open_.pop_back();
    if (open_.size() >= most_scanned_depth) deeply_open_.erase(contents.object());
    if (contents.size() != 0) add_line_break();
    text_ += contents.is_hash() ? '}' : ']';
}

bool Renderer::is_open(const gc::Object* object) const {
    const std::size_t scanned = std::min(open_.size(), most_scanned_depth);
    for (std::size_t depth = 0; depth < scanned; ++depth) {
        if (open_[depth].object() == object) return true;
    }
    return !deeply_open_.empty() && deeply_open_.contains(object);
}

void Renderer::make_room(std::size_t bytes) {
    if (call_ == nullptr) return;
    call_->charge_bytes(bytes);
    // Twice, because the text is copied when its buffer grows and when it becomes a string.
    const std::size_t size = text_.size() + bytes;
    if (size >= least_counted) runtime_.heap.pool.require(2 * size);
}

void Renderer::start_asking(Task& task) {
    start_lists(task, locals.size());
    for (const Value subject : found_) gc::append(task.heap(), local_list(task, Subjects), subject);
}

Step Renderer::ask(Task& task) {
    const Value subject = local_list(task, Subjects).at(local_list(task, Answers).size);
    // The built-in `to_json` must not send itself back to the receiver that called it.
    const bool is_receiver = subject.is_object() && subject.bits == task.receiver().bits;
    const bool wants_json = style_ != Style::Text && has_own(runtime_, subject, "to_json") &&
                            (!is_receiver || Contents(subject));
    task.stage = wants_json ? AskedJson : AskedText;
    return task.send(subject, wants_json ? "to_json" : "to_string");
}

bool Renderer::take_answer(Task& task) {
    const Array& subjects = local_list(task, Subjects);
    Array& answers = local_list(task, Answers);
    if (answers.size >= subjects.size || &answers == &subjects) reject_state(task);
    const Value subject = subjects.at(answers.size);
    const bool is_json = task.stage == AskedJson;
    const vm::String& answer = text_result(task, subject, is_json ? "to_json" : "to_string");
    task.charge_bytes(answer.size);
    if (is_json) {
        if (const std::optional<std::string> fault = find_json_fault(answer.view())) {
            throw Raise{Builtin::JsonError,
                        "`to_json` of " + runtime_.phrase(subject) + " gave " + *fault};
        }
    }
    if (is_json || style_ == Style::Text) {
        gc::append(task.heap(), answers, task.result());
    } else {
        add_quoted(answer.view());
        const Held quoted(task.heap(), runtime_.make_string(std::exchange(text_, {})));
        gc::append(task.heap(), answers, quoted.get());
    }
    if (answers.size < subjects.size) return false;
    subjects_ = &subjects;
    answers_ = &answers;
    return true;
}

const vm::String* Renderer::answer_of(Value subject) {
    std::size_t place = next_answer_++;
    if (place >= subjects_->size || subjects_->at(place).bits != subject.bits) {
        if (answer_places_.empty()) {
            for (std::size_t at = 0; at < subjects_->size; ++at) {
                answer_places_.emplace(subjects_->at(at).as_object(), at);
            }
        }
        const auto found = answer_places_.find(subject.as_object());
        if (found == answer_places_.end()) return nullptr;
        place = found->second;
    }
    const Value answer = answers_->at(place);
    return answer.is_string() ? answer.as_string() : nullptr;
}

vm::String& text_result(const Task& task, Value subject, std::string_view selector) {
    if (task.result().is_string()) return *task.result().as_string();
    const std::string name(selector);
    throw Raise{Builtin::TypeError,
                "`" + name + "` of " + task.runtime.phrase(subject) + " must give a string, not " +
                    task.runtime.phrase(task.result()) + "; end it with ." + name};
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest_shown = 200;
    return "'" + syntax::utf8::clip(text, longest_shown) + "'";
}

std::string brief_text(vm::Runtime& runtime, Value value, std::size_t most) {
    Renderer renderer(runtime, most);
    renderer.add(value);
    std::string text = std::move(renderer.text());
    if (text.size() <= most) return text;
    while (most > 0 && syntax::utf8::is_continuation(text[most])) --most;
    text.resize(most);
    return text + "...";
}

}  // namespace caspian::builtins
