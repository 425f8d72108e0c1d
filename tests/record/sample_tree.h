// Seeded schemas and trees in plain arrays, and a host's linked nodes.
#pragma once

#include <algorithm>
#include <deque>
#include <random>

#include "base/bits.h"
#include "random_forest.h"
#include "record/schema.h"
#include "treepack/adapter.h"

namespace treepack {

inline Schema random_schema(std::mt19937_64& random) {
  const unsigned arities[] = {kOrdered, kBinary, kBinary, 3, 200};
  Schema schema{.arity = arities[random() % 5]};
  for (auto left = random() % 5; left > 0; --left) {
    RecordColumn column{"c" + std::to_string(left), static_cast<Type>(random() % 7),
                        random() % 5 == 0 ? Scope::tree : Scope::node, random() % 3 == 0};
    if (column.type == Type::int64 || column.type == Type::uint64) {
      column.width = random() % 2 == 0 ? 0 : 1 + random() % 64;
      column.sorted = schema.arity == kBinary && column.scope == Scope::node && !column.nullable &&
                      random() % 2 == 0;
    }
    schema.columns.push_back(column);
  }
  return schema;
}

class SampleTree {
 public:
  // Integers have at most `bits` bits, or their column's width.
  SampleTree(const Schema& schema, std::uint32_t nodes, std::mt19937_64& random, unsigned bits = 64)
      : random_(random) {
    shapes.arity = schema.arity;
    add_random_tree(shapes, nodes, random);
    for (const RecordColumn& column : schema.columns) add_column(column, bits);
  }
  SampleTree(const SampleTree&) = delete;

  TreeArrays arrays() const {
    return {shapes.node_count(), shapes.child_counts.data(), shapes.slots.data(), columns};
  }

  Shapes shapes;
  std::vector<ColumnArray> columns;
  std::size_t value_bytes = 0;

 private:
  // Spread out, close together, at the ends of their range, or all equal.
  std::vector<std::uint64_t> integers(std::size_t count, unsigned bits, bool is_signed) {
    const std::uint64_t base = random_();
    const std::uint64_t noise = random_() % 2 == 0 ? ~0ULL : low_mask(random_() % 65);
    const bool extreme = random_() % 8 == 0;
    std::vector<std::uint64_t> words(count);
    for (std::uint64_t& word : words) {
      word = (extreme ? 0 - random_() % 2 : base ^ (random_() & noise)) & low_mask(bits);
    }
    std::sort(words.begin(), words.end());
    if (!is_signed) return words;
    for (std::uint64_t& word : words) word -= std::uint64_t{1} << (bits - 1);
    return words;
  }

  // A node's place in in-order is the number of nodes to its left.
  std::vector<std::uint64_t> in_search_order(const std::vector<std::uint64_t>& sorted) const {
    const Topology links(shapes);
    std::vector<std::size_t> before(sorted.size());
    std::vector<std::size_t> place(sorted.size());
    std::vector<std::uint64_t> keys(sorted.size());
    for (std::uint32_t node = 0; node < sorted.size(); ++node) {
      const std::uint32_t parent = links.parents[node];
      if (node > 0) before[node] = shapes.slots[node] == 0 ? before[parent] : place[parent] + 1;
      const bool has_left = links.sizes[node] > 1 && shapes.slots[node + 1] == 0;
      place[node] = before[node] + (has_left ? links.sizes[node + 1] : 0);
      keys[node] = sorted[place[node]];
    }
    return keys;
  }

  void put(Type type, void* values, std::size_t row, std::uint64_t word) {
    if (type == Type::boolean) return record::set_element(values, row, word % 2 == 1);
    if (type == Type::float32) return record::set_element(values, row, std::uint32_t(word));
    if (type == Type::decimal) {
      const auto digits = static_cast<std::int64_t>(word);
      return record::set_element(values, row, Decimal{digits, static_cast<int>(digits % 10000)});
    }
    if (type != Type::bytes) return record::set_element(values, row, word);
    const std::string& text = strings_.emplace_back(word % 11, static_cast<char>(word >> 8));
    value_bytes += text.size();
    record::set_element(values, row, Bytes{text.data(), text.size()});
  }

  void add_column(const RecordColumn& column, unsigned bits) {
    const std::size_t rows = record::row_count(column, shapes.node_count());
    std::vector<std::uint64_t> words =
        integers(rows, column.width != 0 ? column.width : bits, column.type == Type::int64);
    if (column.sorted) {
      words = in_search_order(words);
    } else {
      std::shuffle(words.begin(), words.end(), random_);
    }
    void* values = values_.emplace_back(2 * rows).data();
    std::vector<std::uint8_t>& present = present_.emplace_back(rows);
    const auto chance = column.nullable ? random_() % 4 : 3;
    for (std::size_t row = 0; row < rows; ++row) {
      present[row] = random_() % 3 < chance;
      put(column.type, values, row, words[row]);
    }
    columns.push_back({values, column.nullable ? present.data() : nullptr});
  }

  std::mt19937_64& random_;
  std::deque<std::vector<std::uint64_t>> values_;
  std::deque<std::vector<std::uint8_t>> present_;
  std::deque<std::string> strings_;
};

// Some samples come several times, so that values are listed and contexts have codes.
inline Schema with_random_dictionaries(const Schema& schema, std::mt19937_64& random,
                                       unsigned bits) {
  std::vector<Forest> samples;
  for (const std::size_t copies : {1, 1, 2, 5}) {
    const SampleTree tree(schema, 12, random, bits);
    samples.insert(samples.end(), copies, unwrap(make_forest(schema, tree.arrays())));
  }
  return unwrap(train_dictionaries(schema, samples));
}

struct LinkedNode {
  std::int64_t key = 0;
  std::optional<std::string_view> name;
  bool flag = false;
  std::vector<LinkedNode*> children;
};

template <unsigned kHostArity>
struct LinkedAccess {
  using Node = LinkedNode*;
  using Values = std::tuple<std::int64_t, std::optional<std::string_view>, bool>;
  static constexpr unsigned kArity = kHostArity;

  static Schema schema() {
    return {
        kArity,
        {{"key", Type::int64}, {"name", Type::bytes, Scope::node, true}, {"flag", Type::boolean}}};
  }

  static Node child(Node node, std::size_t position) {
    return position < node->children.size() ? node->children[position] : nullptr;
  }
  static Values values(Node node) { return {node->key, node->name, node->flag}; }

  Node make(const Values& values) {
    if (pool.size() == most_nodes) return nullptr;
    return &pool.emplace_back(LinkedNode{get<0>(values), get<1>(values), get<2>(values)});
  }
  static void attach(Node parent, std::size_t position, Node child) {
    parent->children.resize(position + 1);
    parent->children[position] = child;
  }

  std::deque<LinkedNode> pool;
  std::size_t most_nodes = SIZE_MAX;
};

inline std::string record_of(RecordCodec& codec, const TreeArrays& tree,
                             std::size_t value_bytes = 0) {
  std::string record(codec.size_bound(tree.nodes, value_bytes), '\0');
  record.resize(unwrap(codec.encode(tree, record)));
  return record;
}

}  // namespace treepack
