// Small valid inputs that between them use every coding.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "file/frame.h"
#include "forest/column.h"
#include "harness.h"
#include "treepack/metadata.h"
#include "treepack/pack_text.h"

namespace treepack::fuzz {

std::string contents_of(const std::filesystem::path& file);

// Of every dialect.
Inputs sample_texts();
// Packed from those texts and from generated forests, in every mode.
Inputs sample_files();
// A stream that holds only these keys and values.
std::string metadata_stream(const FileMetadata& metadata);
// The specification's valid files. Each is tiny and has one feature, which the encoder may seldom
// choose, so a random change to one is likely to reach that feature's checks.
Inputs conformance_files();
Inputs noise(std::size_t count, std::size_t size);

struct Generated {
  ForestData forest;
  WriteOptions options;  // They suit the forest.
};

Generated generate(Choices& choices);

// A file of these blocks, whatever they hold.
std::string stream_of(std::span<const Frame> blocks);

// Both abort on an error.
std::string packed(const Generated& generated);
std::string packed(std::string_view text, const PackOptions& options);

}  // namespace treepack::fuzz
