// An open file descriptor that closes itself, and writing to one.
#pragma once

#include <unistd.h>

#include <string_view>
#include <utility>

namespace caspian::support {

class Descriptor {
public:
    /// Takes the result of `open`, which may have failed.
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (is_open()) ::close(number_);
    }

    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }
    /// The caller must close it.
    int release() { return std::exchange(number_, -1); }

private:
    int number_;
};

/// Gives 0, or the `errno` of the failure.
int write_all(int descriptor, std::string_view text);

}  // namespace caspian::support
