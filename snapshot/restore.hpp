// From an image to an engine that goes on from it.
#pragma once

#include <string>
#include <vector>

#include "engine/vm/engine.hpp"
#include "snapshot/image.hpp"

namespace caspian::snapshot {

// Both take the place of `Engine::start`, on a new engine, and throw `Invalid` for a state that no
// program could be in. The engine is then fit only to be destroyed. They throw `gc::MemoryLimit`
// if the state does not fit.

/// Refuses a bare image.
void restore(vm::Engine& engine, const Image& image);

/// Runs `text` on from the line of the image's one top-level frame, with its plain data. Also
/// throws `vm::SyntaxFailure`.
void restore_bare(vm::Engine& engine, const Image& image, std::string path, std::string text);

/// Throws `Invalid` unless `restore` takes the image. Of a bare one, it rebuilds the heap if that
/// is plain data. The engine is then fit only to be destroyed.
void rehearse(vm::Engine& engine, const Image& image);

/// The functions of `%host` that whoever resumes it must provide. Throws `Invalid`.
std::vector<std::string> host_functions_of(const Image& image);

}  // namespace caspian::snapshot
