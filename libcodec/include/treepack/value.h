// The values that trees hold, and the columns they are held in.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace treepack {

enum class Type : std::uint8_t { boolean, int64, uint64, float32, float64, decimal, bytes };

// Whether a column has its values at nodes or at whole trees.
enum class Scope : std::uint8_t { node, tree };

// digits * 10^exponent, as written: 1.50 is {150, -2}, and differs from {15, -1}.
struct Decimal {
  static constexpr std::int32_t kMaxExponent = 9999;  // Either way.

  std::int64_t digits = 0;
  std::int32_t exponent = 0;

  bool operator==(const Decimal&) const = default;
};

// Absent, or one of the types, in their order. Floats keep their bits. Bytes are borrowed.
using Value = std::variant<std::monostate, bool, std::int64_t, std::uint64_t, float, double,
                           Decimal, std::string_view>;

// Columns read from text may share a name: there is one for each type that its values take, and one
// for each element of a short list.
struct ColumnSpec {
  std::string name{};
  Type type = Type::bytes;
  Scope scope = Scope::node;
  // The place in nested lists: {1, 0} is name[1][0]. Empty for a plain value.
  std::vector<std::uint32_t> path{};
  // A row's values, however many, form one list (at `path`). Otherwise a row has at most one.
  bool list = false;

  bool operator==(const ColumnSpec&) const = default;
};

}  // namespace treepack
