#include "cli/options.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <utility>

#include "cli/status.hpp"
#include "cli/terminal.hpp"

namespace caspian::cli {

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

void Options::parse() {
    // CLI11 takes its arguments last first.
    std::reverse(arguments_.begin(), arguments_.end());
    try {
        app_->parse(arguments_);
    } catch (const CLI::CallForHelp&) {
        print(app_->help());
        throw Exit(status::success);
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
