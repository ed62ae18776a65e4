// An engine as the tests of the API use it: through the installed headers alone.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "caspian/caspian.hpp"

namespace caspian::tests {

using Kind = Outcome::Kind;
using Fault = Error::Kind;
using ::testing::HasSubstr;

inline const std::string noisy_class = R"($noisy = class
  field :peer, getset: true
  method init(@name)
  end
  method name()
    @name
  end
  method on_close()
    puts "#{@name} closed"
  end
end
)";

struct Hosted {
    explicit Hosted(Options options = {}) : engine(capturing(std::move(options))) {}

    Options capturing(Options options) {
        options.output = [this](std::string_view text) { output += text; };
        options.error_output = [this](std::string_view text) { errors += text; };
        return options;
    }
    Kind run(std::string source) {
        engine.load(std::move(source));
        return go_on();
    }
    Kind go_on() {
        const Outcome outcome = engine.run();
        errors += outcome.report;
        return outcome.kind;
    }
    /// Since it was last asked.
    std::string printed() { return std::exchange(output, {}); }

    std::string output;
    std::string errors;
    Engine engine;
};

/// The message of the error that `act` must throw.
inline std::string refusal(Fault kind, const std::function<void()>& act) {
    try {
        act();
    } catch (const Error& error) {
        EXPECT_EQ(error.kind(), kind) << error.what();
        return error.what();
    }
    ADD_FAILURE() << "nothing was thrown";
    return {};
}

inline Reply suspend(const Arguments& /*arguments*/) {
    return Suspend{};
}

}  // namespace caspian::tests
