// An open file descriptor that closes itself.
#pragma once

#include <unistd.h>

#include <utility>

namespace caspian::snapshot {

class Descriptor {
public:
    /// Takes the result of `open`, which may have failed.
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    ~Descriptor() {
        if (is_open()) ::close(number_);
    }

    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }

private:
    int number_;
};

}  // namespace caspian::snapshot
