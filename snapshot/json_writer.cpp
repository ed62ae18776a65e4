#include "snapshot/json_writer.hpp"

#include <utility>

namespace caspian::snapshot {

JsonWriter::JsonWriter(Sink sink, bool compact)
    : output_(std::move(sink)), compact_(compact), lines_(!compact) {}

void JsonWriter::id(Id value) {
    next() << '"';
    output_.natural(value);
    output_ << '"';
}

void JsonWriter::finish() {
    output_ << '\n';
    place_ = Place::First;
    output_.flush();
}

void JsonWriter::space() {
    if (depth_ == 0) return;
    if (lines_ && place_ != Place::AfterKey) {
        new_line();
    } else if (place_ != Place::First) {
        output_ << ' ';
    }
}

void JsonWriter::new_line() {
    output_ << '\n';
    for (std::size_t level = 0; level < depth_; ++level) output_ << "  ";
}

}  // namespace caspian::snapshot
