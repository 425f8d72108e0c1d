// The rules that give all the values of one name a type. docs/tables.md states them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "arrow/notes.h"
#include "forest/column.h"
#include "treepack/array.h"

namespace treepack {

// What the headers of a name's columns say.
struct ValueForms {
  enum Kind : unsigned {
    kBoolean = 1,
    kSigned = 2,
    kUnsigned = 4,
    kSingle = 8,
    kDouble = 16,
    kBytes = 32,
    kOpaqueBytes = 64,
    kIntegers = kSigned | kUnsigned,
    kFractions = kSingle | kDouble,
    kNumbers = kIntegers | kFractions,
  };

  static Kind kind_of(const ColumnHeader& column, bool is_float32_true) {
    if (column.label) return kBytes;
    switch (column.type) {
      case Type::boolean: return kBoolean;
      case Type::int64: return kSigned;
      case Type::uint64: return kUnsigned;
      case Type::float32: return is_float32_true ? kSingle : kDouble;
      case Type::bytes: return kBytes;
      default: return kDouble;
    }
  }

  void add_depth(std::size_t depth) {
    least_depth = std::min(least_depth, depth);
    most_depth = std::max(most_depth, depth);
  }
  bool has_one_depth() const { return least_depth == most_depth && most_depth <= kDeepestList; }
  // Only then does the type depend on the values.
  bool mixes_integers_with_other_numbers() const {
    return has_one_depth() && (kinds & ~kNumbers) == 0 && (kinds & kIntegers) != 0 &&
           kinds != kSigned && kinds != kUnsigned;
  }
  bool operator==(const ValueForms&) const = default;

  unsigned kinds = 0;
  std::size_t least_depth = SIZE_MAX;
  std::size_t most_depth = 0;
};

struct NameFacts {
  // A column with no values says what type was meant, but does not make a mix.
  const ValueForms& forms() const { return with_values.kinds != 0 ? with_values : without_values; }

  bool has_one_depth() const {
    return forms().has_one_depth() && forms().most_depth >= depth_of_blanks;
  }

  CellType type() const {
    const unsigned kinds = forms().kinds;
    if (!has_one_depth()) return CellType::text;
    if ((kinds & ~ValueForms::kBytes) == ValueForms::kOpaqueBytes) return CellType::binary;
    if (kinds == ValueForms::kBoolean) return CellType::boolean;
    if ((kinds & ~ValueForms::kNumbers) != 0) return CellType::text;
    if (kinds == ValueForms::kSingle) return CellType::float32;
    if (kinds == ValueForms::kUnsigned) return CellType::uint64;
    if ((kinds & ValueForms::kFractions) != 0)
      return fits_float64 ? CellType::float64 : CellType::text;
    if (fits_int64) return CellType::int64;
    return fits_uint64 ? CellType::uint64 : CellType::text;
  }
  unsigned list_depth() const {
    return has_one_depth() ? static_cast<unsigned>(forms().most_depth) : 0;
  }

  ValueForms with_values;
  ValueForms without_values;
  std::size_t depth_of_blanks = 0;  // The least that lists must have to hold them.
  // Of its integers, if they had to be looked at.
  bool fits_float64 = true;
  bool fits_int64 = true;
  bool fits_uint64 = true;

  bool operator==(const NameFacts&) const = default;
};

}  // namespace treepack
