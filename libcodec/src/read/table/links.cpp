#include "read/table/links.h"

#include <array>

#include "base/checksum.h"
#include "read/table/names.h"
#include "read/table/prefetch.h"

namespace treepack {
namespace {

// Finds cells of the id column by their text.
class IdIndex {
 public:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t begin = 0;
    std::uint32_t size = 0;  // 0 in a free slot.
    std::uint32_t row : 31 = 0;
    std::uint32_t is_repeated : 1 = 0;
  };

  IdIndex(const Scanner& in, const std::vector<Token>& ids, std::span<const std::uint32_t> groups)
      : in_(in), groups_(groups), slots_(ids.size() * 3 / 2 + 1) {
    for_each_hashed(ids, [&](const Token& id, std::uint32_t hash) {
      Slot& slot = find(in_.text(id), hash);
      if (slot.size > 0) {
        slot.is_repeated = 1;
      } else if (id.size > 0) {
        slot = {hash, id.begin, id.size, id.row & kMaxNodes, 0};
      }
    });
  }

  template <class Visit>
  void for_each_hashed(const std::vector<Token>& cells, Visit visit) {
    std::array<std::uint32_t, kAhead> hashes{};
    for (std::size_t at = 0; at < cells.size() + kAhead; ++at) {
      if (at >= kAhead) visit(cells[at - kAhead], hashes[at % kAhead]);
      if (at < cells.size()) {
        hashes[at % kAhead] = hash_of(in_.text(cells[at]), cells[at].row);
        __builtin_prefetch(&slots_[home(hashes[at % kAhead])]);
      }
      if (at >= kAhead / 2) {
        __builtin_prefetch(in_.text(0, 0).data() +
                           slots_[home(hashes[(at - kAhead / 2) % kAhead])].begin);
      }
    }
  }

  // Equal texts have equal hashes only in one group.
  std::uint32_t hash_of(std::string_view text, std::uint32_t row) const {
    return checksum(text) + (groups_.empty() ? 0 : groups_[row] * 0x9E3779B1U);
  }

  Slot& find(std::string_view text, std::uint32_t hash) {
    for (std::size_t at = home(hash);; at = at + 1 == slots_.size() ? 0 : at + 1) {
      Slot& slot = slots_[at];
      if (slot.size == 0) return slot;
      if (slot.hash == hash && in_.text(slot.begin, std::size_t{slot.begin} + slot.size) == text) {
        return slot;
      }
    }
  }

 private:
  std::size_t home(std::uint32_t hash) const { return std::uint64_t{hash} * slots_.size() >> 32; }

  const Scanner& in_;
  std::span<const std::uint32_t> groups_;
  std::vector<Slot> slots_;
};

[[noreturn]] void fail_repeated(Scanner& in, const std::vector<Token>& ids,
                                const IdIndex::Slot& first, const Token& child) {
  const std::string_view id = in.text(first.begin, std::size_t{first.begin} + first.size);
  const auto second = std::find_if(ids.begin(), ids.end(), [&](const Token& cell) {
    return cell.begin != first.begin && in.text(cell) == id;
  });
  const std::uint64_t first_line = in.line_of(first.begin);
  throw SyntaxFault(second->begin, "this row repeats the id " + quoted_excerpt(id) + " of line " +
                                       std::to_string(first_line) + ", and the row on line " +
                                       std::to_string(in.line_of(child.begin)) +
                                       " could be the child of either");
}

void find_parents(Scanner& in, const TableCells& table, KeyColumns columns,
                  std::span<const std::uint32_t> groups, RowLinks& links) {
  IdIndex index(in, table.columns[columns.id], groups);
  links.parents.assign(table.row_count(), kNoNode);
  links.link_sizes.resize(table.row_count());
  index.for_each_hashed(table.columns[columns.parent], [&](const Token& cell, std::uint32_t hash) {
    const std::string_view text = in.text(cell);
    const IdIndex::Slot* slot = &index.find(text, hash);
    if (slot->size == 0) {
      const std::string_view whole = without_point_zero(text);
      slot = &index.find(whole, index.hash_of(whole, cell.row));
    }
    if (slot->size == 0) {
      if (!marks_no_parent(text) && links.orphans++ == 0) links.first_orphan = cell;
    } else if (slot->is_repeated != 0) {
      fail_repeated(in, table.columns[columns.id], *slot, cell);
    } else if (slot->row != cell.row) {
      links.parents[cell.row] = slot->row;
      links.link_sizes[cell.row] = slot->size;
    }
  });
}

[[noreturn]] void fail_cycle(Scanner& in, const TableCells& table, const RowLinks& links,
                             std::uint32_t start) {
  std::uint32_t first = start;
  std::size_t length = 1;
  for (std::uint32_t row = links.parents[start]; row != start; row = links.parents[row], ++length) {
    first = std::min(first, row);
  }
  throw SyntaxFault(table.row_begins[first],
                    "this row is its own ancestor: it and its parent, on line " +
                        std::to_string(in.line_of(table.row_begins[links.parents[first]])) +
                        ", are in a cycle of " + counted(length, "row"));
}

// A row's share of the work of numbering, kept together so that it takes one cache line.
struct Tally {
  std::uint32_t parent = kNoNode;
  std::uint32_t size = 1;
  // First the children whose subtrees are not yet counted, then the nodes in those that are placed.
  std::uint32_t count = 0;
  // First how far the row lies after its parent in preorder, then its node.
  std::uint32_t place = 0;
};

// Asks for the tallies of a row that comes later in `order`, and of its parent.
[[gnu::always_inline]] inline void prefetch_family(const std::vector<Tally>& tallies,
                                                   const std::vector<std::uint32_t>& order,
                                                   std::size_t at) {
  prefetch_ahead(tallies, order, at + kAhead);
  if (at + kAhead >= order.size()) return;
  const std::uint32_t parent = tallies[order[at + kAhead]].parent;
  if (parent != kNoNode) __builtin_prefetch(&tallies[parent]);
}

// Counts each subtree, and returns the rows with children before their parents. Rows in a cycle
// are left out. Unlike a walk down each tree, this knows its next steps, and can prefetch them.
std::vector<std::uint32_t> count_subtrees(std::vector<Tally>& tallies) {
  std::vector<std::uint32_t> order;
  order.reserve(tallies.size());
  for (std::uint32_t row = 0; row < tallies.size(); ++row) {
    if (tallies[row].count == 0) order.push_back(row);
  }
  for (std::size_t at = 0; at < order.size(); ++at) {
    prefetch_family(tallies, order, at);
    const Tally& tally = tallies[order[at]];
    if (tally.parent == kNoNode) continue;
    Tally& parent = tallies[tally.parent];
    parent.size += tally.size;
    if (--parent.count == 0) order.push_back(tally.parent);
  }
  return order;
}

void number_nodes(std::vector<Tally>& tallies, std::vector<std::uint32_t> order, RowLinks& links) {
  std::vector<std::uint32_t>& starts = links.shapes.tree_starts;
  for (std::uint32_t row = 0; row < tallies.size(); ++row) {
    prefetch_ahead(tallies, links.parents, row);
    Tally& tally = tallies[row];
    if (tally.parent == kNoNode) {
      tally.place = starts.back();
      starts.push_back(starts.back() + tally.size);
    } else {
      tally.place = 1 + tallies[tally.parent].count;
      tallies[tally.parent].count += tally.size;
    }
  }
  std::reverse(order.begin(), order.end());
  for (std::size_t at = 0; at < order.size(); ++at) {
    prefetch_family(tallies, order, at);
    Tally& tally = tallies[order[at]];
    if (tally.parent != kNoNode) tally.place += tallies[tally.parent].place;
  }
  links.nodes.reserve(tallies.size());
  for (const Tally& tally : tallies) links.nodes.push_back(tally.place);
  links.rows = std::move(order);
  for (std::uint32_t row = 0; row < tallies.size(); ++row) {
    prefetch_ahead(links.rows, links.nodes, row);
    links.rows[links.nodes[row]] = row;
  }
}

}  // namespace

RowLinks link_rows(Scanner& in, const TableCells& table, KeyColumns columns,
                   std::span<const std::uint32_t> groups) {
  RowLinks links;
  find_parents(in, table, columns, groups, links);
  std::vector<std::uint32_t> child_counts(table.row_count());
  for (std::uint32_t row = 0; row < table.row_count(); ++row) {
    prefetch_ahead(child_counts, links.parents, row);
    if (links.parents[row] != kNoNode) ++child_counts[links.parents[row]];
  }
  std::vector<Tally> tallies;
  tallies.reserve(table.row_count());
  for (const std::uint32_t parent : links.parents) {
    tallies.push_back({parent, 1, child_counts[tallies.size()]});
  }
  std::vector<std::uint32_t> order = count_subtrees(tallies);
  for (std::uint32_t row = 0; order.size() < tallies.size(); ++row) {
    if (tallies[row].count > 0) fail_cycle(in, table, links, row);
  }
  number_nodes(tallies, std::move(order), links);
  links.shapes.child_counts = gathered(child_counts, links.rows);
  return links;
}

void warn_of_orphans(Scanner& in, const RowLinks& links) {
  if (links.orphans == 0) return;
  const std::uint32_t more = links.orphans - 1;
  const std::string others =
      more == 0 ? "" : (more == 1 ? "; so is " : "; so are ") + std::to_string(more) + " more";
  in.warn(links.first_orphan.begin, "no row has the id " +
                                        quoted_excerpt(in.text(links.first_orphan)) +
                                        ", so this row is a root" + others);
}

}  // namespace treepack
