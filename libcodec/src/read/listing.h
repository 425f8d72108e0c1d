// Spells a stretch of text that goes through some nodes in an order of its own, and shows a few
// values of each. Whatever lies between the values goes in hidden columns.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "layout/draft.h"
#include "layout/template.h"

namespace treepack {

class Listing {
 public:
  struct Hole {
    FieldId field = 0;
    Relative relative = Relative::self;
  };

  // Adds its fields to the draft, with no names, so that only the text needs them. Each entry has
  // the `holes`, in that order.
  Listing(BlockDraft& draft, std::vector<Hole> holes);

  void begin(std::size_t at) {
    written_ = at;
    entries_ = 0;
  }
  // `sources` has one for each hole, and lacks those for which the node has no value. They must
  // come in order, after all earlier ones.
  void add(std::uint32_t row, std::span<const std::optional<Token>> sources);
  // Just after the last source.
  std::size_t end() const { return written_; }
  // For the template of the tree or the block.
  std::string steps() const;

 private:
  BlockDraft& draft_;
  std::vector<Hole> holes_;
  FieldId order_;  // The field of the text before each hole follows.
  std::size_t written_ = 0;
  std::int64_t entries_ = 0;
};

}  // namespace treepack
