#include "plan/mixing/trials.h"

#include <algorithm>
#include <string>

#include "column/modelled_values.h"

namespace treepack {

std::uint32_t trial_size(std::uint32_t size, bool thorough) {
  return std::min(
      size, thorough ? std::clamp(size / 6, 2560U, 12288U) : std::clamp(size / 8, 1536U, 12288U));
}

bool Trials::attempt(Recipe recipe) {
  constexpr double kBytesPerContextAndValue = 0.0005;
  const std::uint32_t size = candidate_.column().size();
  const std::uint32_t count = trial_size(size, thorough_);
  std::string stated;
  write_recipe(recipe, stated);
  if (!tried_.insert(stated).second) return false;
  const std::size_t coded =
      encode_modelled(candidate_.own_column(recipe.walk), recipe, count).size();
  double bytes = static_cast<double>(coded) * size / count + static_cast<double>(stated.size());
  if (thorough_)
    bytes += kBytesPerContextAndValue * size * static_cast<double>(recipe.contexts.size());
  if (bytes >= fewest_) return false;
  fewest_ = bytes;
  best_ = std::move(recipe);
  return true;
}

}  // namespace treepack
