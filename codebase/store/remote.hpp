// A place that holds files by name: a folder, or a URL that takes GET and PUT.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

namespace caspian::store {

/// Every method throws `Error`.
class Remote {
public:
    virtual ~Remote() = default;

    /// For messages; it has no password.
    virtual std::string address() const = 0;
    /// Nothing if there is no such file.
    virtual std::optional<std::string> get(const std::string& name, std::size_t max_bytes) = 0;
    virtual void put(const std::string& name, const std::string& bytes) = 0;
    /// Makes what was put durable, and keeps other pushes out from now on, where that is possible.
    virtual void lock() {}
};

std::unique_ptr<Remote> folder_remote(std::string folder);
/// Loads libcurl. It gives up on a server that stalls for `timeout` seconds.
std::unique_ptr<Remote> http_remote(const std::string& url, long timeout);

}  // namespace caspian::store
