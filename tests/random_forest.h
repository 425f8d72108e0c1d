// Seeded forests with columns of every type and of many textures.
#pragma once

#include <bit>
#include <random>
#include <string>

#include "base/bits.h"
#include "forest/column.h"
#include "shape/topology.h"

namespace treepack {

inline void add_random_tree(Shapes& shapes, std::uint32_t nodes, std::mt19937_64& random) {
  struct Open {
    std::uint32_t node;
    unsigned next_slot;
  };
  std::vector<Open> path;
  for (std::uint32_t made = 0; made < nodes; ++made) {
    const auto has_room = [&](const Open& open) {
      return shapes.arity == kOrdered || open.next_slot < shapes.arity;
    };
    while (path.size() > 1 && has_room(path[path.size() - 2]) && random() % 2 == 0) path.pop_back();
    unsigned slot = 0;
    if (!path.empty()) {
      Open& parent = path.back();
      ++shapes.child_counts[parent.node];
      if (shapes.arity != kOrdered) {
        slot = parent.next_slot + random() % (shapes.arity - parent.next_slot);
        parent.next_slot = slot + 1;
      }
    }
    path.push_back({shapes.node_count(), 0});
    shapes.child_counts.push_back(0);
    if (shapes.arity != kOrdered) shapes.slots.push_back(static_cast<std::uint8_t>(slot));
  }
  shapes.end_tree();
}

inline void append_word(Column& column, std::uint32_t row, std::uint64_t word) {
  const auto whole = static_cast<std::int64_t>(word);
  const bool wild = bit_length(word) > 40;
  switch (column.type) {
    case Type::boolean: return column.append(row, word % 2 == 1);
    case Type::int64: return column.append(row, whole);
    case Type::uint64: return column.append(row, word);
    case Type::float32:
      return column.append(row, wild ? std::bit_cast<float>(static_cast<std::uint32_t>(word))
                                     : static_cast<float>(whole) / 10);
    case Type::float64:
      return column.append(row,
                           wild ? std::bit_cast<double>(word) : static_cast<double>(whole) / 10);
    case Type::decimal:
      return column.append(row, Decimal{whole, wild ? static_cast<int>(whole % 9999) : -2});
    case Type::bytes:
      return column.append(row, wild ? std::string(reinterpret_cast<char*>(&word), word % 9)
                                     : "name " + std::to_string(word));
  }
}

inline Column random_column(const ForestData& forest, std::mt19937_64& random) {
  Column column;
  column.name = "c" + std::to_string(forest.columns.size());
  column.type = static_cast<Type>(random() % 7);
  column.scope = random() % 5 == 0 ? Scope::tree : Scope::node;
  column.list = random() % 6 == 0;
  const Topology topology(forest.shapes);
  const auto presence = random() % 5;
  const auto texture = random() % 7;
  std::uint64_t running = 0;
  for (std::uint32_t row = 0; row < forest.row_count(column.scope); ++row) {
    const std::uint64_t size = column.scope == Scope::node ? topology.sizes[row] : row;
    const bool present[] = {true, true, size == 1, random() % 2 == 0, random() % 20 == 0};
    if (!present[presence]) continue;
    for (auto left = column.list ? random() % 4 : 1; left > 0; --left) {
      running += random() % 50;
      const std::uint64_t words[] = {
          7, random(), random() % 5, size, running, size * 3 + random() % 2, 0 - random() % 1000};
      append_word(column, row, words[texture]);
    }
  }
  return column;
}

inline ForestData random_forest(std::uint64_t seed, std::uint32_t most_nodes = 60) {
  std::mt19937_64 random(seed);
  ForestData forest;
  const unsigned arities[] = {kOrdered, kOrdered, kBinary, 3};
  forest.shapes.arity = arities[random() % 4];
  for (auto trees = 1 + random() % 20; trees > 0; --trees) {
    add_random_tree(forest.shapes, static_cast<std::uint32_t>(random() % most_nodes), random);
  }
  for (auto columns = random() % 7; columns > 0; --columns) {
    forest.columns.push_back(random_column(forest, random));
  }
  return forest;
}

}  // namespace treepack
