#include "codebase/identity/imports.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "engine/syntax/parse.hpp"
#include "engine/syntax/text_decoding.hpp"

namespace caspian::identity {

namespace {

std::string real_path(const std::string& path) {
    std::error_code error;
    std::filesystem::path real = std::filesystem::absolute(path, error);
    if (!error) real = std::filesystem::weakly_canonical(real, error);
    return error ? path : real.string();
}

Unavailable fault_at(std::size_t line, std::size_t column, const std::string& message) {
    return {"line " + std::to_string(line) + ", column " + std::to_string(column) + ": " + message};
}

std::string read_bytes(const std::string& path) {
    if (path.find('\0') != std::string::npos) throw Unavailable{"a path cannot hold a NUL"};
    std::error_code error;
    const bool is_regular = std::filesystem::is_regular_file(path, error);
    if (!error && !is_regular) throw Unavailable{"it is not a regular file"};
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error) throw Unavailable{error.message()};
    if (size > syntax::max_source_bytes) throw Unavailable{"a source file may have at most 64 MiB"};

    std::string bytes(size, '\0');
    std::FILE* stream = std::fopen(path.c_str(), "rbe");
    if (stream == nullptr) throw Unavailable{std::generic_category().message(errno)};
    bytes.resize(std::fread(bytes.data(), 1, bytes.size(), stream));
    const int failure = std::ferror(stream) != 0 ? errno : 0;
    std::fclose(stream);
    if (failure != 0) throw Unavailable{std::generic_category().message(failure)};
    return bytes;
}

}  // namespace

std::string read_source(const std::string& path) {
    syntax::DecodedText decoded = syntax::decode_text(read_bytes(path));
    if (const auto& error = decoded.error)
        throw fault_at(error->line, error->column, error->message);
    return std::move(decoded.text);
}

struct ParsedFiles::Entry {
    std::unique_ptr<syntax::Source> source;
    syntax::Parsed parsed;
    /// Empty if it is unavailable.
    File file;
    Unavailable failure;
};

ParsedFiles::ParsedFiles(Reader reader) : reader_(std::move(reader)) {}

ParsedFiles::~ParsedFiles() = default;

File ParsedFiles::load(const std::string& path) {
    std::unique_ptr<Entry>& entry = entries_[real_path(path)];
    if (entry == nullptr) {
        entry = std::make_unique<Entry>();
        try {
            entry->source = std::make_unique<syntax::Source>(path, reader_(path));
            entry->parsed = syntax::parse(*entry->source);
            if (!entry->parsed.ok()) {
                const syntax::Diagnostic& first = entry->parsed.errors.front();
                const syntax::Location place = entry->source->locate(first.at);
                throw fault_at(place.line, place.column, first.message);
            }
            entry->file = {entry->source.get(), &entry->parsed.tree};
        } catch (const Unavailable& failure) {
            entry->failure = failure;
        }
    }
    if (entry->file.tree == nullptr) throw Unavailable(entry->failure);
    return entry->file;
}

void ParsedFiles::add(File file) {
    std::unique_ptr<Entry>& entry = entries_[real_path(file.source->path())];
    if (entry == nullptr) entry = std::make_unique<Entry>();
    entry->file = file;
}

Imports ParsedFiles::imports() {
    return {[this](const std::string& path) { return load(path); }, {}};
}

}  // namespace caspian::identity
