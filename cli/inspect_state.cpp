// Plain `caspian inspect`: the frames, outermost first, with their variables.

#include "cli/inspect.hpp"
#include "cli/terminal.hpp"
#include "embed/saved_image.hpp"
#include "snapshot/json_writer.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/source_lines.hpp"
#include "snapshot/value_printer.hpp"

namespace caspian::cli {

namespace {

using namespace snapshot;

constexpr std::size_t default_state_rows = 40;
constexpr std::size_t longest_source_line = 100;

class TextState {
public:
    TextState(const Image& image, std::size_t limit)
        : image_(image), limit_(limit), sources_(image), values_(image) {}

    void print_all() {
        print_list(image_.frames.size(), "", "frame",
                   [&](std::size_t index) { print_frame(index); });
        print_errors("Pending exceptions", image_.pending_exceptions);
        print_errors("Errors in on_close", image_.gc_errors);
        if (const auto needed = host_functions_of(image_); !needed.empty()) {
            print("Resuming needs " + printable(embed::name_host_functions(needed), SIZE_MAX) +
                  "\n");
        }
        print(palette_.paint(Style::Dim, counted(image_.objects().size(), "object") + ", next ID " +
                                             std::to_string(image_.sequence)) +
              "\n");
    }

private:
    template <typename Show>
    void print_list(std::size_t rows, const std::string& indent, const std::string& noun,
                    Show show) {
        show_both_ends(rows, limit_, show, [&](std::size_t count) {
            print(indent + "... " + counted(count, "more " + noun) + "\n");
        });
    }

    void print_frame(std::size_t index) {
        const Frame& frame = image_.frames[index];
        print(
            palette_.paint(Style::Bold, "frame[" + std::to_string(index) + "] " + title_of(frame)) +
            ", " + place_of(image_, frame.src) + "\n");
        if (const auto line = sources_.line(frame.src)) {
            print("  " + palette_.paint(Style::Dim, "| " + printable(*line, longest_source_line)) +
                  "\n");
        }
        std::size_t edge = 0;
        for (const Local& local : frame.locals) {
            print_value(palette_.paint(Style::Cyan, "$" + printable(local.name)) + " =",
                        local.variable, values_.show_root(index, edge++));
        }
        print_list(frame.holds.size(), "  ", "held value", [&](std::size_t hold) {
            print_value("holds", frame.holds[hold], values_.show_root(index, edge + hold));
        });
        print("\n");
    }

    void print_value(const std::string& label, Id id, const std::string& text) const {
        print("  " + label + " " + text);
        if (const Object* value = image_.value_of(id)) {
            print("  " + palette_.paint(Style::Dim, "# ID " + std::to_string(value->id)));
        }
        print("\n");
    }

    void print_errors(std::string_view heading, const std::vector<ErrorRecord>& errors) {
        if (errors.empty()) return;
        print(palette_.paint(Style::Red, heading) + "\n");
        print_list(errors.size(), "  ", "error", [&](std::size_t index) {
            print("  " + summary_of(image_, errors[index]) + "\n");
        });
        print("\n");
    }

    const Image& image_;
    std::size_t limit_;
    SourceLines sources_;
    ValuePrinter values_;
    Palette palette_{stdout};
};

class JsonState {
public:
    explicit JsonState(const Image& image) : image_(image), sources_(image), values_(image) {}

    void print_all(std::size_t limit) {
        json_.object(Layout::Lines, [&] {
            json_.field("frames").array(Layout::Lines, [&] {
                show_both_ends(
                    image_.frames.size(), limit, [&](std::size_t index) { write_frame(index); },
                    [](std::size_t) {});
            });
            write_errors("pending_exceptions", image_.pending_exceptions);
            write_errors("gc_errors", image_.gc_errors);
            if (const auto needed = host_functions_of(image_); !needed.empty()) {
                json_.field("host_functions").array(Layout::OneLine, [&] {
                    for (const std::string& name : needed) json_.string(name);
                });
            }
            json_.field("objects").natural(image_.objects().size());
            json_.field("sequence").natural(image_.sequence);
        });
        json_.finish();
    }

private:
    void write_place(const std::optional<Src>& src) {
        json_.field("file");
        src ? json_.string(image_.srcs[src->file]) : json_.null();
        json_.field("line");
        src ? json_.natural(src->line) : json_.null();
    }

    void write_frame(std::size_t index) {
        const Frame& frame = image_.frames[index];
        std::size_t edge = 0;
        json_.object(Layout::Lines, [&] {
            json_.field("index").natural(index);
            json_.field("action").string(name_of(frame.action));
            json_.field("title").string(title_of(frame));
            write_place(frame.src);
            json_.field("source").string_or_null(sources_.line(frame.src));
            json_.field("variables").array(Layout::Lines, [&] {
                for (const Local& local : frame.locals) {
                    json_.object(Layout::OneLine, [&] {
                        json_.field("name").string(local.name);
                        json_.field("variable").id(local.variable);
                        write_value(local.variable, values_.show_root(index, edge++));
                    });
                }
            });
            json_.field("holds").array(Layout::Lines, [&] {
                for (const Id id : frame.holds) {
                    json_.object(Layout::OneLine,
                                 [&] { write_value(id, values_.show_root(index, edge++)); });
                }
            });
        });
    }

    void write_value(Id id, const std::string& text) {
        const Object* value = image_.value_of(id);
        json_.field("id");
        value != nullptr ? json_.id(value->id) : json_.null();
        json_.field("value").string(text);
    }

    void write_errors(std::string_view name, const std::vector<ErrorRecord>& errors) {
        const auto write_fields = [&](const ErrorRecord& error) {
            json_.field("class").string(error.class_name);
            json_.field("message").string(error.message);
            write_place(error.src);
        };
        json_.field(name).array(Layout::Lines, [&] {
            for (const auto& error : errors)
                json_.object(Layout::OneLine, [&] { write_fields(error); });
        });
    }

    const Image& image_;
    SourceLines sources_;
    ValuePrinter values_;
    JsonWriter json_{print};
};

}  // namespace

void report_state(const Image& image, const ReportOptions& options) {
    if (options.json)
        return JsonState(image).print_all(options.limit.value_or(image.frames.size()));
    TextState(image, options.limit.value_or(default_state_rows)).print_all();
}

}  // namespace caspian::cli
