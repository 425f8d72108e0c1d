// The cells of imported Arrow arrays. The C interface gives few sizes of buffers, but whatever it
// does give is checked: counts when an array is taken, and a cell's offsets when it is read.
//
// A `misuse` failure says what is wrong, and leaves the caller to name the row and the column.
#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>
#include <vector>

#include "arrow/writing/column_type.h"
#include "arrow/writing/number_cells.h"
#include "treepack/arrow_abi.h"

namespace treepack::writing {

// Which cells of an array are null. They are numbered from the array's `offset`.
class Validity {
 public:
  Validity() = default;
  // Checks what arrays of every type share. There must be at least so many `buffers`.
  Validity(const ArrowArray& array, std::int64_t buffers, std::int64_t children);

  std::uint64_t size() const { return size_; }
  bool is_null(std::uint64_t cell) const { return bitmap_ != nullptr && !bit(bitmap_, cell); }

 protected:
  bool bit(const void* bits, std::uint64_t cell) const {
    const std::uint64_t at = offset_ + cell;
    return (static_cast<const std::uint8_t*>(bits)[at / 8] >> at % 8 & 1) != 0;
  }

  const void* bitmap_ = nullptr;
  std::uint64_t offset_ = 0;
  std::uint64_t size_ = 0;
};

struct CellRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

// One array, which must outlive this. A cell that is read must be below `size()` and not null.
class Cells : public Validity {
 public:
  Cells(const CellFormat& format, const ArrowArray& array);

  const CellFormat& format() const { return format_; }

  // A boolean, an integer or a float, as a Column of its `stored_type` holds it.
  std::uint64_t word(std::uint64_t cell) const {
    if (format_.width == 8) return number<std::uint64_t>(1, cell);
    if (format_.kind == Kind::boolean) return bit(array_->buffers[1], cell) ? 1 : 0;
    if (format_.kind == Kind::signed_integer) return static_cast<std::uint64_t>(integer(1, cell));
    if (format_.width == 4) return number<std::uint32_t>(1, cell);
    if (format_.width == 1) return number<std::uint8_t>(1, cell);
    const auto bits = number<std::uint16_t>(1, cell);
    return format_.kind == Kind::floating ? widen_half(bits) : bits;
  }
  Decimal decimal(std::uint64_t cell) const;
  std::string_view bytes(std::uint64_t cell) const;
  // A list's cells in the next level.
  CellRange items(std::uint64_t cell) const;

 private:
  using Kind = CellFormat::Kind;

  const char* buffer(std::int64_t which) const {
    return static_cast<const char*>(array_->buffers[which]);
  }
  // Arrow recommends alignment, but does not require it.
  template <class Number>
  Number number(std::int64_t which, std::uint64_t cell) const {
    Number value;
    std::memcpy(&value, buffer(which) + (offset_ + cell) * sizeof(value), sizeof(value));
    return value;
  }
  std::int64_t integer(std::int64_t which, std::uint64_t cell) const {
    switch (format_.width) {
      case 1: return number<std::int8_t>(which, cell);
      case 2: return number<std::int16_t>(which, cell);
      case 4: return number<std::int32_t>(which, cell);
      default: return number<std::int64_t>(which, cell);
    }
  }
  std::string_view fixed_bytes(std::uint64_t cell) const;
  std::string_view viewed_bytes(std::uint64_t cell) const;
  CellRange between_offsets(std::uint64_t cell, std::int64_t limit) const;

  CellFormat format_;
  const ArrowArray* array_;
};

// The arrays of a LevelType.
class Level {
 public:
  static constexpr std::uint64_t kNull = UINT64_MAX;

  Level(const LevelType& type, const ArrowArray& array);

  std::uint64_t size() const { return indexes_ ? indexes_->size() : values_.size(); }
  const Cells& values() const { return values_; }
  // The cell of `values()` that this one stands for, or kNull.
  std::uint64_t locate(std::uint64_t cell) const {
    if (indexes_) cell = look_up(cell);
    const bool is_null =
        cell == kNull || values_.format().kind == CellFormat::Kind::null || values_.is_null(cell);
    return is_null ? kNull : cell;
  }

 private:
  std::uint64_t look_up(std::uint64_t cell) const;

  std::optional<Cells> indexes_;
  Cells values_;
};

// One for each of the type's.
std::vector<Level> levels_of(const ColumnType& type, const ArrowArray& column);

}  // namespace treepack::writing
