// Format: models.md, "The mixer".
// The arithmetic of the mixer, on four inputs at a time. `PlainQuad` says what is computed;
// `VectorQuad` computes the same with SSE2, which every x86-64 processor has.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace treepack {

// A counter holds, from the top: the chance of a yes (16 bits, never 0), a check on its context
// (8 bits, never 0), and how often it has been taught (8 bits).
inline constexpr std::uint32_t kCheckBits = 0xFF00;
inline constexpr std::uint32_t kEvenChance = 0x80000000;

// Two for each input: on its log-odds, and on those times its counter's rate.
struct alignas(16) QuadWeights {
  static constexpr unsigned kFractionBits = 13;
  std::array<std::int16_t, 8> values{};
};

// A quad is made from where its counters are and the checks that they should have. Only the first
// `Used` inputs exist. A counter with another check is replaced by a new one.
template <unsigned Used>
class PlainQuad {
 public:
  PlainQuad(std::uint32_t* const* slots, const std::uint32_t* checks) {
    for (unsigned input = 0; input < Used; ++input) {
      const bool known = (*slots[input] & kCheckBits) == checks[input];
      seen_ |= (known ? 1U : 0U) << input;
      const std::uint32_t counter = counters_[input] =
          known ? *slots[input] : kEvenChance | checks[input];
      const std::int32_t odds =
          (rough_log(counter >> 16) - rough_log(65536 - (counter >> 16))) >> 15;
      signals_[2 * input] = odds;
      signals_[2 * input + 1] = odds * static_cast<std::int32_t>(rate(counter)) >> 15;
    }
  }

  // A bit for each input whose counter was there.
  unsigned seen() const { return seen_; }

  std::int32_t weigh(const QuadWeights* weights) const {
    std::int32_t sum = 0;
    for (unsigned at = 0; at < 2 * Used; ++at) sum += signals_[at] * weights->values[at];
    return sum;
  }

  void correct(QuadWeights* weights, std::int16_t error) const {
    for (unsigned at = 0; at < 2 * Used; ++at) {
      const std::int32_t change = ((signals_[at] * error >> 16) + 1) >> 1;
      weights->values[at] =
          static_cast<std::int16_t>(std::clamp(weights->values[at] + change, -32768, 32767));
    }
  }

  void teach(std::uint32_t* const* slots, bool answer) const {
    for (unsigned input = 0; input < Used; ++input) {
      const std::uint32_t counter = counters_[input];
      const std::uint32_t doubt = answer ? 65535 - (counter >> 16) : counter >> 16;
      const std::uint32_t left = doubt - (doubt * (2 * rate(counter)) >> 16);
      *slots[input] = (answer ? 65535 - left : left) << 16 | (counter & kCheckBits) |
                      std::min((counter & 255) + 1, 255U);
    }
  }

 private:
  // In 32768.
  static std::uint32_t rate(std::uint32_t counter) { return 65536 / (2 * (counter & 255) + 3); }
  // log2 in 2^23, exact at the powers of two and straight between them.
  static std::int32_t rough_log(std::uint32_t value) {
    const auto whole = static_cast<unsigned>(std::bit_width(value)) - 1;
    return static_cast<std::int32_t>((whole << 23) + ((value - (1U << whole)) << (23 - whole)));
  }

  std::array<std::uint32_t, 4> counters_{};
  std::array<std::int32_t, 8> signals_{};
  unsigned seen_ = 0;
};

#if defined(__SSE2__)

template <unsigned Used>
class VectorQuad {
 public:
  VectorQuad(std::uint32_t* const* slots, const std::uint32_t* checks) {
    const auto fetch = [&](unsigned input) {
      return _mm_cvtsi32_si128(static_cast<int>(*slots[input]));
    };
    __m128i held = fetch(0);
    if constexpr (Used > 1) held = _mm_unpacklo_epi32(held, fetch(1));
    if constexpr (Used == 3) held = _mm_unpacklo_epi64(held, fetch(2));
    if constexpr (Used == 4)
      held = _mm_unpacklo_epi64(held, _mm_unpacklo_epi32(fetch(2), fetch(3)));
    // An input that does not exist reads as 0, so it is new, and its signals are 0.
    const __m128i wanted = _mm_loadu_si128(reinterpret_cast<const __m128i*>(checks));
    const __m128i known = _mm_cmpeq_epi32(_mm_and_si128(held, each(kCheckBits)), wanted);
    seen_ = static_cast<unsigned>(_mm_movemask_ps(_mm_castsi128_ps(known)));
    counters_ = _mm_or_si128(_mm_and_si128(known, _mm_xor_si128(held, each(kEvenChance))), wanted);
    counters_ = _mm_xor_si128(counters_, each(kEvenChance));
    // A small integer as a float has the bits of its rough logarithm.
    const auto log_of = [](__m128i value) { return _mm_castps_si128(_mm_cvtepi32_ps(value)); };
    const __m128i chance = _mm_srli_epi32(counters_, 16);
    const __m128i odds = _mm_srai_epi32(
        _mm_sub_epi32(log_of(chance), log_of(_mm_sub_epi32(each(65536), chance))), 15);
    // No quotient here is near enough to a whole number for the rounding mode to matter.
    const __m128 count = _mm_cvtepi32_ps(_mm_and_si128(counters_, each(255)));
    rates_ = _mm_slli_epi32(
        _mm_cvttps_epi32(_mm_div_ps(_mm_set1_ps(32768), _mm_add_ps(count, _mm_set1_ps(1.5F)))), 16);
    signals_ = _mm_or_si128(_mm_and_si128(odds, each(0xFFFF)),
                            _mm_mulhi_epi16(_mm_slli_epi32(odds, 17), rates_));
  }

  unsigned seen() const { return seen_; }

  std::int32_t weigh(const QuadWeights* weights) const {
    __m128i sums = _mm_madd_epi16(signals_, load(weights));
    if constexpr (Used > 2) sums = _mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0x4E));
    if constexpr (Used > 1) sums = _mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0xB1));
    return _mm_cvtsi128_si32(sums);
  }

  void correct(QuadWeights* weights, std::int16_t error) const {
    const __m128i products = _mm_mulhi_epi16(signals_, _mm_set1_epi16(error));
    const __m128i changes = _mm_srai_epi16(_mm_add_epi16(products, _mm_set1_epi16(1)), 1);
    store(weights, _mm_adds_epi16(load(weights), changes));
  }

  void teach(std::uint32_t* const* slots, bool answer) const {
    const __m128i flip = each(answer ? 0xFFFF0000 : 0);
    __m128i taught = _mm_xor_si128(counters_, flip);
    taught = _mm_sub_epi16(taught, _mm_mulhi_epu16(taught, _mm_add_epi16(rates_, rates_)));
    taught = _mm_adds_epu8(_mm_xor_si128(taught, flip), each(1));
    const auto low = [](__m128i lanes) {
      return static_cast<std::uint32_t>(_mm_cvtsi128_si32(lanes));
    };
    *slots[0] = low(taught);
    if constexpr (Used > 1) *slots[1] = low(_mm_shuffle_epi32(taught, 1));
    if constexpr (Used > 2) *slots[2] = low(_mm_shuffle_epi32(taught, 2));
    if constexpr (Used > 3) *slots[3] = low(_mm_shuffle_epi32(taught, 3));
  }

 private:
  static __m128i each(std::uint32_t value) { return _mm_set1_epi32(static_cast<int>(value)); }
  static __m128i load(const QuadWeights* weights) {
    return _mm_load_si128(reinterpret_cast<const __m128i*>(weights));
  }

  // An __m128i may alias anything, so storing one would make the compiler reload all it knows.
  static void store(QuadWeights* weights, __m128i values) {
    *weights = std::bit_cast<QuadWeights>(values);
  }

  __m128i counters_;
  __m128i rates_;  // In the upper half of each lane.
  __m128i signals_;
  unsigned seen_;
};

template <unsigned Used>
using Quad = VectorQuad<Used>;

#else

template <unsigned Used>
using Quad = PlainQuad<Used>;

#endif

// Five or six inputs, whose two sets of weights lie side by side.
template <unsigned Used>
class QuadPair {
 public:
  QuadPair(std::uint32_t* const* slots, const std::uint32_t* checks)
      : first_(slots, checks), second_(slots + 4, checks + 4) {}

  unsigned seen() const { return first_.seen() | second_.seen() << 4; }
  std::int32_t weigh(const QuadWeights* weights) const {
    return first_.weigh(weights) + second_.weigh(weights + 1);
  }
  void correct(QuadWeights* weights, std::int16_t error) const {
    first_.correct(weights, error);
    second_.correct(weights + 1, error);
  }
  void teach(std::uint32_t* const* slots, bool answer) const {
    first_.teach(slots, answer);
    second_.teach(slots + 4, answer);
  }

 private:
  Quad<4> first_;
  Quad<Used - 4> second_;
};

}  // namespace treepack
