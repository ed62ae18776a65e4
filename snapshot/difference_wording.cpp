#include "snapshot/difference.hpp"
#include "snapshot/notation.hpp"

namespace caspian::snapshot {

std::string describe(const Change& change, Wording wording) {
    const std::string start = change.path + ": ";
    const auto& [path, before, after] = change;
    if (wording == Wording::Expected) {
        return start + after.value_or("missing") +
               (before ? ", expected " + *before : ", not expected");
    }
    if (!before) return start + "added " + after.value_or("");
    if (!after) return start + "removed " + *before;
    return start + *before + " -> " + *after;
}

std::string describe(const Difference& difference, Wording wording) {
    std::string text;
    for (const Change& change : difference.changes) text += describe(change, wording) + "\n";
    if (difference.omitted > 0) text += "... " + counted(difference.omitted, "more change") + "\n";
    return text;
}

}  // namespace caspian::snapshot
