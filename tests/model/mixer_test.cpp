#include "model/mixer.h"

#include <cmath>
#include <random>

#include "base/range_coder.h"
#include "model/number_model.h"
#include "model/wide_counters.h"
#include "support.h"

namespace treepack {
namespace {

struct MixerState {
  std::array<std::uint32_t, 8> counters{};
  std::array<std::uint32_t, 8> checks{};
  std::array<QuadWeights, 2> weights;
  std::int16_t error = 0;
  bool answer = false;
  unsigned seen = 0;
  std::int32_t weighed = 0;
};

MixerState random_state(unsigned inputs, std::mt19937& random) {
  MixerState state{.error = static_cast<std::int16_t>(random()), .answer = random() % 2 == 0};
  state.checks.fill(0x100);
  for (unsigned input = 0; input < inputs; ++input) {
    const std::uint32_t rare = 1 + (random() % 65535 >> random() % 16);
    state.counters[input] =
        (random() % 2 == 0 ? rare : 65536 - rare) << 16 | 0x100 | random() % 256;
    if (random() % 4 == 0) state.checks[input] = 0x300;
  }
  for (QuadWeights& quad : state.weights) {
    for (std::int16_t& weight : quad.values) weight = static_cast<std::int16_t>(random());
  }
  return state;
}

// Asks one question of the inputs from `first` on.
template <class Counters>
void ask(MixerState& state, unsigned first = 0) {
  std::array<std::uint32_t*, 8> slots{};
  for (unsigned input = first; input < 8; ++input) slots[input - first] = &state.counters[input];
  const Counters counters(slots.data(), &state.checks[first]);
  state.seen |= counters.seen() << first;
  state.weighed += counters.weigh(&state.weights[first / 4]);
  counters.correct(&state.weights[first / 4], state.error);
  counters.teach(slots.data(), state.answer);
}

template <unsigned Inputs, template <unsigned> class Counters>
void check_equals_plain() {
  std::mt19937 random(Inputs);
  for (int trial = 0; trial < 3000; ++trial) {
    MixerState plain = random_state(Inputs, random);
    MixerState fast = plain;
    ask<PlainQuad<std::min(Inputs, 4U)>>(plain);
    if constexpr (Inputs > 4) ask<PlainQuad<Inputs - 4>>(plain, 4);
    ask<Counters<Inputs>>(fast);
    REQUIRE(fast.seen == plain.seen);
    REQUIRE(fast.weighed == plain.weighed);
    REQUIRE(fast.weights[0].values == plain.weights[0].values);
    REQUIRE(fast.weights[1].values == plain.weights[1].values);
    REQUIRE(fast.counters == plain.counters);
  }
}

TEST_CASE("the vector arithmetic equals the plain") {
  check_equals_plain<1, Quad>();
  check_equals_plain<2, Quad>();
  check_equals_plain<3, Quad>();
  check_equals_plain<4, Quad>();
  check_equals_plain<5, QuadPair>();
  check_equals_plain<6, QuadPair>();
}

TEST_CASE("the AVX2 arithmetic equals the plain" * doctest::skip(!has_wide_vectors())) {
  check_equals_plain<6, WideCounters>();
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
