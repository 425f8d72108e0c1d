#include "family/family_set.h"

#include <algorithm>

#include "family/counting.h"
#include "family/degree_sampler.h"
#include "family/ranker.h"
#include "family/skeleton.h"

namespace treepack {
namespace {

[[noreturn]] void refuse_member(const FamilyName& family, const std::string& reason) {
  fail(ErrorKind::misuse, "not in the family " + family.text() + ": " + reason);
}

void require_member(const FamilyName& family, const Definition& definition, const ShapeView& tree) {
  if (tree.node_count() == 0 && definition.arity == kOrdered) {
    refuse_member(family, "the tree is empty");
  }
  if (const auto violation = Matcher(definition).match(tree)) {
    refuse_member(family, violation->text());
  }
}

[[noreturn]] void refuse_size(const FamilyName& family, std::uint32_t size) {
  fail(ErrorKind::misuse, "the family " + family.text() + " has no tree of " +
                              std::to_string(size) +
                              (family.kind == FamilyKind::btree ? " leaves" : " nodes"));
}

// The closed form: a full tree has the Catalan index of its skeleton.
class FullSet : public ShapeSet {
 public:
  explicit FullSet(Order order) : skeletons_(make_catalan_set(kBinary, order)) {}

  unsigned arity() const override { return kBinary; }

  Big count(std::uint32_t size, Budget& budget) override {
    return size % 2 == 0 ? Big(0) : skeletons_->count(size / 2, budget);
  }

  RankedShape rank(const ShapeView& tree, Budget& budget) override {
    require_member(family_, definition_, tree);
    skeleton_.clear();
    workspace_.strip(tree, skeleton_);
    return {tree.node_count(), skeletons_->rank(skeleton_.tree(0), budget).index};
  }

  void unrank(std::uint32_t size, const Big& index, Shapes& out, Budget& budget) override {
    const Big total = count(size, budget);
    if (index < 0 || index >= total) refuse_index(size, total);
    skeleton_.clear();
    skeletons_->unrank(size / 2, index, skeleton_, budget);
    workspace_.restore(skeleton_.tree(0), false, out);
  }

  void sample(std::uint32_t size, Random& random, Shapes& out, Budget& budget) override {
    if (size % 2 == 0) refuse_size(family_, size);
    const ScopedMemory scratch(budget, size, kSkeletonBytesPerNode + 3);
    skeleton_.clear();
    skeletons_->sample(size / 2, random, skeleton_, budget);
    workspace_.restore(skeleton_.tree(0), false, out);
  }

 private:
  FamilyName family_{FamilyKind::full};
  Definition definition_ = define_family(family_);
  std::unique_ptr<ShapeSet> skeletons_;
  Shapes skeleton_{kBinary};
  Skeletons workspace_;
};

class GrammarSet : public ShapeSet {
 public:
  explicit GrammarSet(const FamilyName& family)
      : family_(family), definition_(define_family(family)) {}

  unsigned arity() const override { return definition_.arity; }
  bool has_marks() const override { return definition_.has_marks; }

  Big count(std::uint32_t size, Budget& budget) override {
    if (tables_ && size <= tables_->max_size) return tables_->ranker.count(size);
    return count_family(family_, size, SeriesRing(0, budget));
  }

  RankedShape rank(const ShapeView& tree, Budget& budget) override {
    require_member(family_, definition_, tree);
    const std::uint32_t size = size_in(definition_, tree);
    Tables& tables = reach(size, budget);
    return {size, tables.ranker.rank(tables.deriver.derive(tree))};
  }

  void unrank(std::uint32_t size, const Big& index, Shapes& out, Budget& budget) override {
    Tables& tables = reach(size, budget);
    const Big& total = tables.ranker.count(size);
    if (index < 0 || index >= total) refuse_index(size, total);
    Grower grower(tables.grammar, out);
    tables.ranker.unrank(size, index, grower);
  }

  void list(std::uint32_t size, const Visitor& visit, Budget& budget) override {
    reach(size, budget);
    ShapeSet::list(size, visit, budget);
  }

  void sample(std::uint32_t size, Random& random, Shapes& out, Budget& budget) override {
    if (family_.kind == FamilyKind::kary) return append_random_tree(size, random, out, budget);
    const auto& degrees = family_.parameters;
    if (family_.kind == FamilyKind::degrees && suits_degree_sampler(degrees, size)) {
      if (!append_tree_with_degrees(degrees, size, random, out, budget)) refuse_size(family_, size);
      return;
    }
    if (reach(size, budget).ranker.count(size) == 0) refuse_size(family_, size);
    ShapeSet::sample(size, random, out, budget);
  }

 private:
  struct Tables {
    Tables(const Definition& definition, std::uint32_t size, Budget& budget)
        : max_size(size), grammar(definition, size, budget), ranker(grammar, size, budget) {}

    std::uint32_t max_size;
    Grammar grammar;
    Ranker ranker;
    Deriver deriver{grammar};
  };

  // Also charges for one tree. Tables grow by a quarter at least, so rising sizes rebuild them
  // rarely.
  Tables& reach(std::uint32_t size, Budget& budget) {
    check_index_limit(size);
    budget.take_work(Ranker::work_per_tree(definition_, size));
    if (tables_ && size <= tables_->max_size) return *tables_;
    const std::uint32_t roomier = tables_ ? tables_->max_size + tables_->max_size / 4 : 0;
    tables_.reset();
    tables_ =
        std::make_unique<Tables>(definition_, std::clamp(roomier, size, kMaxIndexedSize), budget);
    return *tables_;
  }

  FamilyName family_;
  Definition definition_;
  std::unique_ptr<Tables> tables_;
};

}  // namespace

bool has_orders(const FamilyName& family) { return family.kind <= FamilyKind::full; }

std::unique_ptr<ShapeSet> make_family_set(const FamilyName& family, Order order) {
  switch (family.kind) {
    case FamilyKind::binary: return make_catalan_set(kBinary, order);
    case FamilyKind::ordered: return make_catalan_set(kOrdered, order);
    case FamilyKind::full: return std::make_unique<FullSet>(order);
    default: return std::make_unique<GrammarSet>(family);
  }
}

FamilyIndexer::FamilyIndexer(const FamilyName& family, Order order)
    : kind_(family.kind), order_(order), set_(make_family_set(family, order)) {}

std::optional<IndexText> FamilyIndexer::index_text(const ShapeView& tree, Budget& budget) {
  if (tree.node_count() == 0) return IndexText{"0", 0};
  const auto text = guarded([&] {
    if (kind_ == FamilyKind::full) {
      Shapes skeleton{kBinary};
      Skeletons().strip(tree, skeleton);
      return treepack::index_text(skeleton.tree(0), order_, budget);
    }
    const RankedShape ranked = set_->rank(tree, budget);
    return IndexText{ranked.index.get_str(), width_below(set_->count(ranked.size, budget))};
  });
  if (!text && text.error().kind == ErrorKind::over_limit) return std::nullopt;
  return unwrap(text);
}

}  // namespace treepack
