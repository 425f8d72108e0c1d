#include <algorithm>
#include <vector>

#include "base/failure.h"
#include "shape/shape_set.h"
#include "shape/tree_coder.h"

namespace treepack {
namespace {

class CatalanSet : public ShapeSet {
 public:
  CatalanSet(unsigned arity, Order order) : arity_(arity), coder_(order) {}

  unsigned arity() const override { return arity_; }

  Big count(std::uint32_t size, Budget& budget) override {
    Big total;
    assign_limbs(total, coder_.count(word_ones(arity_, size), budget));
    return total;
  }

  RankedShape rank(const ShapeView& tree, Budget& budget) override {
    if (tree.arity != arity_) {
      fail(ErrorKind::misuse, arity_ == kBinary ? "not a binary tree" : "not an ordered tree");
    }
    RankedShape ranked{tree.node_count()};
    assign_limbs(ranked.index, coder_.rank(tree, budget));
    return ranked;
  }

  void unrank(std::uint32_t size, const Big& index, Shapes& out, Budget& budget) override {
    coder_.check_affordable(arity_, size, budget);
    const std::uint64_t steps = word_steps(arity_, size);
    if (index < 0 || bits_in(index) > steps) refuse_index(size, count(size, budget));
    index_.resize(limbs_for(steps));
    store_limbs(index, index_);
    if (!coder_.unrank(index_.data(), size, out, budget)) refuse_index(size, count(size, budget));
  }

  void list(std::uint32_t size, const Visitor& visit, Budget& budget) override {
    coder_.check_affordable(arity_, size, budget);
    ShapeSet::list(size, visit, budget);
  }

  void sample(std::uint32_t size, Random& random, Shapes& out, Budget& budget) override {
    append_random_tree(size, random, out, budget);
  }

 private:
  unsigned arity_;
  TreeCoder coder_;
  std::vector<Limb> index_;
};

}  // namespace

std::unique_ptr<ShapeSet> make_catalan_set(unsigned arity, Order order) {
  return std::make_unique<CatalanSet>(arity, order);
}

}  // namespace treepack
