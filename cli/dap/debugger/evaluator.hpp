// Runs the user's own code in a frame of a paused program. That draws IDs and may change anything,
// so it is done only in a copy of the program that is then thrown away.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "engine/vm/host_calls.hpp"

namespace caspian::cli::dap {

inline constexpr std::uint64_t evaluation_steps = 10'000'000;

/// The message of its first syntax error; empty if it has none.
std::string syntax_problem(const std::string& code);

/// The code becomes the body of a function whose parameters are the variables that it names.
class Evaluator {
public:
    explicit Evaluator(vm::Machine& machine) : machine_(machine) {}

    /// The program's steps and random state are put back afterwards. A syntax error counts as
    /// raised.
    vm::CallResult evaluate(const std::string& code, const vm::Frame& frame);
    /// Takes the last evaluation's text out of the program's files, so that the program can go on.
    /// Its result must have been dropped.
    void withdraw();

private:
    struct Compiled {
        /// Null while the machine has it.
        std::unique_ptr<vm::Module> module;
        vm::Record* function = nullptr;
    };

    Compiled& compile(const std::string& code, const std::string& parameters, bool is_method);

    vm::Machine& machine_;
    /// By code, parameters, whether it is a method, and its place among the files.
    std::map<std::tuple<std::string, std::string, bool, std::size_t>, Compiled, std::less<>>
        compiled_;
    Compiled* lent_ = nullptr;
};

}  // namespace caspian::cli::dap
