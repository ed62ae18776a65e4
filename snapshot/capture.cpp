#include "snapshot/capture.hpp"

#include <stdexcept>

#include "snapshot/restore.hpp"

namespace caspian::snapshot {

Image capture(vm::Engine&, Detail) {
    throw std::logic_error("capture is not built yet");
}
void restore(vm::Engine&, const Image&) {
    throw std::logic_error("restore is not built yet");
}
void restore_bare(vm::Engine&, const Image&, std::string, std::string) {
    throw std::logic_error("restore is not built yet");
}

}  // namespace caspian::snapshot
