// Two quadratic ways to count red-black trees modulo a prime below 2^32: test oracles, and the
// benchmark's baselines.
#pragma once

#include <cstdint>
#include <vector>

namespace treepack {

// The dynamic programme over size and black height.
template <std::uint64_t kPrime>
std::uint64_t red_black_by_recurrence(std::size_t nodes) {
  std::vector<std::uint64_t> black(nodes + 1);
  std::vector<std::uint64_t> lower(nodes + 1);  // Roots of either colour, one black level down.
  std::vector<std::uint64_t> either(nodes + 1);
  std::uint64_t total = 0;
  for (std::size_t height = 0; std::size_t{1} << height <= nodes + 1; ++height) {
    either[0] = black[0] = height == 0 ? 1 : 0;
    for (std::size_t size = 1; size <= nodes; ++size) {
      std::uint64_t black_roots = 0;
      std::uint64_t red_roots = 0;
      for (std::size_t left = 0; left < size; ++left) {
        black_roots += lower[left] * lower[size - 1 - left] % kPrime;
        red_roots += black[left] * black[size - 1 - left] % kPrime;
      }
      black[size] = black_roots % kPrime;
      either[size] = (black_roots + red_roots) % kPrime;
    }
    total += black[nodes];
    lower = either;
  }
  return total % kPrime;
}

// The generating function T' = x T^2 (1 + x T)^2, with schoolbook products.
template <std::uint64_t kPrime>
std::uint64_t red_black_by_schoolbook(std::size_t nodes) {
  using Polynomial = std::vector<std::uint64_t>;
  const auto x_times_square = [nodes](const Polynomial& a) {
    Polynomial result(nodes + 1);
    for (std::size_t k = 0; k < nodes; ++k) {
      for (std::size_t i = 0; i <= k; ++i) result[k + 1] += a[i] * a[k - i] % kPrime;
      result[k + 1] %= kPrime;
    }
    return result;
  };
  Polynomial trees(nodes + 1);
  trees[0] = 1;
  std::uint64_t total = trees[nodes];
  for (std::size_t height = 1; std::size_t{1} << height <= nodes + 1; ++height) {
    Polynomial either = x_times_square(trees);
    for (std::size_t k = 0; k <= nodes; ++k) either[k] = (either[k] + trees[k]) % kPrime;
    trees = x_times_square(either);
    total += trees[nodes];
  }
  return total % kPrime;
}

}  // namespace treepack
