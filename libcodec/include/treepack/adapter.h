// Records straight from and into the host's own nodes, without recursion. The host describes them:
//
//   struct Access {
//     using Node = MyNode*;  // Any cheap handle. Node{} is no node, and tests false.
//     // For each column: bool, std::int64_t, std::uint64_t, float, double, Decimal or
//     // std::string_view, in a std::optional if it may be absent.
//     using Values = std::tuple<std::int64_t, float>;
//     static constexpr unsigned kArity = kBinary;
//
//     // To encode. An ordered node's children end at the first position that has none.
//     Node child(Node node, std::size_t position);
//     Node next_sibling(Node node);  // Optional, for ordered nodes that are linked this way.
//     Values values(Node node);      // Its bytes must last until `encode` returns.
//
//     // To decode. Nodes are made in preorder, and each is attached before the next is made.
//     Node make(const Values& values);  // No node means that memory ran out.
//     void attach(Node parent, std::size_t position, Node child);
//   };
//
// An adapter belongs to one thread at a time, and allocates no more often than a RecordCodec. It
// throws nothing of its own, and builds with exceptions off.
#pragma once

#include <algorithm>
#include <utility>

#include "treepack/detail/host_columns.h"
#include "treepack/record.h"

namespace treepack {

template <class Access>
class NodeAdapter {
 public:
  using HostNode = typename Access::Node;

  // The schema must have the accessors' arity, and a column of node scope for each of the values.
  static Result<NodeAdapter> create(const Schema& schema, Access access = {},
                                    const Limits& limits = {}) {
    return around(RecordCodec::create(schema, limits), std::move(access));
  }
  // As RecordCodec::for_reading. It is `wanted` that must suit the accessors.
  static Result<NodeAdapter> for_reading(const Schema& written, const Schema& wanted,
                                         Access access = {}, const Limits& limits = {}) {
    return around(RecordCodec::for_reading(written, wanted, limits), std::move(access));
  }

  RecordCodec& codec() { return codec_; }
  Access& access() { return access_; }

  // As RecordCodec::encode. Links that form a cycle end in `over_limit`.
  Result<std::size_t> encode(HostNode root, std::span<char> buffer) {
    Walk walk{0, root ? 1U : 0U};
    stack_[0] = {root, 0, 0};
    while (!(kArity == kBinary ? gather_binary(walk) : gather(walk))) {
      if (room_ >= most_nodes()) return Error{ErrorKind::over_limit, "too many nodes"};
      if (!resize(std::min(2 * room_, most_nodes()), walk.nodes, walk.waiting)) {
        return out_of_memory();
      }
    }
    const typename Columns::Arrays arrays = columns_.arrays();
    return codec_.encode({walk.nodes, child_counts_.data(), slots_.data(), arrays}, buffer);
  }

  // The whole record is checked before a node is made. If `make` fails or throws, `root` leads to
  // every node made so far. Bytes in the values point into `record`; those of a column with a
  // dictionary last only until the next call.
  Status decode(std::string_view record, HostNode& root) {
    root = HostNode{};
    Result<TreeArrays> tree = codec_.decode(record);
    if (!tree) return detail::take_error(tree);
    if (tree->nodes > room_ && !resize(tree->nodes, 0, 0)) return out_of_memory();
    if (tree->nodes > 0 && !rebuild(*tree, root)) return out_of_memory();
    return {};
  }

 private:
  static constexpr unsigned kArity = Access::kArity;
  using Columns = detail::HostColumns<typename Access::Values>;

  // A node still to be visited, or a parent with children to come.
  struct Entry {
    HostNode node;
    std::uint32_t position;
    std::uint32_t children;
  };
  struct Walk {
    std::size_t nodes;
    std::size_t waiting;
  };

  NodeAdapter(RecordCodec codec, Access access)
      : codec_(std::move(codec)), access_(std::move(access)) {}

  static Result<NodeAdapter> around(Result<RecordCodec> codec, Access access) {
    if (!codec) return detail::take_error(codec);
    const Schema& schema = codec->schema();
    if (schema.arity != kArity) return Error{ErrorKind::misuse, "arities differ"};
    if (!Columns::suit(schema, Columns::kEach)) return Error{ErrorKind::misuse, "columns differ"};
    NodeAdapter adapter(*std::move(codec), std::move(access));
    if (!adapter.resize(kMaxIndexedNodes, 0, 0)) return out_of_memory();
    return adapter;
  }

  // This header's messages are short enough to need no allocation.
  static Error out_of_memory() { return {ErrorKind::no_memory, "out of memory"}; }

  std::size_t most_nodes() const {
    constexpr std::size_t kBytesPerNode = sizeof(Entry) + sizeof(typename Access::Values) + 5;
    const Limits& limits = codec_.limits();
    return std::min({limits.nodes, limits.memory / kBytesPerNode, std::uint64_t{INT32_MAX}});
  }

  bool resize(std::size_t room, std::size_t nodes, std::size_t waiting) {
    if (!child_counts_.resize(room, nodes) || !slots_.resize(room, nodes) ||
        !columns_.resize(room, nodes) || !stack_.resize(room + kArity + 1, waiting)) {
      return false;
    }
    room_ = room;
    return true;
  }

  // Returns false, ready to go on, if it runs out of room.
  bool gather(Walk& walk) {
    Entry* const stack = stack_.data();
    std::uint32_t* const child_counts = child_counts_.data();
    std::uint8_t* const slots = slots_.data();
    const std::size_t room = room_;
    auto [nodes, waiting] = walk;
    while (waiting > 0 && nodes + waiting <= room) {
      Entry* const top = stack + waiting - 1;
      const HostNode node = top->node;
      slots[nodes] = static_cast<std::uint8_t>(top->position);
      const std::size_t children = push_children(node, top, room - nodes - waiting);
      if (kArity == kOrdered && children > room - nodes - waiting) {
        top->node = node;
        break;
      }
      child_counts[nodes] = static_cast<std::uint32_t>(children);
      columns_.put(nodes++, access_.values(node), Columns::kEach);
      waiting += children - 1;
    }
    walk = {nodes, waiting};
    return waiting == 0;
  }

  // The same, with the next node held in a register. All those below it are right children.
  bool gather_binary(Walk& walk) {
    auto [nodes, waiting] = walk;
    if (waiting == 0) return true;
    Entry* const stack = stack_.data();
    std::uint32_t* const child_counts = child_counts_.data();
    std::uint8_t* const slots = slots_.data();
    const std::size_t room = room_;
    HostNode node = stack[waiting - 1].node;
    std::uint32_t slot = stack[waiting - 1].position;
    while (nodes + waiting <= room) {
      const HostNode left = access_.child(node, 0);
      const HostNode right = access_.child(node, 1);
      const HostNode below = stack[waiting - 1 - (waiting > 1)].node;
      const auto has_left = static_cast<bool>(left);
      const std::uint32_t children = has_left + static_cast<bool>(right);
      child_counts[nodes] = children;
      slots[nodes] = static_cast<std::uint8_t>(slot);
      columns_.put(nodes++, access_.values(node), Columns::kEach);
      stack[waiting - 1].node = right;
      waiting += std::size_t{children} - 1;
      if (waiting == 0) break;
      const HostNode after_left = detail::choose(static_cast<bool>(right), right, below);
      // Never of no node: some processors walk the page tables for each prefetch of address 0.
      detail::prefetch(after_left);
      node = detail::choose(has_left, left, after_left);
      slot = !has_left;
    }
    if (waiting > 0) stack[waiting - 1] = {node, slot, 0};
    walk = {nodes, waiting};
    return waiting == 0;
  }

  // The last child goes first. An ordered node stops at one child more than `room`.
  std::size_t push_children(HostNode node, Entry* to, [[maybe_unused]] std::size_t room) {
    std::size_t count = 0;
    if constexpr (kArity == kOrdered) {
      for (HostNode child = access_.child(node, 0); child && count <= room;) {
        to[count++] = {child, 0, 0};
        if constexpr (requires { access_.next_sibling(child); }) {
          child = access_.next_sibling(child);
        } else {
          child = access_.child(node, count);
        }
      }
      std::reverse(to, to + count);
    } else {
      for (std::uint32_t position = kArity; position-- > 0;) {
        const HostNode child = access_.child(node, position);
        to[count] = {child, position, 0};
        count += static_cast<bool>(child);
      }
    }
    return count;
  }

  bool rebuild(const TreeArrays tree, HostNode& root) {
    root = access_.make(Columns::get(tree.columns.data(), 0, Columns::kEach));
    if (!root) return false;
    return kArity == kBinary ? attach_binary(tree, root) : attach_any(tree, root);
  }

  // The stack holds the nodes that still await a right child. Each parent is found a step early.
  bool attach_binary(const TreeArrays tree, HostNode root) {
    Entry* const stack = stack_.data();
    stack[0].node = stack[1].node = root;
    std::size_t top = tree.child_counts[0] / 2;
    HostNode parent = root;
    for (std::size_t row = 1; row < tree.nodes; ++row) {
      const HostNode awaiting = stack[top].node;
      const std::size_t children = tree.child_counts[row];
      const std::size_t slot = tree.slots[row];
      const HostNode node = access_.make(Columns::get(tree.columns.data(), row, Columns::kEach));
      if (!node) return false;
      access_.attach(parent, slot, node);
      stack[top + 1].node = node;
      top += children - 1;
      parent = detail::choose(children == 0, awaiting, node);
    }
    return true;
  }

  bool attach_any(const TreeArrays tree, HostNode root) {
    Entry* end = stack_.data();
    *end++ = {root, 0, tree.child_counts[0]};
    for (std::size_t row = 1; row < tree.nodes; ++row) {
      const HostNode node = access_.make(Columns::get(tree.columns.data(), row, Columns::kEach));
      if (!node) return false;
      Entry& parent = end[-1];
      access_.attach(parent.node, kArity == kOrdered ? parent.position : tree.slots[row], node);
      end -= ++parent.position == parent.children;
      *end = {node, 0, tree.child_counts[row]};
      end += tree.child_counts[row] != 0;
    }
    return true;
  }

  RecordCodec codec_;
  Access access_;
  std::size_t room_ = 0;
  detail::Buffer<std::uint32_t> child_counts_;
  detail::Buffer<std::uint8_t> slots_;
  detail::Buffer<Entry> stack_;
  Columns columns_;
};

}  // namespace treepack
