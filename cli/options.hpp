// One command's options. Only options.cpp includes CLI11, which is slow to compile and adds
// start-up work to every file that includes it.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace caspian::cli {

class Options {
public:
    /// `arguments` are those after the command's name.
    Options(const std::string& command, const std::string& summary,
            std::vector<std::string> arguments);
    ~Options();

    /// `names` is like `-o,--output`. Each target is filled by `parse`.
    void flag(const std::string& names, bool& target, const std::string& help);
    void text(const std::string& names, const std::string& value_name,
              std::optional<std::string>& target, const std::string& help);
    /// A whole number in decimal, not negative.
    void number(const std::string& names, const std::string& value_name,
                std::optional<std::uint64_t>& target, const std::string& help);
    /// The same, but at least 1.
    void count(const std::string& names, const std::string& value_name,
               std::optional<std::uint64_t>& target, const std::string& help);
    /// An option that may be repeated.
    void texts(const std::string& names, const std::string& value_name,
               std::vector<std::string>& target, const std::string& help);
    /// `name` sets `bare`; each `name=VALUE` adds to `values`.
    void flag_or_values(const std::string& name, bool& bare, std::vector<std::string>& values,
                        const std::string& help);
    /// Any number of positional arguments, in place of `operand`. `usage` is like `FILE [ARG...]`.
    void operands(const std::string& usage, std::vector<std::string>& target,
                  const std::string& help);
    /// The options end at the first of the `operands`, or after the value of `last_option`.
    void end_at_first_operand(const std::string& last_option) { last_option_ = last_option; }
    /// A positional argument that must be given.
    void operand(const std::string& name, std::string& target, const std::string& help);
    /// At most one of these options, already declared, may be given.
    void exclusive(std::initializer_list<const char*> names);
    /// Lines for the end of `--help`.
    void examples(std::initializer_list<const char*> lines);

    /// In place of `parse`, for a command that hands them to a subcommand.
    const std::vector<std::string>& unparsed() const { return arguments_; }

    /// Throws Exit after `--help`, and for wrong usage.
    void parse();
    [[noreturn]] void usage_error(const std::string& message) const;

private:
    std::vector<std::string> take_options();
    bool takes_value(const std::string& name) const;
    [[noreturn]] void reject_option(const std::string& name) const;

    std::unique_ptr<CLI::App> app_;
    std::vector<std::string> arguments_;
    std::vector<std::vector<std::string>> exclusive_groups_;
    std::map<std::string, std::vector<std::string>*> flag_values_;
    std::vector<std::string>* operands_ = nullptr;
    std::optional<std::string> last_option_;
};

}  // namespace caspian::cli
