// Adds numbers as they are written, with no rounding.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"

namespace treepack {

class DecimalSum {
 public:
  // False, with nothing added, unless the text is a finite number.
  bool add(std::string_view number, Budget& budget);
  // As JSON has it, with as many places as the finest number added.
  std::string text() const;

 private:
  // The digits of each power of ten from `lowest_power_` up, summed with their signs and no carry.
  std::vector<std::int64_t> places_;
  std::int64_t lowest_power_ = 0;
};

}  // namespace treepack
