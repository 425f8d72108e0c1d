// A block's trees, with any one node's values as a JSON object, for hosts that keep trees in rows.
//
// A NodeJson belongs to one thread at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "treepack/error.h"
#include "treepack/file.h"
#include "treepack/forest.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

class TREEPACK_EXPORT NodeJson {
 public:
  // Decodes the block that a FileReader of `source` has described. `limits` bound that; and, each
  // apart, the index of values that the first call of `values` makes, and every object.
  static Result<NodeJson> read(const RandomSource& source, const BlockInfo& block,
                               const Limits& limits = {}) noexcept;
  NodeJson(NodeJson&&) noexcept;
  NodeJson& operator=(NodeJson&&) noexcept;
  ~NodeJson();

  // The block's trees, with no columns.
  const Forest& shapes() const noexcept;
  // The values of the node with that preorder number, and at a root those of its tree, spelled as
  // in a conversion to JSON: so NaN and Infinity are bare words. Gives up with `buffer_too_small`
  // soon after the text passes `max_size` bytes.
  Result<std::string> values(std::size_t node, std::size_t max_size = SIZE_MAX) noexcept;

 private:
  struct State;
  explicit NodeJson(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace treepack
