// A summary of what blocks hold that does not depend on where one ends and the next begins.
#pragma once

#include <xxhash.h>

#include <cstdint>
#include <memory>
#include <string_view>

#include "layout/layout.h"

namespace treepack {

// Covers the shapes, the text, and which row has which value. Of numbers that were read from text
// it covers only the rows, since their types may change and the text has their digits.
class ContentsDigest {
 public:
  ContentsDigest();

  void add(const ForestData& bare);
  void add(const Block& block, std::string_view text);

  bool operator==(const ContentsDigest& other) const;

 private:
  void add_forest(const ForestData& forest, bool is_from_text);
  void add_values(const Column& column, bool is_from_text);

  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> text_;
  std::uint64_t trees_ = 0;
  std::uint64_t nodes_ = 0;
  std::uint64_t shapes_ = 0;
  std::uint64_t values_ = 0;  // A sum, so that the order of the columns does not count.
};

}  // namespace treepack
