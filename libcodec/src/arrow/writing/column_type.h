// The Arrow types that can be stored, parsed from a schema.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "treepack/arrow_abi.h"
#include "treepack/value.h"

namespace treepack::writing {

// How the cells of one Arrow array lie in its buffers.
struct CellFormat {
  enum class Kind : std::uint8_t {
    null,
    boolean,
    signed_integer,
    unsigned_integer,
    floating,
    decimal,
    bytes,
    bytes_view,
    fixed_bytes,
    list,
    list_view,
    fixed_list,
  };

  Kind kind = Kind::null;
  // The bytes of a cell or of an offset; or the items of a fixed list.
  std::uint32_t width = 0;
  bool is_binary = false;     // Bytes that need not be text.
  std::int32_t exponent = 0;  // Of a decimal.

  bool is_integer() const { return kind == Kind::signed_integer || kind == Kind::unsigned_integer; }
  bool is_list() const { return kind >= Kind::list; }
};

// A column itself, or the items of its lists at one depth.
struct LevelType {
  CellFormat values;
  // If the values are a dictionary.
  std::optional<CellFormat> indexes;
};

// The lists from the outermost in, and then their innermost items.
using ColumnType = std::vector<LevelType>;

// A `misuse` failure says what is wrong, and leaves the caller to name the column.
ColumnType parse_column_type(const ArrowSchema& field);

// Of anything but a list.
Type stored_type(const CellFormat& format);

}  // namespace treepack::writing
