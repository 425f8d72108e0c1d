// What stands behind a public Family.
#pragma once

#include <cstdint>
#include <memory>

#include "base/budget.h"
#include "family/definition.h"
#include "shape/shape_set.h"
#include "treepack/family.h"

namespace treepack {

struct [[gnu::visibility("hidden")]] Family::State {
  // Charges for a Forest of `trees` members, and returns their size.
  std::uint32_t admit(std::uint64_t size, std::uint64_t trees, Budget& budget) const;
  // Room for one tree, kept so that a run of small ones does not allocate for each.
  Shapes& emptied_scratch() {
    scratch.clear();
    return scratch;
  }

  FamilyName name;
  Limits limits;
  std::unique_ptr<ShapeSet> set;
  Shapes scratch{set->arity()};
};

}  // namespace treepack
