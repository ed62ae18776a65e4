// A test runs in its own folder so that no path that it can see, in a snapshot, an error or a call
// of `%fs`, depends on where the command was typed.

#include "cli/golden/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;

/// A current folder. Where threads cannot each have their own, tests of one folder share it.
class CurrentFolder {
public:
    CurrentFolder() = default;
    CurrentFolder(const CurrentFolder&) = delete;
    CurrentFolder& operator=(const CurrentFolder&) = delete;
    ~CurrentFolder() {
        std::error_code ignored;
        fs::current_path(original_, ignored);
    }

    std::optional<Verdict> run_inside(const TestFile& file, const TestSettings& settings) {
        const fs::path folder = file.path.parent_path();
        std::unique_lock lock(mutex_);
        vacated_.wait(lock, [&] { return users_ == 0 || folder_ == folder; });
        if (folder_ != folder) fs::current_path(folder);
        folder_ = folder;
        ++users_;
        lock.unlock();
        std::optional<Verdict> verdict = run_test(file, settings);
        lock.lock();
        if (--users_ == 0) vacated_.notify_all();
        return verdict;
    }

private:
    static fs::path current_or_empty() {
        std::error_code ignored;
        return fs::current_path(ignored);
    }

    const fs::path original_ = current_or_empty();
    std::mutex mutex_;
    std::condition_variable vacated_;
    fs::path folder_;
    std::size_t users_ = 0;
};

}  // namespace

std::size_t default_jobs() {
    cpu_set_t processors;
    if (sched_getaffinity(0, sizeof processors, &processors) == 0) return CPU_COUNT(&processors);
    return std::max(1U, std::thread::hardware_concurrency());
}

void run_tests(const std::vector<TestFile>& files, const TestSettings& settings, std::size_t jobs,
               const std::function<void(Verdict)>& report) {
    std::vector<std::promise<std::optional<Verdict>>> verdicts(files.size());
    std::atomic<std::size_t> next = 0;
    CurrentFolder shared;
    const auto work = [&](const std::stop_token& stop) {
        std::optional<CurrentFolder> own;
        CurrentFolder& folder = unshare(CLONE_FS) == 0 ? own.emplace() : shared;
        for (std::size_t index = 0; !stop.stop_requested() && (index = next++) < files.size();) {
            try {
                verdicts[index].set_value(folder.run_inside(files[index], settings));
            } catch (...) {
                verdicts[index].set_exception(std::current_exception());
            }
        }
    };
    std::vector<std::jthread> threads;
    while (threads.size() < std::min(jobs, files.size())) threads.emplace_back(work);
    for (auto& promised : verdicts) {
        if (std::optional<Verdict> verdict = promised.get_future().get())
            report(std::move(*verdict));
    }
}

}  // namespace caspian::cli
