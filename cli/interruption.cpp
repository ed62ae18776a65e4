#include "cli/interruption.hpp"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <system_error>

namespace caspian::cli {

namespace {

// A signal handler has no other way to reach these.
struct {
    std::atomic<vm::Engine*> engine;
    std::atomic<Interruption::Purpose> purpose;
    std::atomic<int> signal;
    std::atomic<bool> has_ticked;
    std::atomic<bool> ignores_ticks;
    std::atomic<std::int64_t> first_at_ms;
} watched;

/// Harmless if it comes once its handler has gone.
constexpr int tick_signal = SIGURG;

sigset_t watched_signals() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, tick_signal);
    return signals;
}

void install(int signal, void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_mask = watched_signals();
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
}

bool is_ignored(int signal) {
    struct sigaction action {};
    return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

void end_now(int /*signal*/) {
    _exit(Interruption::status());
}

void on_signal(int signal) {
    // `timeout` and service managers send one request twice, which must not spoil the save.
    constexpr std::int64_t same_request_ms = 1000;
    constexpr unsigned grace_seconds = 2;
    if (watched.purpose == Interruption::Purpose::Cancel && watched.signal != SIGTERM) {
        watched.signal = signal == SIGINT ? SIGINT : 0;
        if (vm::Engine* engine = watched.engine) engine->interrupt();
        if (signal == SIGINT) return;
    }
    timespec clock{};
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const std::int64_t now_ms = clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000;
    if (watched.signal.exchange(signal) != 0) {
        if (now_ms - watched.first_at_ms >= same_request_ms) end_now(signal);
        return;
    }
    watched.first_at_ms = now_ms;
    if (vm::Engine* engine = watched.engine) engine->interrupt();
    if (watched.purpose == Interruption::Purpose::Save) return;
    install(SIGALRM, end_now);
    alarm(grace_seconds);
}

void on_tick(int /*signal*/) {
    vm::Engine* engine = watched.engine;
    if (engine == nullptr || watched.ignores_ticks) return;
    watched.has_ticked = true;
    engine->interrupt();
}

}  // namespace

Interruption::Interruption(vm::Engine& engine, Purpose purpose) {
    watched.engine = &engine;
    watched.purpose = purpose;
    for (const int signal : {SIGINT, SIGTERM}) {
        // A shell has its background jobs ignore Ctrl-C.
        if (purpose != Purpose::End || !is_ignored(signal)) install(signal, on_signal);
    }
}

Interruption::~Interruption() {
    if (timer_) timer_delete(*timer_);
    watched.engine = nullptr;
    watched.has_ticked = false;
}

void Interruption::start_ticks() {
    constexpr timespec period{0, 50'000'000};
    install(tick_signal, on_tick);
    sigevent event{};
    event.sigev_notify = SIGEV_SIGNAL;
    event.sigev_signo = tick_signal;
    const itimerspec schedule{period, period};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer_.emplace()) != 0) {
        timer_.reset();
        throw std::system_error(errno, std::generic_category(), "cannot start a timer");
    }
    timer_settime(*timer_, 0, &schedule, nullptr);
}

void Interruption::between_ticks(const std::function<void()>& work) {
    watched.ignores_ticks = true;
    watched.has_ticked = false;
    if (vm::Engine* engine = watched.engine) {
        engine->cancel_interrupt();
        if (has_signal()) engine->interrupt();
    }
    work();
    watched.ignores_ticks = false;
}

bool Interruption::has_signal() {
    return watched.signal != 0;
}

int Interruption::status() {
    return 128 + watched.signal;
}

void Interruption::take_cancel() {
    int cancel = SIGINT;
    watched.signal.compare_exchange_strong(cancel, 0);
}

bool Interruption::is_ending() {
    return watched.signal == SIGTERM;
}

bool Interruption::wait_for_input(int descriptor, const std::function<void()>& woken) {
    // Blocked until `ppoll` waits, so that none can come between the check and the wait.
    const sigset_t signals = watched_signals();
    sigset_t before;
    sigprocmask(SIG_BLOCK, &signals, &before);
    pollfd input{descriptor, POLLIN, 0};
    const auto is_quiet = [] { return watched.signal == 0 && !watched.has_ticked; };
    while (is_quiet() && ppoll(&input, 1, nullptr, &before) < 0 && errno == EINTR) {
        if (woken && watched.signal == 0) woken();
    }
    sigprocmask(SIG_SETMASK, &before, nullptr);
    return is_quiet();
}

}  // namespace caspian::cli
