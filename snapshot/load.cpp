#include "snapshot/load.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "engine/support/descriptor.hpp"
#include "snapshot/read_parts.hpp"
#include "snapshot/validate.hpp"

namespace caspian::snapshot {

namespace {

Image load_from(const ByteSource& source) {
    Image image = read_document(source);
    validate(image);
    return image;
}

[[noreturn]] void fail_to_read(const std::string& name) {
    const std::string cause = std::generic_category().message(errno);
    throw FileError("cannot read " + name + ": " + cause);
}

std::string size_in_words(std::uint64_t bytes) {
    constexpr std::uint64_t gibibyte = std::uint64_t{1} << 30U;
    return bytes % gibibyte == 0 ? std::to_string(bytes / gibibyte) + " GiB"
                                 : std::to_string(bytes) + " bytes";
}

}  // namespace

Image load(std::string_view bytes) {
    return load_from([&bytes](char* buffer, std::size_t size) {
        const std::size_t copied = bytes.copy(buffer, size);
        bytes.remove_prefix(copied);
        return copied;
    });
}

Image load_file(const std::string& path, std::uint64_t max_bytes) {
    const support::Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open()) fail_to_read(path);
    return load_descriptor(file.number(), path, max_bytes);
}

Image load_descriptor(int descriptor, const std::string& name, std::uint64_t max_bytes) {
    const auto check_size = [&](std::uint64_t size) {
        if (size <= max_bytes) return;
        throw FileError("cannot read " + name + ": it is larger than the limit of " +
                        size_in_words(max_bytes) + " for a snapshot");
    };
    struct stat facts {};
    if (::fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode)) {
        check_size(static_cast<std::uint64_t>(facts.st_size));
    }
    std::uint64_t total = 0;
    return load_from([&](char* buffer, std::size_t size) {
        ssize_t count = 0;
        while ((count = ::read(descriptor, buffer, size)) < 0) {
            if (errno != EINTR) fail_to_read(name);
        }
        check_size(total += static_cast<std::size_t>(count));
        return static_cast<std::size_t>(count);
    });
}

}  // namespace caspian::snapshot
