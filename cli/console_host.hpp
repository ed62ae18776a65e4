// The process's own streams, clock and environment, as a program sees them.
#pragma once

#include <optional>
#include <string>

#include "engine/vm/host.hpp"

namespace caspian::cli {

std::optional<std::string> environment_variable(const std::string& name);

class ConsoleHost final : public vm::Host {
public:
    /// The program's output goes to the descriptor `output`.
    ConsoleHost(int output, std::optional<double> fixed_time);
    ~ConsoleHost() override { drain(); }

    void write(vm::Stream stream, std::string_view text) override;
    Input read_input(std::string& buffer) override;
    double now() override;
    std::optional<std::string> environment(const std::string& name) override;
    void warn(std::string_view message) override;

    /// Gives the message for any lost output that the program has not been told of.
    std::optional<std::string> flush();

private:
    void drain();
    void send(int descriptor, std::string_view text);
    void raise_failure();

    int output_;
    bool by_line_;
    std::optional<double> fixed_time_;
    std::string waiting_;
    std::optional<std::string> failure_;
};

}  // namespace caspian::cli
