// Format: tree-models.md, "The clade model".

#include "model/clade_model.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/range_coder.h"
#include "model/clade_composer.h"

namespace treepack {
namespace {

// The encoder gives up past this much work for each node, and the decoder so never needs more.
constexpr std::uint64_t kStepsPerNode = 600;
constexpr std::uint64_t kStepsToStartWith = 1 << 20;
constexpr std::uint32_t kFewestTreesToJudgeTimeBy = 16;
constexpr std::uint32_t kFewestTreesToGiveUpAfter = 128;

// Smaller clades are not asked whether they repeat as a whole.
constexpr std::uint32_t kSmallestRepeat = 8;

constexpr std::uint64_t bit_of(bool holds) { return holds ? 1 : 0; }

// Adds the latest answer to a history of them, and drops the oldest.
template <class History>
void note(History& history, bool answer) {
  history = static_cast<History>(history << 1 | bit_of(answer));
}

void note_visit(KnownClade& clade, std::uint32_t tree, std::uint32_t node, std::uint32_t leaf) {
  ++clade.visits;
  clade.last_tree = tree;
  clade.first_node = node;
  clade.first_leaf = leaf;
}

void append_copy(std::vector<std::uint32_t>& items, std::size_t first, std::size_t count) {
  items.resize(items.size() + count);
  std::copy_n(items.data() + first, count, items.data() + items.size() - count);
}

template <class Coder>
class CladeModel {
 public:
  // `truth` is null in a decoder.
  CladeModel(Coder& coder, CladeTruth* truth, std::uint32_t nodes, Budget& budget,
             double bits_per_question = 0)
      : coder_(coder),
        truth_(truth),
        nodes_(nodes),
        bits_per_question_(bits_per_question),
        mixer_(kCladeInputs,
               static_cast<unsigned>(
                   coder.raw(Mixer::table_bits_for(nodes * 2ULL, 18), Mixer::kTableBitsWidth)),
               budget),
        memory_(budget),
        composer_(coder, mixer_, memory_, truth) {}

  std::uint64_t questions() const { return mixer_.questions(); }

  CladeForest code(std::uint32_t trees) {
    forest_.clades.reserve(nodes_);
    forest_.shapes.child_counts.reserve(nodes_);
    memory_.leaves().reserve(nodes_);
    std::uint32_t root = kNoClade;
    for (tree_ = 0; tree_ < trees; ++tree_) {
      if constexpr (Coder::kEncodes) truth_->find_repeats(tree_, memory_);
      root = code_root(root);
      tasks_.push_back({root, false});
      while (!tasks_.empty()) {
        const Task task = tasks_.back();
        tasks_.pop_back();
        visit(task);
      }
      memory_.end_tree();
      forest_.shapes.end_tree();
      if constexpr (Coder::kEncodes) give_up_unless_gaining();
    }
    require(node() == nodes_, "the shapes have fewer nodes than the block");
    forest_.labels = std::move(memory_.leaves());
    return std::move(forest_);
  }

 private:
  struct Task {
    std::uint32_t clade = 0;
    bool is_moved = false;     // Its parent took another split than the last time.
    bool is_repeated = false;  // It and all below it are as they were the last time.
  };

  // `truth` is asked only in an encoder.
  template <class Truth>
  bool ask(unsigned kind, Truth truth) {
    return mixer_.code(coder_, Coder::kEncodes && truth(), first_question(kind));
  }

  // Whether the tree before this one had it.
  bool is_fresh(const KnownClade& clade) const { return tree_ - clade.last_tree == 1; }

  // The node that comes next, in preorder.
  std::uint32_t node() const { return forest_.shapes.node_count(); }

  // Among unrelated trees each is slower to code than the last, and hardly smaller than a shape and
  // a list of labels. Whenever their number has doubled, the later half is compared with that.
  void give_up_unless_gaining() {
    if (!std::has_single_bit(tree_ + 1)) return;
    const std::uint64_t bits =
        8 * (coder_.size() - std::exchange(bytes_at_last_look_, coder_.size()));
    const std::size_t all_leaves = memory_.leaves().size();
    const std::uint64_t leaves = all_leaves - std::exchange(leaves_at_last_look_, all_leaves);
    const double slowness =
        bits_per_question_ *
        static_cast<double>(questions() - std::exchange(questions_at_last_look_, questions()));
    const auto plain_bits = static_cast<double>(leaves * bit_length(memory_.label_count()));
    // The code shrinks as clades are learnt, so at first only its time is held against it.
    if ((tree_ + 1 >= kFewestTreesToJudgeTimeBy && slowness > plain_bits / 2) ||
        (tree_ + 1 >= kFewestTreesToGiveUpAfter &&
         static_cast<double>(bits) + slowness > plain_bits)) {
      fail(ErrorKind::over_limit, "the trees have too little in common");
    }
  }

  // Returns the clade of all the tree's leaves.
  std::uint32_t code_root(std::uint32_t previous) {
    set_contexts(mixer_, {});
    const auto has_same_leaves = [&] { return truth_->clade_of(node()) == previous; };
    if (previous != kNoClade && ask(kSameLeaves, has_same_leaves)) return previous;

    const ActualLabels actual = actual_labels();
    const std::uint32_t new_leaves =
        code_count(coder_, mixer_, first_question(kNewLabels), actual.new_count);
    std::vector<std::uint32_t> pool = code_pool(actual);
    const std::uint64_t leaves = pool.size() + std::uint64_t{new_leaves};
    require(leaves > 0 && leaves <= nodes_ - node(), "a tree has no leaves, or too many");
    return composer_.compose(std::move(pool), new_leaves, kNoClade, tree_, node());
  }

  // An encoder's: which of the labels so far the tree has, and how many others.
  struct ActualLabels {
    std::vector<bool> has_known;
    std::uint32_t new_count = 0;
  };

  ActualLabels actual_labels() const {
    ActualLabels actual;
    if constexpr (Coder::kEncodes) {
      actual.has_known.resize(memory_.label_count());
      for (const std::uint32_t label : truth_->labels_of(tree_)) {
        if (label < memory_.label_count()) {
          actual.has_known[label] = true;
        } else {
          ++actual.new_count;
        }
      }
    }
    return actual;
  }

  // Returns the labels of earlier trees that this one has too.
  std::vector<std::uint32_t> code_pool(const ActualLabels& actual) {
    std::vector<std::uint32_t> pool;
    std::uint64_t recent = 0;
    for (std::uint32_t label = 0; label < memory_.label_count(); ++label) {
      const KnownClade& leaf = memory_.clade(memory_.leaf_clade(label));
      const std::uint64_t absence = grade(tree_ - leaf.last_tree);
      const std::uint64_t rarity = std::uint64_t{tree_} << 8 | grade(tree_ / leaf.visits);
      set_contexts(mixer_, {recent & 15, label, absence, rarity});
      const bool is_present = ask(kHasLabel, [&] { return actual.has_known[label]; });
      if (is_present) pool.push_back(label);
      note(recent, is_present);
    }
    return pool;
  }

  void visit(Task task) {
    require(node() < nodes_, "the shapes have more nodes than the block");
    if (memory_.clade(task.clade).size == 1) {
      add_node(task.clade, 0);
      return memory_.leaves().push_back(memory_.clade(task.clade).least_label);
    }

    task.is_repeated = task.is_repeated || code_is_repeated(task);
    if (task.is_repeated) return repeat(task.clade);
    const std::uint32_t split = code_split(task);
    // Taken only now, since composing a split may have moved the clades.
    KnownClade& clade = memory_.clade(task.clade);
    const bool changed = std::exchange(clade.last_split, split) != split;
    note(clade.changes, changed);

    const std::span<const std::uint32_t> children = memory_.children(memory_.split(split));
    add_node(task.clade, static_cast<std::uint32_t>(children.size()));
    for (std::size_t at = children.size(); at-- > 0;) {
      tasks_.push_back({children[at], changed});
    }
  }

  void repeat(std::uint32_t number) {
    KnownClade& clade = memory_.clade(number);
    if (is_fresh(clade)) return copy_from_last_tree(clade);
    const std::span<const std::uint32_t> children = memory_.children(use_last_split(clade));
    add_node(number, static_cast<std::uint32_t>(children.size()));
    for (std::size_t at = children.size(); at-- > 0;) tasks_.push_back({children[at], false, true});
  }

  [[gnu::always_inline]] void add_node(std::uint32_t number, std::uint32_t children) {
    note_visit(memory_.clade(number), tree_, node(),
               static_cast<std::uint32_t>(memory_.leaves().size()));
    forest_.clades.push_back(number);
    forest_.shapes.child_counts.push_back(children);
  }

  bool code_is_repeated(Task task) {
    KnownClade& clade = memory_.clade(task.clade);
    if (clade.visits == 0 || clade.size < kSmallestRepeat) return false;
    const std::uint64_t arrival = bit_of(is_fresh(clade)) << 1 | bit_of(task.is_moved);
    const std::uint64_t by_size = grade(clade.size) << 8 | arrival;
    const std::uint64_t by_history = std::uint64_t{clade.repeats} << 8 | std::min(clade.visits, 9U);
    const std::uint64_t by_neighbours = (recent_repeats_ & 63) << 8 | arrival;
    set_contexts(mixer_, {by_size, by_history, by_neighbours, task.clade});

    const bool repeats = ask(kIsRepeat, [&] { return truth_->is_repeat(node()); });
    note(clade.repeats, repeats);
    note(recent_repeats_, repeats);
    return repeats;
  }

  // Returns the split.
  [[gnu::always_inline]] Split& use_last_split(KnownClade& clade) {
    std::size_t rank = 0;
    while (clade.splits[rank] != clade.last_split) ++rank;
    if (rank > 0) mixer_.budget().take_work(rank);
    Split& split = memory_.split(memory_.use_split(clade, rank));
    note(split.reorders, false);
    note(clade.changes, false);
    return split;
  }

  // Visits a clade that the tree before had, and all below it, as they were there. None of them has
  // been visited since, so their nodes are a copy.
  void copy_from_last_tree(const KnownClade& top) {
    const std::uint32_t from = top.first_node;
    const std::uint32_t count = nodes_under(from);
    require(count <= nodes_ - node(), "the shapes have more nodes than the block");
    std::uint32_t next = node();
    auto leaf = static_cast<std::uint32_t>(memory_.leaves().size());
    append_copy(memory_.leaves(), top.first_leaf, top.size);
    append_copy(forest_.shapes.child_counts, from, count);
    append_copy(forest_.clades, from, count);
    const std::uint32_t tree = tree_;
    for (const std::uint32_t number : std::span(forest_.clades).last(count)) {
      KnownClade& clade = memory_.clade(number);
      note_visit(clade, tree, next++, leaf);
      if (clade.size == 1) {
        ++leaf;
      } else {
        use_last_split(clade);
      }
    }
  }

  std::uint32_t nodes_under(std::uint32_t top) const {
    std::uint32_t end = top;
    for (std::uint32_t open = 1; open > 0; ++end) open += forest_.shapes.child_counts[end] - 1;
    return end - top;
  }

  // Returns the split, with its children in their order here.
  std::uint32_t code_split(Task task) {
    std::size_t rank = 0;
    if (memory_.clade(task.clade).visits > 0) {
      if constexpr (Coder::kEncodes) note_actual_children();
      rank = code_rank(task);
      const KnownClade& clade = memory_.clade(task.clade);
      if (rank < clade.splits.size()) {
        code_order(clade.splits[rank], task);
      } else {
        const auto leaves = memory_.leaves_of(clade);
        composer_.compose({leaves.begin(), leaves.end()}, 0, task.clade, tree_, node());
      }
    }
    return memory_.use_split(memory_.clade(task.clade), rank);
  }

  void note_actual_children() {
    actual_.clear();
    for (std::uint32_t child = node() + 1; child < truth_->after(node());
         child = truth_->after(child)) {
      actual_.push_back(truth_->clade_of(child));
    }
  }

  bool is_actual(const Split& split) {
    const auto children = memory_.children(split);
    if (children.size() != actual_.size()) return false;
    const auto same = std::mismatch(children.begin(), children.end(), actual_.begin());
    const auto rest = static_cast<std::uint64_t>(children.end() - same.first);
    mixer_.budget().take_work(rest, rest);
    return std::is_permutation(same.first, children.end(), same.second);
  }

  // The split's place among the clade's, or their number for a new one.
  std::size_t code_rank(Task task) {
    const KnownClade& clade = memory_.clade(task.clade);
    // Two leaves can be split in only one way.
    if (clade.size == 2) return 0;
    std::uint32_t other_uses = clade.visits;
    for (std::uint32_t rank = 0; rank < clade.splits.size(); ++rank) {
      const Split& split = memory_.split(clade.splits[rank]);
      other_uses -= split.uses;
      set_split_contexts(task, clade.splits[rank], other_uses);
      if (ask(rank == 0 ? kIsFirstSplit : kIsLaterSplit, [&] { return is_actual(split); })) {
        return rank;
      }
    }
    return clade.splits.size();
  }

  // `other_uses` are those of the clade's splits that have not been asked about yet.
  void set_split_contexts(Task task, std::uint32_t split, std::uint32_t other_uses) {
    const KnownClade& clade = memory_.clade(task.clade);
    const std::uint64_t was_last = bit_of(split == clade.last_split);
    const std::uint64_t recency = bit_of(is_fresh(clade)) << 1 | was_last;
    const std::uint64_t by_uses =
        grade(memory_.split(split).uses) << 16 | grade(other_uses) << 8 | was_last;
    const std::uint64_t by_history =
        std::uint64_t{clade.changes} << 8 | recency << 1 | bit_of(task.is_moved);
    const std::uint64_t by_size = grade(clade.size) << 16 | bit_length(clade.visits) << 8 |
                                  recency << 1 | bit_of(other_uses == 0);
    const std::uint64_t by_split = std::uint64_t{split} << 1 | was_last;
    set_contexts(mixer_, {by_uses, by_history, by_size, by_split});
  }

  // Fills each place in turn from the children that are left, which keep their old order.
  void code_order(std::uint32_t number, Task task) {
    Split& split = memory_.split(number);
    const auto children = memory_.children(split);
    bool reordered = false;
    for (std::size_t place = 0; place + 1 < children.size(); ++place) {
      std::size_t from = place;
      for (; from + 1 < children.size(); ++from) {
        set_order_contexts(task, number, place, from);
        if (ask(kIsNextChild, [&] { return children[from] == actual_[place]; })) break;
      }
      std::rotate(&children[place], &children[from], &children[from] + 1);
      reordered |= from != place;
    }
    note(split.reorders, reordered);
    note(recent_reorders_, reordered);
  }

  // For asking whether the split's child at `from` is the one that belongs at `place`.
  void set_order_contexts(Task task, std::uint32_t number, std::size_t place, std::size_t from) {
    const Split& split = memory_.split(number);
    const auto children = memory_.children(split);
    const KnownClade& child = memory_.clade(children[from]);
    const KnownClade& next = memory_.clade(children[from + 1]);
    const std::uint64_t choices =
        std::min<std::size_t>(children.size() - from, 4) << 1 | bit_of(from == place);
    // Writers often sort children, by their labels or by their sizes.
    const std::uint64_t by_comparison =
        choices << 8 | bit_of(child.least_label < next.least_label) << 2 |
        bit_of(child.size < next.size) << 1 | bit_of(child.size > next.size);
    const std::uint64_t by_history =
        std::uint64_t{split.reorders} << 16 | std::min(split.uses, 8U) << 8 | choices;
    const std::uint64_t by_neighbours = (recent_reorders_ & 15) << 8 | bit_of(task.is_moved) << 1 |
                                        bit_of(is_fresh(memory_.clade(task.clade)));
    const std::uint64_t by_child = mix(std::uint64_t{number} << 32 | children[from], place);
    set_contexts(mixer_, {by_comparison, by_history, by_neighbours, by_child});
  }

  Coder& coder_;
  CladeTruth* truth_;
  std::uint32_t nodes_;
  double bits_per_question_;
  Mixer mixer_;
  CladeMemory memory_;
  CladeComposer<Coder> composer_;
  CladeForest forest_;
  std::uint32_t tree_ = 0;
  std::vector<Task> tasks_;
  std::vector<std::uint32_t> actual_;  // An encoder's: the clades of the next node's children.
  std::size_t bytes_at_last_look_ = 0;
  std::size_t leaves_at_last_look_ = 0;
  std::uint64_t questions_at_last_look_ = 0;
  std::uint64_t recent_reorders_ = 0;
  std::uint64_t recent_repeats_ = 0;
};

}  // namespace

std::optional<CladeCode> encode_clade_model(const Shapes& shapes,
                                            const std::vector<std::uint32_t>& labels,
                                            double bits_per_question) {
  if (shapes.arity != kOrdered) return std::nullopt;
  CladeTruth truth(shapes, labels);
  if (!truth.fits()) return std::nullopt;
  Limits limits = no_limits();
  limits.work = kStepsToStartWith + kStepsPerNode * shapes.node_count();
  Budget budget(limits);
  CladeCode code;
  RangeEncoder coder(code.bytes);
  try {
    CladeModel model(coder, &truth, shapes.node_count(), budget, bits_per_question);
    code.clades = model.code(shapes.tree_count()).clades;
    code.questions = model.questions();
  } catch (const Failure& failure) {
    if (failure.error.kind != ErrorKind::over_limit) throw;
    return std::nullopt;
  }
  coder.finish();
  return code;
}

CladeForest decode_clade_model(std::string_view bytes, std::uint32_t trees, std::uint32_t nodes,
                               Budget& budget) {
  budget.take_memory(nodes, 64);
  budget.take_memory(trees, 8);
  RangeDecoder coder(bytes);
  CladeForest forest = CladeModel(coder, nullptr, nodes, budget).code(trees);
  coder.finish();
  budget.return_memory(std::uint64_t{nodes} * 40);
  return forest;
}

}  // namespace treepack
