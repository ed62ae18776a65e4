#include "cli/swap/swap_flags.hpp"

namespace caspian::cli {

SwapFlags::SwapFlags(Options& options) : options_(options) {
    options.flag("--watch", watch, "Swap the code whenever one of the program's files is saved");
    options.text("--swap", "MODE", mode_, "When to swap: immediate (default), barrier or epoch");
    options.flag("--allow-new-capabilities", allow_new_capabilities,
                 "Swap in code that names a capability that the old did not");
}

void SwapFlags::check(bool has_code) const {
    mode();
    if (watch || has_code || (!mode_ && !allow_new_capabilities)) return;
    options_.usage_error(std::string(mode_ ? "--swap" : "--allow-new-capabilities") +
                         " is for `run --watch` and `resume --code FILE`");
}

swap::Mode SwapFlags::mode() const {
    if (!mode_ || *mode_ == "immediate") return swap::Mode::Immediate;
    if (*mode_ == "barrier") return swap::Mode::Barrier;
    if (*mode_ == "epoch") return swap::Mode::Epoch;
    options_.usage_error("--swap takes immediate, barrier or epoch, not '" + *mode_ + "'");
}

}  // namespace caspian::cli
