// What stands behind a public Array: the buffers of Arrow's columnar format.
#pragma once

#include <cstddef>
#include <memory>

#include "arrow/buffer.h"
#include "treepack/array.h"

namespace treepack {

struct ArrayData {
  // Drops `validity` if it marks no row as null.
  static std::shared_ptr<const ArrayData> share(ArrayData data);
  static Array wrap(ArrayData data);
  static const std::shared_ptr<const ArrayData>& of(const Array& array) { return array.data_; }
  static std::size_t offset_of(const Array& array) { return array.offset_; }

  CellType type = CellType::text;
  unsigned list_depth = 0;
  std::size_t size = 0;

  Buffer validity{};  // A bit for each row that is not null; or nothing, if none is.
  // For lists, text and binary: an int32 for the start of each row, and one for the end.
  Buffer offsets{};
  Buffer values{};
  std::shared_ptr<const ArrayData> items{};  // Of lists.
  std::size_t null_count = 0;                // Set by `share`.
};

}  // namespace treepack
