// Format: tree-models.md, "The shape model".

#include "model/shape_model.h"

#include <algorithm>
#include <optional>

#include "base/range_coder.h"
#include "model/number_model.h"
#include "shape/topology.h"

namespace treepack {
namespace {

constexpr unsigned kShapeInputs = 4;
constexpr std::uint32_t kUnaryCounts = 6;

enum ShapeQuestion : unsigned { kIsEmpty, kFirstChild, kMoreChildren, kManyChildren };

// A node whose children are being coded.
struct Open {
  std::uint32_t children = 0;
  std::uint32_t done = 0;
  std::uint32_t sibling_size = 0;  // Of the latest child's subtree.
  std::uint32_t first_node = 0;
  std::uint8_t sibling_children = 0;
  std::uint64_t lineage = 0;  // A byte for this node and for each ancestor, the nearest lowest.
};

// `Forest` is const for an encoder. A decoder appends to it.
template <class Coder, class Forest>
class ShapeModel {
 public:
  ShapeModel(Coder& coder, Forest& shapes, std::uint32_t nodes, Budget& budget)
      : coder_(coder),
        shapes_(shapes),
        nodes_(nodes),
        mixer_(kShapeInputs,
               static_cast<unsigned>(
                   coder.raw(Mixer::table_bits_for(nodes * 2ULL, 18), Mixer::kTableBitsWidth)),
               budget) {
    if constexpr (Coder::kEncodes) {
      if (shapes.arity != kOrdered) topology_.emplace(shapes);
    } else if (shapes.arity > kBinary) {
      // Wide nodes can promise all the block's nodes at once, and growing would cost half again.
      slots_.reserve(std::size_t{nodes} + shapes.arity);
    }
  }

  void code_tree(std::uint32_t tree) {
    for (unsigned input = 0; input < kShapeInputs; ++input) mixer_.set_context(input, 0);
    const bool empty = Coder::kEncodes && shapes_.tree_starts[tree + 1] == node_;
    if (!mixer_.code(coder_, empty, first_question(kIsEmpty))) {
      // The tree itself stands as the parent of its root.
      path_.assign(1, {1});
      promised_ += 1;
      while (!path_.empty()) step();
    }
    if constexpr (!Coder::kEncodes) shapes_.end_tree();
  }

 private:
  void step() {
    if (path_.back().done == path_.back().children) {
      const std::uint32_t size = node_ - path_.back().first_node;
      path_.pop_back();
      if (!path_.empty()) path_.back().sibling_size = size;
      return;
    }
    require(promised_ <= nodes_, "the shapes have more nodes than the block");
    Open& parent = path_.back();
    const std::uint32_t place =
        std::min(parent.done, 3U) * 4 + std::min(parent.children - parent.done - 1, 3U);
    set_contexts(parent, place);
    if constexpr (!Coder::kEncodes) {
      // From here on, every node would have children.
      require(!coder_.is_spent(), "the shapes end before their nodes do");
      if (shapes_.arity != kOrdered) shapes_.slots.push_back(take_slot());
    }
    const std::uint32_t children =
        shapes_.arity == kOrdered ? code_count_of_children() : code_slots();
    if constexpr (!Coder::kEncodes) shapes_.child_counts.push_back(children);
    promised_ += children;
    const std::uint32_t capped = std::min(children, 15U);
    recent_ = recent_ << 4 | capped;
    ++parent.done;
    parent.sibling_children = static_cast<std::uint8_t>(capped);
    const std::uint64_t lineage = parent.lineage << 8 | place << 4 | capped;
    if (path_.size() == path_.capacity())
      mixer_.budget().take_memory(path_.size(), 2 * sizeof(Open));
    path_.push_back({.children = children, .first_node = node_++, .lineage = lineage});
  }

  void set_contexts(const Open& parent, std::uint32_t place) {
    const std::uint64_t around = (parent.lineage & 15) << 8 | place << 4 | parent.sibling_children;
    mixer_.set_context(0, around << 8 | bit_length(parent.sibling_size));
    mixer_.set_context(1, std::min<std::size_t>(path_.size(), 64));
    mixer_.set_context(2, (parent.lineage & 0xFFFFFF) << 12 | around);
    mixer_.set_context(3, recent_ << 16 | place);
  }

  std::uint32_t code_count_of_children() {
    const std::uint32_t actual = Coder::kEncodes ? shapes_.child_counts[node_] : 0;
    std::uint32_t count = 0;
    while (count < kUnaryCounts &&
           mixer_.code(coder_, actual > count, {count, count == 0 ? kFirstChild : kMoreChildren}))
      ++count;
    if (count < kUnaryCounts) return count;
    const std::uint32_t more =
        code_count(coder_, mixer_, {kUnaryCounts, kManyChildren}, actual - count);
    require(more <= nodes_, "the shapes have more nodes than the block");
    return count + more;
  }

  // A decoder stacks the children's slots, the first on top.
  std::uint32_t code_slots() {
    std::uint32_t child = Coder::kEncodes ? topology_->first_child(node_) : kNoNode;
    std::uint32_t count = 0;
    for (unsigned slot = 0; slot < shapes_.arity; ++slot) {
      const bool taken = child != kNoNode && shapes_.slots[child] == slot;
      const Question question{slot * 2 + (count > 0 ? 1 : 0),
                              slot == 0 ? kFirstChild : kMoreChildren};
      if (!mixer_.code(coder_, taken, question)) continue;
      ++count;
      if constexpr (Coder::kEncodes) {
        child = topology_->next_sibling(child);
      } else {
        slots_.push_back(static_cast<std::uint8_t>(slot));
      }
    }
    if constexpr (!Coder::kEncodes) std::reverse(slots_.end() - count, slots_.end());
    return count;
  }

  std::uint8_t take_slot() {
    if (path_.size() == 1) return 0;
    const std::uint8_t slot = slots_.back();
    slots_.pop_back();
    return slot;
  }

  Coder& coder_;
  Forest& shapes_;
  std::uint32_t nodes_;
  Mixer mixer_;
  std::optional<Topology> topology_;
  std::vector<Open> path_;
  std::vector<std::uint8_t> slots_;
  std::uint32_t node_ = 0;
  std::uint64_t promised_ = 0;  // Nodes coded, and those that they are known to have as children.
  std::uint64_t recent_ = 0;    // Four bits for each of the latest nodes.
};

}  // namespace

std::string encode_shape_model(const Shapes& shapes) {
  std::string bytes;
  RangeEncoder coder(bytes);
  Budget unlimited;
  ShapeModel model(coder, shapes, shapes.node_count(), unlimited);
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) model.code_tree(tree);
  coder.finish();
  return bytes;
}

Shapes decode_shape_model(std::string_view bytes, unsigned arity, std::uint32_t trees,
                          std::uint32_t nodes, Budget& budget) {
  budget.take_memory(nodes, 12);
  budget.take_memory(trees, 8);
  Shapes shapes{arity};
  RangeDecoder coder(bytes);
  ShapeModel model(coder, shapes, nodes, budget);
  for (std::uint32_t tree = 0; tree < trees; ++tree) model.code_tree(tree);
  require(shapes.node_count() == nodes, "the shapes have fewer nodes than the block");
  coder.finish();
  return shapes;
}

}  // namespace treepack
