#include "plan/plan.h"

#include <algorithm>

#include "base/pipeline.h"
#include "column/presence.h"
#include "column/strings.h"
#include "plan/column_choice.h"
#include "plan/order.h"

namespace treepack {
namespace {

// How many of the columns coded last each one is compared with.
constexpr std::size_t kRemembered = 16;
// More text than this has room to be learnt on its own.
constexpr std::size_t kMostOpenBytes = std::size_t{64} << 10;
// A block gets so large only by a huge tree, which leaves the other threads with no block to code.
constexpr std::uint64_t kLeastInputToShare = std::uint64_t{8} << 20;
// Each has tables of its own for all the nodes.
constexpr unsigned kMostThreadsForColumns = 4;

struct PlannedColumn {
  std::size_t size() const { return values.expense.bytes + strings.expense.bytes; }

  std::uint32_t number = 0;
  // These two are as in Neighbours.
  std::vector<std::uint32_t> columns;
  std::vector<Origin> keys;
  std::string presence;
  ValueChoice values;
  StringChoice strings;
};

class ColumnPlanner {
 public:
  ColumnPlanner(BlockSoFar& so_far, const ColumnHints& hints)
      : so_far_(so_far),
        hints_(hints),
        order_(order_columns(so_far, hints)),
        are_apart_(hints.modelled && hints.input_size >= kLeastInputToShare) {
    planned_.reserve(order_.columns.size());
  }

  std::vector<CodedColumn> code() && {
    if (hints_.balances()) tradeoff_ = {guess_packed_size(so_far_.forest()), hints_.input_size};
    for (const std::uint32_t number : order_.columns) plan(number);
    if (are_apart_) for_each_column(&ColumnPlanner::choose);

    if (hints_.balances()) {
      // Only now is it known what a byte is worth, and so where the mixer earns its time.
      std::size_t size = hints_.other_bytes;
      for (const PlannedColumn& planned : planned_)
        size += planned.presence.size() + planned.size();
      tradeoff_ = {static_cast<double>(size), hints_.input_size};
      for_each_column(&ColumnPlanner::add_mixers);
    }

    std::vector<CodedColumn> coded;
    coded.reserve(planned_.size());
    for (PlannedColumn& planned : planned_) coded.push_back(assemble(std::exchange(planned, {})));
    return coded;
  }

 private:
  static void remember(std::vector<std::uint32_t>& list, std::uint32_t number) {
    if (list.size() == kRemembered) list.erase(list.begin());
    list.push_back(number);
  }

  void plan(std::uint32_t number) {
    spare_memory(so_far_);
    const Column& column = so_far_.forest().columns[number];
    const std::uint32_t key =
        column.scope == Scope::node ? hints_.node_key_column : hints_.tree_key_column;
    PlannedColumn& planned = planned_.emplace_back(PlannedColumn{number});
    write_presence(so_far_, column, so_far_.is_ready(key) ? key : kNoColumn, recent_,
                   planned.presence);
    gather_neighbours(column, key, planned);
    if (!are_apart_) choose(so_far_, planned);

    so_far_.set_ready(number);
    remember(recent_, number);
    const bool is_informative =
        are_apart_ || planned.size() >= kWorthModelling || number == hints_.leaf_label_column;
    if (is_informative && number != key) remember(informative_, number);
  }

  void gather_neighbours(const Column& column, std::uint32_t key, PlannedColumn& planned) const {
    planned.columns = informative_;
    if (so_far_.is_ready(key)) planned.columns.insert(planned.columns.begin(), key);
    if (!hints_.modelled) return;
    if (column.list) planned.keys.push_back(Origin::item);
    if (column.scope == Scope::node && !so_far_.features().extras().clades.empty()) {
      planned.keys.push_back(Origin::clade);
    } else if (so_far_.is_ready(key)) {
      planned.keys.push_back(column_origin(key));
    }
  }

  void choose(BlockSoFar& so_far, PlannedColumn& planned) const {
    Candidate candidate(so_far, planned.number);
    const Neighbours neighbours{planned.columns, planned.keys, hints_.best};
    if (planned.number == hints_.leaf_label_column) {
      planned.values.consider({{ValueCoding::leaves}}, 0, tradeoff_);
    } else {
      planned.values = choose_values(candidate, order_.predictions[planned.number], neighbours,
                                     hints_, tradeoff_);
    }
    if (candidate.column().type == Type::bytes)
      planned.strings = choose_strings(candidate, neighbours, hints_, tradeoff_);
  }

  void add_mixers(BlockSoFar& so_far, PlannedColumn& planned) const {
    Candidate candidate(so_far, planned.number);
    try_mixer(candidate, tradeoff_, planned.values);
    if (planned.strings.section.size() < 2 * kWorthModelling) return;
    try_mixer(candidate, {planned.columns, planned.keys}, tradeoff_, planned.strings);
  }

  void for_each_column(void (ColumnPlanner::*work)(BlockSoFar&, PlannedColumn&) const) {
    const unsigned threads = are_apart_ ? std::min(hints_.threads, kMostThreadsForColumns) : 1;
    if (threads <= 1) {
      for (PlannedColumn& planned : planned_) {
        spare_memory(so_far_);
        (this->*work)(so_far_, planned);
      }
      return;
    }
    const ShapeExtras& extras = so_far_.features().extras();
    Pipeline<bool> pipeline(threads, [](bool) {});
    for (PlannedColumn& planned : planned_) {
      pipeline.submit([this, work, &extras, &planned] {
        Budget unlimited;
        BlockSoFar own(so_far_.forest(), extras, unlimited, hints_.known_text);
        for (const std::uint32_t number : order_.columns) own.set_ready(number);
        (this->*work)(own, planned);
        return true;
      });
    }
    pipeline.drain();
  }

  CodedColumn assemble(const PlannedColumn& planned) const {
    const Column& column = so_far_.forest().columns[planned.number];
    const auto with_strings = [&](std::string_view strings) {
      return assemble_column(column, planned.presence, planned.values.coded, strings);
    };
    CodedColumn coded{planned.number, with_strings(planned.strings.section)};
    if (hints_.modelled && column.type == Type::bytes &&
        column.strings.all_bytes().size() <= kMostOpenBytes) {
      std::string open;
      write_plain_strings(column.strings, BlobEffort::none, open);
      coded.open_section = with_strings(open);
    }
    return coded;
  }

  BlockSoFar& so_far_;
  const ColumnHints& hints_;
  ColumnOrder order_;
  // No column's choice waits for another's, so that several may be made at once.
  bool are_apart_;
  Tradeoff tradeoff_;
  std::vector<PlannedColumn> planned_;
  std::vector<std::uint32_t> recent_;
  std::vector<std::uint32_t> informative_;  // Recent ones that do not merely repeat what was known.
};

}  // namespace

std::vector<CodedColumn> code_columns(const ForestData& forest, const ShapeExtras& extras,
                                      const ColumnHints& hints) {
  if (forest.columns.empty()) return {};
  Budget unlimited;
  BlockSoFar so_far(forest, extras, unlimited, hints.known_text);
  return ColumnPlanner(so_far, hints).code();
}

}  // namespace treepack
