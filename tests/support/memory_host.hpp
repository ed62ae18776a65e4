// A host that keeps everything in memory. A copy goes on from where the original stood.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "engine/vm/host.hpp"

namespace caspian::tests {

class MemoryHost final : public vm::Host {
public:
    explicit MemoryHost(std::string input = {}) : input_(std::move(input)) {}

    /// Standard output, with standard error and warnings marked in their places.
    const std::string& output() const { return output_; }

    void write(vm::Stream stream, std::string_view text) override {
        if (stream == vm::Stream::Error) output_ += "[stderr] ";
        output_ += text;
    }
    void warn(std::string_view message) override {
        output_.append("[warning] ").append(message).append("\n");
    }
    Input read_input(std::string& buffer) override {
        if (given_ == input_.size()) return Input::Ended;
        const std::size_t count = std::min(piece, input_.size() - given_);
        buffer.append(input_, given_, count);
        given_ += count;
        return Input::More;
    }
    double now() override { return 1'700'000'000; }
    std::optional<std::string> environment(const std::string&) override { return std::nullopt; }

private:
    /// Small and odd, so that what is read ahead ends inside lines and characters.
    static constexpr std::size_t piece = 13;

    std::string input_;
    std::size_t given_ = 0;
    std::string output_;
};

}  // namespace caspian::tests
