// A process that holds the debugged program at one time, and does what the adapter asks.
//
// Copying one is a `fork`, which is exact, draws nothing from the program's sequence and shares
// the heap's pages, so that its cost hardly depends on what the program holds. The checkpoints of
// rr and of OCaml's debugger work in this way. A replica ends when its socket is closed.
#pragma once

#include <chrono>
#include <stdexcept>
#include <string>

#include "cli/dap/debugger/plan.hpp"
#include "cli/dap/debugger/replay_host.hpp"
#include "cli/protocol/channel.hpp"
#include "engine/support/descriptor.hpp"

namespace caspian::cli::dap {

class Debuggee;

/// A replica has ended unasked, or could not be made.
struct ReplicaLost : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Processor time.
struct Effort {
    std::chrono::microseconds program{};
    /// Mostly for copying the pages that were shared with another replica.
    std::chrono::microseconds system{};
};

class Replica {
public:
    /// The first replica. `debuggee` is of no further use here.
    static Replica of(Debuggee& debuggee);

    Replica copy();
    Progress run(const Plan& plan, const Speaker& speaker);
    Time bound_on_hits(const Plan& plan);
    /// A question for its `Inspector`. Throws `protocol::Refusal`.
    protocol::Json inspect(const protocol::Json& question, const Speaker& speaker);

    const Position& position() const { return position_; }

    /// Since it was made, or since its owner last cleared this.
    Effort effort;

private:
    Replica(int socket, const Position& position)
        : socket_(socket), channel_(socket, socket), position_(position) {}

    protocol::Json ask(const protocol::Json& order, const Speaker& speaker);

    support::Descriptor socket_;
    protocol::Channel channel_;
    Position position_;
};

}  // namespace caspian::cli::dap
