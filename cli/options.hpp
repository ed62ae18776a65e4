// One command's options. Only options.cpp includes CLI11, which is slow to compile and adds
// start-up work to every file that includes it.
#pragma once

#include <cstdint>
#include <initializer_list>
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
    /// A positional argument that must be given.
    void operand(const std::string& name, std::string& target, const std::string& help);
    /// At most one of these options, already declared, may be given.
    void exclusive(std::initializer_list<const char*> names);
    /// Lines for the end of `--help`.
    void examples(std::initializer_list<const char*> lines);

    /// Throws Exit after `--help`, and for wrong usage.
    void parse();
    [[noreturn]] void usage_error(const std::string& message) const;

private:
    std::unique_ptr<CLI::App> app_;
    std::vector<std::string> arguments_;
    std::vector<std::vector<std::string>> exclusive_groups_;
};

}  // namespace caspian::cli
