// A set of shapes that can be counted, ranked, unranked, listed and sampled.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "base/budget.h"
#include "shape/index/big.h"
#include "shape/random.h"
#include "shape/shapes.h"
#include "treepack/options.h"

namespace treepack {

struct RankedShape {
  std::uint32_t size = 0;
  Big index;
};

// Sizes are in the set's own measure, which is usually nodes. An object caches tables, so it serves
// one thread at a time. Methods that append to `out` require that it has the set's arity, and the
// caller charges for its memory.
class ShapeSet {
 public:
  // Returns false to stop. The view is valid during the call.
  using Visitor = std::function<bool(const ShapeView&)>;

  virtual ~ShapeSet() = default;

  virtual unsigned arity() const = 0;
  virtual bool has_marks() const { return false; }

  virtual Big count(std::uint32_t size, Budget& budget) = 0;
  // Fails with `misuse` for a tree outside the set.
  virtual RankedShape rank(const ShapeView& tree, Budget& budget) = 0;
  // Fails through `refuse_index` if the index is not below the count.
  virtual void unrank(std::uint32_t size, const Big& index, Shapes& out, Budget& budget) = 0;

  // Every shape of a size, by rising index. By default each is unranked, with its own copy of the
  // budget.
  virtual void list(std::uint32_t size, const Visitor& visit, Budget& budget);
  // A uniform shape; by default that of a random index. Fails with `misuse` if there is none.
  virtual void sample(std::uint32_t size, Random& random, Shapes& out, Budget& budget);
};

[[noreturn]] void refuse_index(std::uint32_t size, const Big& count);

// Requires bound > 0.
Big random_below(const Big& bound, Random& random);

// Every binary, or every ordered, tree.
std::unique_ptr<ShapeSet> make_catalan_set(unsigned arity, Order order);

}  // namespace treepack
