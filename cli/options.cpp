#include "cli/options.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <utility>

#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "engine/syntax/nearest_name.hpp"

namespace caspian::cli {

namespace {

/// CLI11 would show any list of operands as `[NAME...]`.
class OperandsAsGiven final : public CLI::Formatter {
public:
    explicit OperandsAsGiven(std::string usage) : usage_(std::move(usage)) {}

    std::string make_option_usage(const CLI::Option* /*option*/) const override { return usage_; }
    std::string make_option_name(const CLI::Option* option, bool is_operand) const override {
        return is_operand ? usage_ : Formatter::make_option_name(option, false);
    }
    std::string make_option_opts(const CLI::Option* option) const override {
        return option->get_positional() ? "" : Formatter::make_option_opts(option);
    }

private:
    std::string usage_;
};

}  // namespace

Options::Options(const std::string& command, const std::string& summary,
                 std::vector<std::string> arguments)
    : app_(std::make_unique<CLI::App>(summary, "caspian " + command)),
      arguments_(std::move(arguments)) {}

Options::~Options() = default;

void Options::flag(const std::string& names, bool& target, const std::string& help) {
    app_->add_flag(names, target, help);
}

void Options::text(const std::string& names, const std::string& value_name,
                   std::optional<std::string>& target, const std::string& help) {
    const auto store = [&target](const CLI::results_t& values) {
        target = values.front();
        return true;
    };
    app_->add_option(names, store, help)->type_name(value_name);
}

void Options::number(const std::string& names, const std::string& value_name,
                     std::optional<std::uint64_t>& target, const std::string& help) {
    const auto store = [this, names, &target](const CLI::results_t& values) {
        const std::string& digits = values.front();
        const char* const last = digits.data() + digits.size();
        const auto [end, error] = std::from_chars(digits.data(), last, target.emplace());
        if (error != std::errc() || end != last) {
            usage_error(names + " takes a whole number, not '" + digits + "'");
        }
        return true;
    };
    app_->add_option(names, store, help)->type_name(value_name);
}

void Options::count(const std::string& names, const std::string& value_name,
                    std::optional<std::uint64_t>& target, const std::string& help) {
    number(names, value_name, target, help);
    app_->get_option(names)->each([this, names](const std::string& digits) {
        if (digits.find_first_not_of('0') == std::string::npos) {
            usage_error(names + " takes a whole number from 1, not '" + digits + "'");
        }
    });
}

void Options::texts(const std::string& names, const std::string& value_name,
                    std::vector<std::string>& target, const std::string& help) {
    const auto store = [&target](const CLI::results_t& values) {
        target = values;
        return true;
    };
    app_->add_option(names, store, help)->type_name(value_name)->take_all();
}

void Options::flag_or_values(const std::string& name, bool& bare, std::vector<std::string>& values,
                             const std::string& help) {
    flag(name, bare, help);
    flag_values_[name] = &values;
}

void Options::operands(const std::string& usage, std::vector<std::string>& target,
                       const std::string& help) {
    app_->add_option("operands", target, help);
    app_->formatter(std::make_shared<OperandsAsGiven>(usage));
    operands_ = &target;
}

void Options::operand(const std::string& name, std::string& target, const std::string& help) {
    app_->add_option(name, target, help)->type_name("")->required();
}

void Options::exclusive(std::initializer_list<const char*> names) {
    exclusive_groups_.emplace_back(names.begin(), names.end());
}

void Options::examples(std::initializer_list<const char*> lines) {
    std::string footer = lines.size() == 1 ? "Example:" : "Examples:";
    for (const char* line : lines) footer.append("\n  ").append(line);
    app_->footer(footer);
}

bool Options::takes_value(const std::string& name) const {
    const CLI::Option* option = app_->get_option_no_throw(name);
    if (option == nullptr) reject_option(name);
    return option->get_items_expected_max() > 0;
}

void Options::reject_option(const std::string& name) const {
    std::vector<std::string> known;
    for (const CLI::Option* option : app_->get_options()) {
        for (const std::string& word : option->get_lnames()) known.push_back("--" + word);
    }
    const auto nearest = syntax::nearest_name(name, {known.begin(), known.end()});
    usage_error("unknown option '" + name + "'" +
                (nearest ? "; did you mean '" + *nearest + "'?" : ""));
}

// CLI11 would read options among a program's arguments, split an operand such as `[a,b]`, and take
// `--flag=` for `--flag`. So it is given only the options.
std::vector<std::string> Options::take_options() {
    std::vector<std::string> options;
    bool ended = false;
    for (auto next = arguments_.begin(); next != arguments_.end();) {
        const std::string& word = *next++;
        if (ended || word.size() < 2 || word[0] != '-') {
            operands_->push_back(word);
            ended = ended || last_option_.has_value();
            continue;
        }
        if (word == "--") {
            ended = true;
            continue;
        }
        const std::string name = word.substr(0, word[1] == '-' ? word.find('=') : 2);
        const bool attached = name.size() < word.size();
        if (word == name + "=") usage_error(name + " needs a value after the '='");
        if (attached && flag_values_.contains(name)) {
            flag_values_[name]->push_back(word.substr(name.size() + 1));
            continue;
        }
        options.push_back(word);
        if (takes_value(name) && !attached) {
            if (next == arguments_.end()) usage_error(name + " needs a value");
            options.push_back(*next++);
        }
        ended = name == last_option_;
        if (ended && next != arguments_.end() && *next == "--") ++next;
    }
    return options;
}

void Options::parse() {
    if (operands_ != nullptr) arguments_ = take_options();
    // CLI11 takes its arguments last first.
    std::reverse(arguments_.begin(), arguments_.end());
    try {
        app_->parse(arguments_);
    } catch (const CLI::CallForHelp&) {
        print(app_->help());
        throw Exit(status::success);
    } catch (const CLI::ArgumentMismatch& error) {
        const std::string message = error.what();
        const std::size_t surplus = message.find(": At Most 1 ");
        if (surplus == std::string::npos) usage_error(message);
        usage_error(message.substr(0, surplus) + " is given more than once");
    } catch (const CLI::ParseError& error) {
        usage_error(error.what());
    }
    for (std::vector<std::string>& given : exclusive_groups_) {
        std::erase_if(given, [this](const std::string& name) { return app_->count(name) == 0; });
        if (given.size() > 1) usage_error(given[0] + " cannot be used with " + given[1]);
    }
}

void Options::usage_error(const std::string& message) const {
    throw Exit(status::bad_input, message + "\nSee '" + app_->get_name() + " --help'.");
}

}  // namespace caspian::cli
