// A column of a table, held whole and laid out as in Apache Arrow.
//
// An Array never changes, so threads may share it. Copies and slices are cheap, share their
// contents, and outlive whatever they were read from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "treepack/export.h"

namespace treepack {

struct ArrayData;

// `text` is always valid UTF-8.
enum class CellType : std::uint8_t {
  boolean,
  int32,
  int64,
  uint64,
  float32,
  float64,
  text,
  binary
};

// A row must be below `size()`.
class TREEPACK_EXPORT Array {
 public:
  // Of the cells; in a column of lists, of the innermost items.
  CellType type() const;
  // 1 for lists, 2 for lists of lists, and so on.
  unsigned list_depth() const;
  std::size_t size() const { return size_; }
  std::size_t null_count() const;
  bool is_null(std::size_t row) const;

  // Empty unless the cells are of that type. A null is NaN among floats, -1 in an int32 array, and
  // otherwise 0.
  template <class Number>
  std::span<const Number> numbers() const {
    const auto* const first = static_cast<const Number*>(numbers_of(type_of<Number>()));
    return {first, first != nullptr ? size_ : 0};
  }
  // These three give false, or nothing, for a null or for a cell of another type.
  bool boolean(std::size_t row) const;
  std::string_view bytes(std::size_t row) const;  // Of text or binary.
  Array list(std::size_t row) const;

  // The rows from `begin` up to `end`, as far as there are any.
  Array slice(std::size_t begin, std::size_t end) const;

 private:
  friend struct ArrayData;
  Array(std::shared_ptr<const ArrayData> data, std::size_t offset, std::size_t size)
      : data_(std::move(data)), offset_(offset), size_(size) {}

  template <class Number>
  static constexpr CellType type_of() {
    if constexpr (std::is_same_v<Number, std::int32_t>) return CellType::int32;
    if constexpr (std::is_same_v<Number, std::int64_t>) return CellType::int64;
    if constexpr (std::is_same_v<Number, std::uint64_t>) return CellType::uint64;
    if constexpr (std::is_same_v<Number, float>) return CellType::float32;
    if constexpr (std::is_same_v<Number, double>) return CellType::float64;
    return CellType::text;
  }
  const void* numbers_of(CellType type) const;

  std::shared_ptr<const ArrayData> data_;
  std::size_t offset_;
  std::size_t size_;
};

}  // namespace treepack
