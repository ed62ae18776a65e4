// A snapshot's source files, coloured by the engine's own lexer.
#pragma once

#include "snapshot/image.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli::page {

/// An array of `{path, lines}`, where `lines` is null if the snapshot lacks the text. A line is an
/// array of runs, and a run is a letter for its colour followed by its text.
void write_sources(snapshot::JsonWriter& json, const snapshot::Image& image);

}  // namespace caspian::cli::page
