// Describing a packed file, verifying it, and recovering what is intact in a damaged one.
//
// Calls share nothing, so any number may run at once. Each reads its file to the end, holds only a
// few blocks at a time, and reports to a ProgressScope.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/metadata.h"
#include "treepack/value.h"

namespace treepack {

// Whether a file that starts with these bytes claims to be packed. Four are enough.
TREEPACK_EXPORT bool looks_packed(std::string_view start) noexcept;

struct InspectOptions {
  Limits limits{};
  // Blocks decoded at once, each within `limits`. The result does not depend on it.
  unsigned threads = 1;
};

// All of a file's columns that have one name, scope and type.
struct ColumnDescription {
  std::string name;
  Type type = Type::bytes;
  Scope scope = Scope::node;
  bool list = false;   // Some of the values are items of lists.
  bool label = false;  // It names nodes, so a Forest shows it as bytes, whatever its type.
  std::uint64_t values = 0;
  std::uint64_t bytes = 0;
  std::vector<std::string> codings;  // For people. May quote names, control characters and all.
};

// Blocks can differ, so a list of words here holds the distinct ones in the order met, up to 16.
struct FileDescription {
  std::uint64_t trees = 0;
  std::uint64_t nodes = 0;
  std::uint64_t blocks = 0;
  std::uint64_t text_bytes = 0;  // What was packed.
  std::vector<std::string> dialects;

  std::vector<unsigned> arities;
  std::vector<std::string> shape_codings;  // For people.
  std::vector<std::string> families;       // Those that shapes are stored in.
  std::uint64_t shape_bits = 0;            // Without the trees' sizes.

  // The file's size, and then the four parts that add up to it.
  std::uint64_t bytes = 0;
  std::uint64_t shape_bytes = 0;
  std::uint64_t layout_bytes = 0;     // What spells the text around the values.
  std::uint64_t container_bytes = 0;  // Headers, checksums, the index and metadata.
  std::vector<ColumnDescription> columns;

  FileMetadata metadata;
};

// Checks every checksum and decodes the shapes, but no values.
TREEPACK_EXPORT Result<FileDescription> describe_file(Source& packed,
                                                      const InspectOptions& options = {}) noexcept;

struct VerifySummary {
  std::uint64_t trees = 0;
  std::uint64_t nodes = 0;
};

// Checks every checksum, and decodes every tree and all the text. Fails as unpacking would.
TREEPACK_EXPORT Result<VerifySummary> verify_file(Source& packed,
                                                  const InspectOptions& options = {}) noexcept;

// Trees are numbered as they were in the whole file, as far as that can be told.
struct Loss {
  enum class Kind {
    trees,     // These trees. With none, text or metadata that lay before `first_tree`.
    unknown,   // Any number of trees, or none, before `first_tree`. They are not counted.
    foreign,   // Some block among these trees, which are kept, is not the one first written.
    metadata,  // Values that were set before `first_tree`. Earlier ones may show in their place.
  };

  Kind kind = Kind::trees;
  std::uint64_t first_tree = 0;
  std::uint64_t trees = 0;

  bool operator==(const Loss&) const = default;
};

struct Recovery {
  std::uint64_t trees = 0;  // In the copy.
  std::vector<Loss> losses;
  // If not, the copy is the same as the file.
  bool found_damage = false;
  // Copied because their checksums hold, though they are over the limits or of a later version.
  std::uint64_t unchecked_blocks = 0;
};

// Writes a valid file of every block that has its checksums and decodes, once each and in the order
// first written. Damage is no error, but a file with no trace of a stream is `not_treepack`. After
// an error, `copy` may hold the start of a file.
TREEPACK_EXPORT Result<Recovery> recover_file(const RandomSource& damaged, Sink& copy,
                                              const InspectOptions& options = {}) noexcept;

}  // namespace treepack
