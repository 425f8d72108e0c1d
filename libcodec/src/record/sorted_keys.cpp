// Format: records.md, "Sorted columns".

#include "record/sorted_keys.h"

#include "record/integer_run.h"

namespace treepack::record {
namespace {

// Keys are handled as ranks, which are unsigned and in the same order whatever the type.
class KeyType {
 public:
  explicit KeyType(const RecordColumn& column)
      : flip_(column.type == Type::int64 ? std::uint64_t{1} << 63 : 0), width_(column.width) {}

  // Also its own inverse.
  std::uint64_t rank(std::uint64_t key) const { return key ^ flip_; }
  bool fits(std::uint64_t rank) const {
    return width_ == 0 || bit_length(spelling(rank)) <= width_;
  }

  void put(Packer& out, std::uint64_t rank) const {
    if (width_ == 0) return put_with_length(out, spelling(rank));
    out.put(spelling(rank), width_);
  }

  std::uint64_t get(Unpacker& in) const {
    const std::uint64_t spelled = width_ == 0 ? get_with_length(in) : in.get(width_);
    return rank(flip_ == 0 ? spelled : static_cast<std::uint64_t>(unzigzag(spelled)));
  }

 private:
  std::uint64_t spelling(std::uint64_t rank) const {
    return flip_ == 0 ? rank : zigzag(static_cast<std::int64_t>(rank ^ flip_));
  }

  std::uint64_t flip_;
  unsigned width_;
};

// The mean gap's length, so the high parts add up to less than twice the number of gaps.
unsigned gap_code(std::uint64_t span, std::size_t gaps) {
  return span == 0 ? 0 : std::max(1U, bit_length(span / gaps));
}

unsigned read_code(Unpacker& in, std::size_t gaps) {
  const auto code = static_cast<unsigned>(gaps == 0 ? 0 : in.get(kCodeBits));
  require(code <= 64, "gaps are wider than 64 bits");
  return code;
}

// Returns the nodes' preorder numbers, in in-order.
const std::uint32_t* list_in_order(const TreeArrays& tree, std::uint32_t* scratch) {
  std::uint32_t* next = scratch;
  std::uint32_t* waiting = scratch + tree.nodes;
  for (std::uint32_t node = 0; node < tree.nodes; ++node) {
    *waiting++ = node;
    if (tree.child_counts[node] > 0 && tree.slots[node + 1] == 0) continue;
    // No left subtree: list this node, and its waiting ancestors up to one with a right subtree.
    bool has_right = tree.child_counts[node] > 0;
    *next++ = *--waiting;
    while (!has_right && waiting > scratch + tree.nodes) {
      has_right = tree.child_counts[waiting[-1]] == 2;
      *next++ = *--waiting;
    }
  }
  return scratch;
}

}  // namespace

std::uint64_t sorted_bits_bound(const RecordColumn& column, std::uint64_t nodes) {
  return 2 * kCodeBits + 1 + nodes * (column.width == 0 ? 64 : column.width);
}

void put_sorted(Packer& out, const RecordColumn& column, const void* keys, const TreeArrays& tree,
                Workspace& room) {
  const KeyType type(column);
  const std::uint32_t* order = list_in_order(tree, room.scratch);
  const auto rank = [=](std::size_t i) {
    return type.rank(element_at<std::uint64_t>(keys, order[i]));
  };
  const std::size_t gaps = tree.nodes - 1;
  for (std::size_t i = 0; i < gaps; ++i) {
    if (rank(i) > rank(i + 1)) fail_column(column, "is sorted, but its keys fall in in-order");
  }
  if (!type.fits(rank(0)) || !type.fits(rank(gaps))) {
    fail_column(column, "has a value that does not fit its width");
  }
  type.put(out, rank(0));
  if (gaps == 0) return;
  const unsigned code = gap_code(rank(gaps) - rank(0), gaps);
  out.put(code, kCodeBits);
  if (code == 0) return;
  const auto gap = [=](std::size_t i) { return rank(i + 1) - rank(i); };
  out.put_each(gaps, code - 1, [=](std::size_t i) { return gap(i) & low_mask(code - 1); });
  for (std::size_t i = 0; i < gaps; ++i) out.put_unary(gap(i) >> (code - 1));
}

void get_sorted(Unpacker& in, const RecordColumn& column, void* keys, const TreeArrays& tree,
                Workspace& room) {
  const KeyType type(column);
  const std::uint32_t* order = list_in_order(tree, room.scratch);
  const std::size_t gaps = tree.nodes - 1;
  const std::uint64_t first = type.get(in);
  const unsigned code = read_code(in, gaps);
  const unsigned low_bits = code == 0 ? 0 : code - 1;
  Unpacker lows = in;
  in.skip(gaps * low_bits);
  std::uint64_t rank = first;
  set_element(keys, order[0], type.rank(rank));
  lows.get_each(gaps, low_bits, [&](std::size_t i, std::uint64_t low) {
    const Wide next = (Wide{code == 0 ? 0 : in.get_unary()} << low_bits) + low + rank;
    require(next <= UINT64_MAX, "a sorted key is out of range");
    rank = static_cast<std::uint64_t>(next);
    set_element(keys, order[i + 1], type.rank(rank));
  });
  require(type.fits(rank), "a sorted key does not fit its width");
  require(code == gap_code(rank - first, gaps), "gaps are not in their one valid form");
}

void skip_sorted(Unpacker& in, const RecordColumn& column, std::size_t nodes) {
  KeyType(column).get(in);
  const std::size_t gaps = nodes - 1;
  const unsigned code = read_code(in, gaps);
  if (code == 0) return;
  in.skip(gaps * (code - 1));
  for (std::size_t i = 0; i < gaps; ++i) in.get_unary();
}

}  // namespace treepack::record
