#include "shape/shape_set.h"

#include <string>
#include <vector>

#include "base/failure.h"

namespace treepack {

void ShapeSet::list(std::uint32_t size, const Visitor& visit, Budget& budget) {
  const Big total = count(size, budget);
  Shapes shapes{arity()};
  for (Big index = 0; index < total; ++index) {
    Budget for_one = budget;
    shapes.clear();
    unrank(size, index, shapes, for_one);
    if (!visit(shapes.tree(0))) return;
  }
}

void ShapeSet::sample(std::uint32_t size, Random& random, Shapes& out, Budget& budget) {
  const Big total = count(size, budget);
  if (total == 0) {
    fail(ErrorKind::misuse, "the family has no tree of size " + std::to_string(size));
  }
  unrank(size, random_below(total, random), out, budget);
}

void refuse_index(std::uint32_t size, const Big& count) {
  constexpr std::uint64_t kLongestShown = 200;
  const std::string trees = "of size " + std::to_string(size);
  if (count == 0) fail(ErrorKind::misuse, "the index is out of range: there is no tree " + trees);
  const std::string last = bits_in(count) <= kLongestShown
                               ? Big(count - 1).get_str()
                               : "a number of " + std::to_string(width_below(count)) + " bits";
  fail(ErrorKind::misuse, "the index is out of range: trees " + trees + " run from 0 to " + last);
}

Big random_below(const Big& bound, Random& random) {
  const std::uint64_t width = width_below(bound);
  std::vector<Limb> limbs(limbs_for(width));
  Big number;
  do {
    for (Limb& limb : limbs) limb = random.next();
    if (width % 64 != 0) limbs.back() &= low_mask(width % 64);
    assign_limbs(number, limbs);
  } while (number >= bound);
  return number;
}

}  // namespace treepack
