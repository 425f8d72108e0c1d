#include "shape/random.h"

#include <vector>

#include "base/failure.h"
#include "shape/tree_coder.h"

namespace treepack {

Random::Random(std::uint64_t seed) {
  for (std::uint64_t& word : state_) {
    word = seed += 0x9E3779B97F4A7C15;
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
    word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
    word ^= word >> 31;
  }
}

// Martin and Orr's generator picks each entry of the inversion table by trying values from the
// highest down. Each try is one step of the word, and its probability is a ratio of small integers:
// with m steps and a ones left and s positions open, it is 0 in (s - 1)(m + 1 - a) cases of s * m.
// The two factors are drawn apart, so that no product overflows.
void append_random_tree(std::uint32_t nodes, Random& random, Shapes& out, Budget& budget) {
  const std::uint64_t arity = out.arity == kOrdered ? kBinary : out.arity;
  std::uint64_t steps = word_steps(out.arity, nodes);
  const ScopedMemory word_memory(budget, limbs_for(steps), sizeof(Limb));
  const ScopedMemory scratch_memory(budget, word_scratch_size(nodes), sizeof(std::uint32_t));
  budget.take_work(steps, 2);
  std::vector<Limb> word(limbs_for(steps));
  std::uint64_t open = 1;
  for (std::uint64_t ones = word_ones(out.arity, nodes); ones > 0; --steps) {
    const bool first_factor_fails = random.below(open) == 0;
    const bool second_factor_fails = random.below(steps) < ones - 1;
    const bool is_one = first_factor_fails || second_factor_fails;
    raise_bit(word.data(), steps - 1, is_one);
    ones -= std::uint64_t{is_one};
    open += std::uint64_t{is_one} * arity - 1;
  }
  std::vector<std::uint32_t> scratch(word_scratch_size(nodes));
  require(append_word(word.data(), nodes, scratch.data(), out), "a random word is not a tree");
}

}  // namespace treepack
