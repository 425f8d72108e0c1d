// Format: models.md, "The mixer".

#include "model/mixer.h"

#include "base/bytes.h"

namespace treepack {
namespace {

// ln 2, since the inputs are in bits and the output in nats: at first they are averaged.
constexpr int kFirstWeight = 5678;

std::uint64_t table_size(unsigned bits) {
  require(bits >= Mixer::kLeastTableBits && bits <= Mixer::kMostTableBits,
          "a model's table size is out of range");
  return std::uint64_t{1} << bits;
}

}  // namespace

unsigned Mixer::table_bits_for(std::uint64_t pairs, unsigned most) {
  return std::clamp(bit_length(pairs) + 1, kLeastTableBits, most);
}

Mixer::Mixer(unsigned inputs, unsigned table_bits, Budget& budget)
    : budget_(budget),
      inputs_(inputs),
      memory_(budget, table_size(table_bits), sizeof(std::uint32_t)),
      mask_(table_size(table_bits) - 1),
      place_shift_(64 - table_bits) {
  const unsigned sets = kKinds << inputs;
  budget.take_work(table_size(table_bits) + sets);
  table_.resize(table_size(table_bits));
  checks_.fill(kLeastCheck);
  weights_.resize(2 * std::size_t{sets});
  for (unsigned set = 0; set < weights_.size(); ++set) {
    const int seen = std::max(std::popcount(set / 2 & ((1U << inputs) - 1)), 1);
    for (unsigned input = 0; input < 4; ++input) {
      weights_[set].values[2 * input] = static_cast<std::int16_t>(kFirstWeight / seen);
    }
  }
}

}  // namespace treepack
