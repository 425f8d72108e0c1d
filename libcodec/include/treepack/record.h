// Records: one tree to and from a caller's buffer, with the schema kept once elsewhere. Equal trees
// give equal bytes, and no other bytes decode to that tree, so records can be keys.
//
// A RecordCodec belongs to one thread at a time. It stays usable after an error. With plain arrays
// it makes no GMP call that can abort, and up to kMaxIndexedNodes it allocates only to report an
// error. To code the host's own nodes, see adapter.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/limits.h"
#include "treepack/value.h"

namespace treepack {

// The shape of a binary or ordered tree is its index up to this size, and then two bits a node.
inline constexpr std::size_t kMaxIndexedNodes = 2048;

struct RecordColumn {
  std::string name{};
  Type type = Type::int64;
  Scope scope = Scope::node;
  bool nullable = false;
  // For integers: the bits that every value fits in, sign included. 0 lets each record choose.
  unsigned width = 0;
  // For the integer keys of a binary search tree: they never fall in in-order, so gaps are stored.
  bool sorted = false;
  // From `train_dictionaries`, or empty. It can be copied to a column of the same type.
  std::string dictionary{};

  bool operator==(const RecordColumn&) const = default;
};

struct Schema {
  unsigned arity = kOrdered;
  std::vector<RecordColumn> columns{};
  // Adds four bytes to each record, which catch damage and the use of another schema.
  bool checksum = false;
  // Two bits a node at every size, which is faster than the index and about a byte longer.
  bool natural_shapes = false;

  bool operator==(const Schema&) const = default;
};

TREEPACK_EXPORT Result<std::string> encode_schema(const Schema& schema) noexcept;
TREEPACK_EXPORT Result<Schema> decode_schema(std::string_view bytes,
                                             const Limits& limits = {}) noexcept;

// A schema that `encode_by_name` can put every tree of these forests into. Each name has one
// column, which is nullable, and each place in a list has its own, such as `range[0]`.
TREEPACK_EXPORT Result<Schema> infer_schema(std::span<const Forest> forests) noexcept;

// The schema with a new dictionary, of at most `most_bytes`, for each column that the samples show
// would gain by one. Their columns are matched as by `encode_by_name`, but those that the schema
// lacks are passed over. The result still takes every tree that `schema` does.
TREEPACK_EXPORT Result<Schema> train_dictionaries(const Schema& schema,
                                                  std::span<const Forest> samples,
                                                  std::size_t most_bytes = 64 << 10) noexcept;

// An element of a `bytes` column. Decoded ones point into the record, unless the column has a
// dictionary: then they may be the codec's, and last as its arrays do.
struct Bytes {
  const char* data;
  std::size_t size;
};

// An element for each node in preorder, or just one if the column's scope is the tree.
struct ColumnArray {
  // Of std::uint8_t, std::int64_t, std::uint64_t, float, double, Decimal or Bytes, by the type.
  const void* values = nullptr;
  // 0 where there is no value. Null if every row has one.
  const std::uint8_t* present = nullptr;
};

// One tree in borrowed arrays, in preorder.
struct TreeArrays {
  std::size_t nodes = 0;
  const std::uint32_t* child_counts = nullptr;
  // Each node's position under its parent: 0 is left, and the root has 0. Unused if ordered.
  const std::uint8_t* slots = nullptr;
  std::span<const ColumnArray> columns{};
};

// Copies the tree into a forest of its own, as a Writer or an Appender takes.
TREEPACK_EXPORT Result<Forest> make_forest(const Schema& schema, const TreeArrays& tree) noexcept;

class TREEPACK_EXPORT RecordCodec {
 public:
  // `limits` apply to each record, in both directions.
  static Result<RecordCodec> create(const Schema& schema, const Limits& limits = {}) noexcept;
  // Decodes records of `written` as trees of `wanted`, which is then its `schema`, and cannot
  // encode. Columns are matched by name, and may be added if nullable, dropped, moved or widened.
  // It is `misuse` if some record could not be given so.
  static Result<RecordCodec> for_reading(const Schema& written, const Schema& wanted,
                                         const Limits& limits = {}) noexcept;
  RecordCodec(RecordCodec&&) noexcept;
  RecordCodec& operator=(RecordCodec&&) noexcept;
  ~RecordCodec();

  const Schema& schema() const noexcept;
  const Limits& limits() const noexcept;

  // No record is longer if it has at most so many nodes, and bytes in all its `bytes` values.
  std::size_t size_bound(std::size_t nodes, std::size_t value_bytes = 0) noexcept;

  // These return the record's size, and may write to any of `buffer`. A tree that breaks the schema
  // is `misuse`. For `buffer_too_small`, the error's offset is the size needed.
  Result<std::size_t> encode(const TreeArrays& tree, std::span<char> buffer) noexcept;
  // The forest must have the schema's columns, in order.
  Result<std::size_t> encode(const Forest& forest, std::size_t tree,
                             std::span<char> buffer) noexcept;

  // For forests read from text. Each value goes to the column of its name, in that column's type.
  // It is `misuse` if there is no such column, or the type cannot hold the value exactly.
  Result<std::size_t> encode_by_name(const Forest& forest, std::size_t tree,
                                     std::span<char> buffer) noexcept;

  // `record` is exactly one record. The arrays are the codec's: they last until its next call, to
  // which they may be passed. An absent value is zero.
  Result<TreeArrays> decode(std::string_view record) noexcept;
  Result<Forest> decode_forest(std::string_view record) noexcept;

  // These check the checksum, if there is one, and otherwise only the part that they read.
  Result<std::size_t> node_count(std::string_view record) noexcept;
  Result<TreeArrays> decode_shape(std::string_view record) noexcept;
  Result<ColumnArray> decode_column(std::string_view record, std::size_t column) noexcept;

 private:
  struct State;
  explicit RecordCodec(std::unique_ptr<State> state) noexcept;

  std::unique_ptr<State> state_;
};

}  // namespace treepack
