// Format: dictionaries.md, "A column".

#include "record/dictionary/presence.h"

namespace treepack::record {
namespace {

// A kind's code has a bit for each thing that is true of some row of it, so 0 means no rows.
constexpr unsigned kSomeLack = 1;
constexpr unsigned kSomeHave = 2;
constexpr unsigned kMixed = kSomeLack | kSomeHave;
constexpr unsigned kKindBits = 2;

// Where the code of a row's kind is among the two.
unsigned place_of_kind(std::uint32_t children) { return children == 0 ? kKindBits : 0; }

unsigned mark_of_row(bool has_value, std::uint32_t children) {
  return (kSomeLack + has_value) << place_of_kind(children);
}

unsigned code_of_row(unsigned codes, std::uint32_t children) {
  return codes >> place_of_kind(children) & kMixed;
}

bool is_any_mixed(unsigned codes) {
  return (codes & kMixed) == kMixed || codes >> kKindBits == kMixed;
}

}  // namespace

void put_presence_by_kind(Packer& out, const std::uint8_t* present,
                          const std::uint32_t* child_counts, std::size_t rows) {
  const auto has_value = [=](std::size_t row) { return present == nullptr || present[row] != 0; };
  out.put(has_value(0), 1);
  if (rows == 1) return;
  unsigned codes = 0;
  for (std::size_t row = 1; row < rows; ++row)
    codes |= mark_of_row(has_value(row), child_counts[row]);
  out.put(codes, 2 * kKindBits);
  if (!is_any_mixed(codes)) return;
  for (std::size_t row = 1; row < rows; ++row) {
    const bool listed = code_of_row(codes, child_counts[row]) == kMixed;
    out.put(listed && has_value(row), listed);
  }
}

bool get_presence_by_kind(Unpacker& in, std::uint8_t* present, const std::uint32_t* child_counts,
                          std::size_t rows) {
  present[0] = static_cast<std::uint8_t>(in.get(1));
  if (rows == 1) return present[0] != 0;
  const auto codes = static_cast<unsigned>(in.get(2 * kKindBits));
  unsigned found = 0;
  if (is_any_mixed(codes)) {
    for (std::size_t row = 1; row < rows; ++row) {
      const unsigned code = code_of_row(codes, child_counts[row]);
      present[row] = code == kSomeHave || in.get(code == kMixed) != 0;
      found |= mark_of_row(present[row] != 0, child_counts[row]);
    }
  } else {
    const std::uint8_t at_parents = (codes & kMixed) == kSomeHave;
    const std::uint8_t at_leaves = codes >> kKindBits == kSomeHave;
    std::uint32_t leaves = 0;
    for (std::size_t row = 1; row < rows; ++row) {
      leaves += child_counts[row] == 0;
      present[row] = child_counts[row] == 0 ? at_leaves : at_parents;
    }
    found =
        mark_of_row(at_leaves != 0, 0) | (leaves + 1 < rows ? mark_of_row(at_parents != 0, 1) : 0);
  }
  require(found == codes, "a column's presence codes are not those of its rows");
  return present[0] != 0 && (codes & (kSomeLack | kSomeLack << kKindBits)) == 0;
}

}  // namespace treepack::record
