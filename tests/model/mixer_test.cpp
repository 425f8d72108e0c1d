#include "model/mixer.h"

#include <cmath>
#include <random>

#include "base/range_coder.h"
#include "model/number_model.h"
#include "support.h"

namespace treepack {
namespace {

template <unsigned Used>
void check_quads_agree() {
  std::mt19937 random(Used);
  for (int trial = 0; trial < 5000; ++trial) {
    std::array<std::uint32_t, 4> plain{};
    std::array<std::uint32_t, 4> checks = {0x100, 0x100, 0x100, 0x100};
    QuadWeights plain_weights;
    for (unsigned input = 0; input < Used; ++input) {
      const std::uint32_t rare = 1 + (random() % 65535 >> random() % 16);
      plain[input] = (random() % 2 == 0 ? rare : 65536 - rare) << 16 | 0x100 | random() % 256;
      if (random() % 4 == 0) checks[input] = 0x300;
    }
    for (std::int16_t& weight : plain_weights.values) weight = static_cast<std::int16_t>(random());
    std::array<std::uint32_t, 4> fast = plain;
    QuadWeights fast_weights = plain_weights;
    std::uint32_t* const plain_slots[] = {&plain[0], &plain[1], &plain[2], &plain[3]};
    std::uint32_t* const fast_slots[] = {&fast[0], &fast[1], &fast[2], &fast[3]};
    const PlainQuad<Used> reference(plain_slots, checks.data());
    const Quad<Used> quad(fast_slots, checks.data());
    const auto error = static_cast<std::int16_t>(random());
    REQUIRE(quad.seen() == reference.seen());
    REQUIRE(quad.weigh(fast_weights) == reference.weigh(plain_weights));
    reference.correct(plain_weights, error);
    quad.correct(fast_weights, error);
    reference.teach(plain_slots, trial % 2 == 0);
    quad.teach(fast_slots, trial % 2 == 0);
    REQUIRE(fast_weights.values == plain_weights.values);
    REQUIRE(fast == plain);
  }
}

TEST_CASE("the vector arithmetic equals the plain") {
  check_quads_agree<1>();
  check_quads_agree<2>();
  check_quads_agree<3>();
  check_quads_agree<4>();
}

TEST_CASE("a mixer comes within 5% of the entropy, whichever input holds the context") {
  constexpr int kAnswers = 40000;
  const double entropy = -kAnswers * (0.1 * std::log2(0.1) + 0.9 * std::log2(0.9));
  for (unsigned useful = 0; useful < Mixer::kMaxInputs; ++useful) {
    std::mt19937 random(1);
    std::string bytes;
    RangeEncoder coder(bytes);
    Budget budget;
    Mixer mixer(useful + 1, 12, budget);
    for (int count = 0; count < kAnswers; ++count) {
      const unsigned context = random() % 2;
      for (unsigned input = 0; input <= useful; ++input) {
        mixer.set_context(input, input == useful ? context : random() % 3);
      }
      mixer.code(coder, (random() % 10 == 0) == (context == 0), {});
    }
    coder.finish();
    CHECK(static_cast<double>(bytes.size()) * 8 < entropy * 1.05);
  }
}

template <class Coder>
void code_numbers(Coder coder, unsigned fraction_bits, bool trailing_zeros) {
  std::mt19937_64 random(3);
  Budget budget;
  Mixer mixer(1, 12, budget);
  mixer.set_context(0, 0);
  NumberModel model(0, fraction_bits, trailing_zeros);
  for (unsigned count = 0; count < 2000; ++count) {
    std::uint64_t word = random() >> random() % 64 << random() % 64;
    if (count < 128)
      word = count % 2 == 0 ? low_mask(count / 2 + 1) : std::uint64_t{1} << count / 2;
    if (fraction_bits == 23) word &= UINT32_MAX;
    REQUIRE(model.code(coder, mixer, 0, Coder::kEncodes ? word : 0) == word);
  }
  coder.finish();
}

TEST_CASE("every kind of word round-trips as an integer and as a float") {
  for (const unsigned fraction_bits : {0U, 23U, 52U}) {
    for (const bool trailing_zeros : {false, true}) {
      std::string bytes;
      code_numbers(RangeEncoder(bytes), fraction_bits, trailing_zeros);
      code_numbers(RangeDecoder(bytes), fraction_bits, trailing_zeros);
    }
  }
}

}  // namespace
}  // namespace treepack
