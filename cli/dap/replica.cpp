#include "cli/dap/replica.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "cli/dap/debugger/debuggee.hpp"
#include "cli/dap/inspector.hpp"
#include "cli/dap/wire.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::dap {

namespace {

using protocol::Json;

constexpr const char* lost_message =
    "the program's process has ended unexpectedly; the system may be out of memory";

/// One byte, which is 0 or an `errno`, and with 0 a socket.
class Parcel {
public:
    Parcel() {
        message_.msg_iov = &data_;
        message_.msg_iovlen = 1;
        message_.msg_control = control_.data();
        message_.msg_controllen = control_.size();
    }
    Parcel(const Parcel&) = delete;
    Parcel& operator=(const Parcel&) = delete;
    ~Parcel() = default;

    /// A negative `socket` sends `errno`.
    void send(int over, int socket) {
        if (socket < 0) {
            cause_ = static_cast<unsigned char>(errno);
            message_.msg_controllen = 0;
        } else {
            cmsghdr* header = CMSG_FIRSTHDR(&message_);
            header->cmsg_level = SOL_SOCKET;
            header->cmsg_type = SCM_RIGHTS;
            header->cmsg_len = CMSG_LEN(sizeof socket);
            std::memcpy(CMSG_DATA(header), &socket, sizeof socket);
        }
        if (::sendmsg(over, &message_, 0) != 1) throw ReplicaLost(lost_message);
    }

    int receive(int over) {
        if (::recvmsg(over, &message_, 0) != 1) throw ReplicaLost(lost_message);
        const cmsghdr* header = CMSG_FIRSTHDR(&message_);
        if (header == nullptr) {
            throw ReplicaLost(concat("cannot copy the program's process: ",
                                     std::strerror(cause_ != 0 ? cause_ : EMFILE)));
        }
        int socket = -1;
        std::memcpy(&socket, CMSG_DATA(header), sizeof socket);
        return socket;
    }

private:
    unsigned char cause_ = 0;
    iovec data_{&cause_, 1};
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control_{};
    msghdr message_{};
};

struct Fork {
    /// This side's end of a socket between the two; negative if there is no child.
    int socket;
    bool is_child;
};

Fork fork_with_socket() {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) return {-1, false};
    const pid_t child = ::fork();
    ::close(ends[child == 0 ? 0 : 1]);
    if (child < 0) ::close(std::exchange(ends[0], -1));
    return {ends[child == 0 ? 1 : 0], child == 0};
}

/// Gathers output into messages that are neither many nor huge.
class OutputRelay {
public:
    explicit OutputRelay(const protocol::Channel& channel) : channel_(channel) {}

    void add(Voice voice, std::string_view text) {
        if (voice != voice_) flush();
        voice_ = voice;
        while (waiting_.size() + text.size() > most_bytes) {
            std::size_t cut = most_bytes - waiting_.size();
            while (cut > 0 && syntax::utf8::is_continuation(text[cut])) --cut;
            if (cut == 0 && waiting_.empty()) cut = most_bytes;
            waiting_.append(text.substr(0, cut));
            text.remove_prefix(cut);
            flush();
        }
        waiting_.append(text);
    }
    void flush() {
        if (!waiting_.empty())
            channel_.send({{"voice", voice_}, {"text", std::exchange(waiting_, {})}});
    }

private:
    static constexpr std::size_t most_bytes = std::size_t{256} << 10U;

    const protocol::Channel& channel_;
    Voice voice_ = Voice::Output;
    std::string waiting_;
};

Effort effort_so_far() {
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    const auto length = [](const timeval& time) {
        return std::chrono::seconds(time.tv_sec) + std::chrono::microseconds(time.tv_usec);
    };
    return {length(usage.ru_utime), length(usage.ru_stime)};
}

Json run_timed(Debuggee& debuggee, const Plan& plan, const Speaker& speaker) {
    const Effort before = effort_so_far();
    const Progress progress = debuggee.run(plan, speaker);
    const Effort after = effort_so_far();
    return {{"progress", progress},
            {"program", (after.program - before.program).count()},
            {"system", (after.system - before.system).count()}};
}

/// The life of a replica's process.
void obey(Debuggee& debuggee, int socket) {
    protocol::Channel channel(socket, socket);
    OutputRelay relay(channel);
    const Speaker speaker = [&](Voice voice, std::string_view text) { relay.add(voice, text); };
    Inspector inspector(debuggee, speaker);
    while (const std::optional<Json> order = channel.receive()) {
        if (order->contains("copy")) {
            const Fork fork = fork_with_socket();
            if (fork.is_child) {
                ::dup2(fork.socket, socket);
            } else {
                Parcel().send(socket, fork.socket);
            }
            ::close(fork.socket);
            continue;
        }
        Json reply;
        try {
            if (order->contains("run")) {
                inspector.forget();
                reply["result"] = run_timed(debuggee, order->at("run").get<Plan>(), speaker);
            } else if (order->contains("bound")) {
                reply["result"] = debuggee.bound_on_hits(order->at("bound").get<Plan>());
            } else {
                reply["result"] = inspector.answer(order->at("inspect"));
            }
        } catch (const protocol::Refusal& refusal) {
            reply = {{"refusal", refusal.what()}};
        } catch (const std::exception& error) {
            reply = {{"failure", error.what()}};
        }
        relay.flush();
        channel.send(reply);
    }
}

}  // namespace

Replica Replica::of(Debuggee& debuggee) {
    const Fork fork = fork_with_socket();
    if (fork.socket < 0)
        throw ReplicaLost(concat("cannot start a process: ", std::strerror(errno)));
    if (!fork.is_child) return {fork.socket, {}};
    // The client must see its pipes close when the adapter ends.
    const int nothing = ::open("/dev/null", O_RDWR);
    ::dup2(nothing, STDIN_FILENO);
    ::dup2(nothing, STDOUT_FILENO);
    // The stack below is the adapter's, and must never be unwound here.
    try {
        obey(debuggee, fork.socket);
    } catch (...) {
        ::_exit(status::failure);
    }
    ::_exit(status::success);
}

Json Replica::ask(const Json& order, const Speaker& speaker) {
    const auto over_socket = [](const auto& action) {
        try {
            return action();
        } catch (const protocol::BrokenChannel&) {
            throw ReplicaLost(lost_message);
        }
    };
    over_socket([&] { channel_.send(order); });
    if (order.contains("copy")) return {};
    while (std::optional<Json> reply = over_socket([&] { return channel_.receive(); })) {
        if (reply->contains("result")) return std::move(reply->at("result"));
        if (reply->contains("refusal"))
            throw protocol::Refusal(reply->at("refusal").get<std::string>());
        if (reply->contains("failure")) throw ReplicaLost(reply->at("failure").get<std::string>());
        speaker(reply->at("voice").get<Voice>(), reply->at("text").get_ref<const std::string&>());
    }
    throw ReplicaLost(lost_message);
}

Replica Replica::copy() {
    ask({{"copy", true}}, {});
    return {Parcel().receive(socket_.number()), position_};
}

Progress Replica::run(const Plan& plan, const Speaker& speaker) {
    const Json result = ask({{"run", plan}}, speaker);
    auto progress = result.at("progress").get<Progress>();
    effort.program += std::chrono::microseconds(result.at("program").get<std::int64_t>());
    effort.system += std::chrono::microseconds(result.at("system").get<std::int64_t>());
    position_ = progress.position;
    return progress;
}

Time Replica::bound_on_hits(const Plan& plan) {
    return ask({{"bound", plan}}, {}).get<Time>();
}

Json Replica::inspect(const Json& question, const Speaker& speaker) {
    return ask({{"inspect", question}}, speaker);
}

}  // namespace caspian::cli::dap
