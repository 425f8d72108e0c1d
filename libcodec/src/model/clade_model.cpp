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
constexpr std::uint32_t kFewestTreesToJudge = 128;

// Smaller clades are not asked whether they repeat as a whole.
constexpr std::uint32_t kSmallestRepeat = 8;

template <class Coder>
class CladeModel {
 public:
  // `truth` is null in a decoder.
  CladeModel(Coder& coder, CladeTruth* truth, std::uint32_t nodes, Budget& budget)
      : coder_(coder),
        truth_(truth),
        nodes_(nodes),
        mixer_(kCladeInputs,
               static_cast<unsigned>(
                   coder.raw(Mixer::table_bits_for(nodes * 2ULL, 18), Mixer::kTableBitsWidth)),
               budget),
        memory_(budget),
        composer_(coder, mixer_, memory_, truth) {}

  CladeForest code(std::uint32_t trees) && {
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
    bool parent_changed = false;
    bool is_repeat = false;  // It and all below it are as they were the last time.
  };

  // The node that comes next, in preorder.
  std::uint32_t node() const { return forest_.shapes.node_count(); }

  // Among unrelated trees each is slower to code than the last, and hardly smaller than a shape and
  // a list of labels. Whenever their number has doubled, the later half is judged by that.
  void give_up_unless_gaining() {
    if (!std::has_single_bit(tree_ + 1)) return;
    const std::uint64_t bits = 8 * (coder_.size() - std::exchange(judged_bytes_, coder_.size()));
    const std::size_t all_leaves = memory_.leaves().size();
    const std::uint64_t leaves = all_leaves - std::exchange(judged_leaves_, all_leaves);
    if (tree_ + 1 >= kFewestTreesToJudge && bits > leaves * bit_length(memory_.label_count())) {
      fail(ErrorKind::over_limit, "the trees have too little in common");
    }
  }

  std::uint32_t code_root(std::uint32_t previous) {
    set_contexts(mixer_, {});
    if (previous != kNoClade &&
        mixer_.code(coder_, Coder::kEncodes && truth_->clade_of(node()) == previous,
                    first_question(kSameLeaves))) {
      return previous;
    }
    const std::uint32_t known = memory_.label_count();
    std::vector<bool> actual(Coder::kEncodes ? known : 0);
    std::uint32_t new_leaves = 0;
    if constexpr (Coder::kEncodes) {
      for (const std::uint32_t label : truth_->labels_of(tree_)) {
        if (label < known) actual[label] = true;
        new_leaves += label < known ? 0 : 1;
      }
    }
    new_leaves = code_count(coder_, mixer_, first_question(kNewLabels), new_leaves);
    std::vector<std::uint32_t> pool;
    std::uint64_t recent = 0;
    for (std::uint32_t label = 0; label < known; ++label) {
      const Clade& leaf = memory_.clade(memory_.leaf_clade(label));
      set_contexts(mixer_, {recent & 15, label, grade(tree_ - leaf.last_tree),
                            std::uint64_t{tree_} << 8 | grade(tree_ / leaf.visits)});
      const bool present =
          mixer_.code(coder_, Coder::kEncodes && actual[label], first_question(kHasLabel));
      if (present) pool.push_back(label);
      recent = recent << 1 | (present ? 1 : 0);
    }
    const std::uint64_t leaves = pool.size() + std::uint64_t{new_leaves};
    require(leaves > 0 && leaves <= nodes_ - node(), "a tree has no leaves, or too many");
    return composer_.compose(std::move(pool), new_leaves, kNoClade, tree_, node());
  }

  void visit(Task task) {
    require(node() < nodes_, "the shapes have more nodes than the block");
    std::span<const std::uint32_t> children;
    bool changed = false;
    if (memory_.clade(task.clade).size > 1) {
      task.is_repeat = task.is_repeat || code_is_repeat(task);
      const std::uint32_t split = task.is_repeat ? repeat_split(task) : code_split(task);
      Clade& clade = memory_.clade(task.clade);
      changed = std::exchange(clade.last_split, split) != split;
      clade.changes = static_cast<std::uint8_t>(clade.changes << 1 | (changed ? 1 : 0));
      children = memory_.children(memory_.split(split));
    }
    Clade& clade = memory_.clade(task.clade);
    ++clade.visits;
    clade.last_tree = tree_;
    clade.first_leaf = static_cast<std::uint32_t>(memory_.leaves().size());
    if (children.empty()) memory_.leaves().push_back(clade.least_label);
    forest_.clades.push_back(task.clade);
    forest_.shapes.child_counts.push_back(static_cast<std::uint32_t>(children.size()));
    for (std::size_t at = children.size(); at-- > 0;)
      tasks_.push_back({children[at], changed, task.is_repeat});
  }

  bool code_is_repeat(Task task) {
    Clade& clade = memory_.clade(task.clade);
    if (clade.visits == 0 || clade.size < kSmallestRepeat) return false;
    const std::uint64_t fresh =
        (tree_ - clade.last_tree == 1 ? 2 : 0) | (task.parent_changed ? 1 : 0);
    set_contexts(mixer_, {grade(clade.size) << 8 | fresh,
                          std::uint64_t{clade.repeats} << 8 | std::min(clade.visits, 9U),
                          (recent_repeats_ & 63) << 8 | fresh, task.clade});
    const bool repeats = mixer_.code(coder_, Coder::kEncodes && truth_->is_repeat(node()),
                                     first_question(kIsRepeat));
    clade.repeats = static_cast<std::uint8_t>(clade.repeats << 1 | (repeats ? 1 : 0));
    recent_repeats_ = recent_repeats_ << 1 | (repeats ? 1 : 0);
    return repeats;
  }

  std::uint32_t repeat_split(Task task) {
    Clade& clade = memory_.clade(task.clade);
    const auto rank = static_cast<std::size_t>(
        std::find(clade.splits.begin(), clade.splits.end(), clade.last_split) -
        clade.splits.begin());
    mixer_.budget().take_work(rank);
    memory_.split(clade.last_split).reorders <<= 1;
    return memory_.use_split(clade, rank);
  }

  // Returns the split, with its children in their order here.
  std::uint32_t code_split(Task task) {
    std::size_t rank = 0;
    if (memory_.clade(task.clade).visits > 0) {
      if constexpr (Coder::kEncodes) note_actual_children();
      rank = code_rank(task);
      const Clade& clade = memory_.clade(task.clade);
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
    const Clade& clade = memory_.clade(task.clade);
    // Two leaves can be split in only one way.
    if (clade.size == 2) return 0;
    std::uint32_t others = clade.visits;
    for (std::uint32_t rank = 0; rank < clade.splits.size(); ++rank) {
      const std::uint32_t id = clade.splits[rank];
      const Split& split = memory_.split(id);
      others -= split.uses;
      const std::uint64_t was_last = id == clade.last_split ? 1 : 0;
      const std::uint64_t fresh = (tree_ - clade.last_tree == 1 ? 2 : 0) | was_last;
      set_contexts(mixer_,
                   {grade(split.uses) << 16 | grade(others) << 8 | was_last,
                    std::uint64_t{clade.changes} << 8 | fresh << 1 | (task.parent_changed ? 1 : 0),
                    grade(clade.size) << 16 | bit_length(clade.visits) << 8 | fresh << 1 |
                        (others == 0 ? 1 : 0),
                    std::uint64_t{id} << 1 | was_last});
      if (mixer_.code(coder_, Coder::kEncodes && is_actual(split),
                      first_question(rank == 0 ? kIsFirstSplit : kIsLaterSplit)))
        return rank;
    }
    return clade.splits.size();
  }

  void code_order(std::uint32_t id, Task task) {
    Split& split = memory_.split(id);
    const auto children = memory_.children(split);
    bool reordered = false;
    for (std::size_t place = 0; place + 1 < children.size(); ++place) {
      std::size_t from = place;
      for (; from + 1 < children.size(); ++from) {
        const Clade& first = memory_.clade(children[from]);
        const Clade& second = memory_.clade(children[from + 1]);
        const std::uint64_t compared = (first.least_label < second.least_label ? 4 : 0) |
                                       (first.size < second.size ? 2 : 0) |
                                       (first.size > second.size ? 1 : 0);
        const std::uint64_t left =
            std::min<std::size_t>(children.size() - from, 4) << 1 | (from == place ? 1 : 0);
        set_contexts(mixer_,
                     {left << 8 | compared,
                      std::uint64_t{split.reorders} << 16 | std::min(split.uses, 8U) << 8 | left,
                      (recent_reorders_ & 15) << 8 | (task.parent_changed ? 2 : 0) |
                          (tree_ - memory_.clade(task.clade).last_tree == 1 ? 1 : 0),
                      mix(std::uint64_t{id} << 32 | children[from], place)});
        if (mixer_.code(coder_, Coder::kEncodes && children[from] == actual_[place],
                        first_question(kIsNextChild)))
          break;
      }
      std::rotate(&children[place], &children[from], &children[from] + 1);
      reordered |= from != place;
    }
    split.reorders = static_cast<std::uint8_t>(split.reorders << 1 | (reordered ? 1 : 0));
    recent_reorders_ = recent_reorders_ << 1 | (reordered ? 1 : 0);
  }

  Coder& coder_;
  CladeTruth* truth_;
  std::uint32_t nodes_;
  Mixer mixer_;
  CladeMemory memory_;
  CladeComposer<Coder> composer_;
  CladeForest forest_;
  std::uint32_t tree_ = 0;
  std::vector<Task> tasks_;
  std::vector<std::uint32_t> actual_;  // An encoder's: the clades of the next node's children.
  std::size_t judged_bytes_ = 0;
  std::size_t judged_leaves_ = 0;
  std::uint64_t recent_reorders_ = 0;
  std::uint64_t recent_repeats_ = 0;
};

}  // namespace

std::optional<CladeCode> encode_clade_model(const Shapes& shapes,
                                            const std::vector<std::uint32_t>& labels) {
  if (shapes.arity != kOrdered) return std::nullopt;
  CladeTruth truth(shapes, labels);
  if (!truth.fits()) return std::nullopt;
  Limits limits = no_limits();
  limits.work = kStepsToStartWith + kStepsPerNode * shapes.node_count();
  Budget budget(limits);
  CladeCode code;
  RangeEncoder coder(code.bytes);
  try {
    code.clades =
        CladeModel(coder, &truth, shapes.node_count(), budget).code(shapes.tree_count()).clades;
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
