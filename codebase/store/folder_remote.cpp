#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "codebase/store/errors.hpp"
#include "codebase/store/remote.hpp"
#include "engine/support/descriptor.hpp"

namespace caspian::store {

namespace {

[[noreturn]] void fail_on_file(const char* verb, const std::string& path, int cause) {
    throw Error(std::string("cannot ") + verb + " " + path + ": " +
                std::generic_category().message(cause));
}

class FolderRemote final : public Remote {
public:
    explicit FolderRemote(std::string folder) : folder_(std::move(folder)) {}

    std::string address() const override { return folder_; }

    std::optional<std::string> get(const std::string& name, std::size_t max_bytes) override {
        const std::string path = folder_ + "/" + name;
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(path, error);
        if (error == std::errc::no_such_file_or_directory) return std::nullopt;
        if (error) fail_on_file("read", path, error.value());
        if (size > max_bytes) {
            throw Rejected(path + " is over the limit of " + std::to_string(max_bytes) + " bytes");
        }
        // A push may replace the file meanwhile, so its size is taken again once it is open.
        const support::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
        const off_t length = file.is_open() ? lseek(file.number(), 0, SEEK_END) : -1;
        if (length < 0) fail_on_file("read", path, errno);
        std::string bytes(std::min<std::size_t>(length, max_bytes), '\0');
        for (std::size_t at = 0; at < bytes.size();) {
            const ssize_t count = pread(file.number(), &bytes[at], bytes.size() - at, at);
            if (count <= 0) fail_on_file("read", path, count == 0 ? EIO : errno);
            at += count;
        }
        return bytes;
    }

    void put(const std::string& name, const std::string& bytes) override {
        make_folder();
        const std::string path = folder_ + "/" + name;
        const std::string partial = path + "." + std::to_string(getpid()) + ".partial";
        unlink(partial.c_str());
        const support::Descriptor file(
            open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
        bool is_sound = file.is_open() && support::write_all(file.number(), bytes) == 0;
        if (is_sound && lock_) is_sound = fsync(file.number()) == 0;
        if (is_sound && std::rename(partial.c_str(), path.c_str()) == 0) return;
        const int cause = errno;
        unlink(partial.c_str());
        fail_on_file("write", path, cause);
    }

    void lock() override {
        if (lock_) return;
        make_folder();
        const int folder =
            lock_.emplace(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).number();
        if (folder < 0 || syncfs(folder) != 0) fail_on_file("write", folder_, errno);
        // Where there are no locks, a push still reads the index back.
        flock(folder, LOCK_EX);
    }

private:
    void make_folder() const {
        std::error_code error;
        std::filesystem::create_directories(folder_, error);
        if (error) fail_on_file("make", folder_, error.value());
    }

    std::string folder_;
    std::optional<support::Descriptor> lock_;
};

}  // namespace

std::unique_ptr<Remote> folder_remote(std::string folder) {
    return std::make_unique<FolderRemote>(std::move(folder));
}

}  // namespace caspian::store
