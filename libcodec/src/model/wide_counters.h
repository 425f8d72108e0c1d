// Format: models.md, "The mixer".
// The arithmetic of counters.h on five or six inputs at once, for processors that have AVX2. Use it
// only if `has_wide_vectors`, and from a function marked TREEPACK_WIDE so that it is inlined.
#pragma once

#include <array>
#include <cstdint>

#include "model/counters.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define TREEPACK_WIDE __attribute__((target("avx2,bmi2")))

namespace treepack {

inline bool has_wide_vectors() {
  // A host may call the library from a static constructor, before the runtime has looked.
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") != 0 && __builtin_cpu_supports("bmi2") != 0;
}

// Like two VectorQuads, whose weights lie side by side.
template <unsigned Used>
class WideCounters {
 public:
  TREEPACK_WIDE WideCounters(std::uint32_t* const* slots, const std::uint32_t* checks) {
    __m128i low = _mm_cvtsi32_si128(static_cast<int>(*slots[0]));
    low = _mm_insert_epi32(low, static_cast<int>(*slots[1]), 1);
    low = _mm_insert_epi32(low, static_cast<int>(*slots[2]), 2);
    low = _mm_insert_epi32(low, static_cast<int>(*slots[3]), 3);
    __m128i high = _mm_cvtsi32_si128(static_cast<int>(*slots[4]));
    if constexpr (Used > 5) high = _mm_insert_epi32(high, static_cast<int>(*slots[5]), 1);
    const __m256i held = _mm256_set_m128i(high, low);
    const __m256i wanted = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(checks));
    const __m256i known = _mm256_cmpeq_epi32(_mm256_and_si256(held, each(kCheckBits)), wanted);
    seen_ = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(known)));
    // Not _mm256_blendv_epi8, which g++ 12 compiles to its first operand if char is unsigned.
    counters_ = _mm256_castps_si256(
        _mm256_blendv_ps(_mm256_castsi256_ps(_mm256_or_si256(wanted, each(kEvenChance))),
                         _mm256_castsi256_ps(held), _mm256_castsi256_ps(known)));
    const __m256i chance = _mm256_srli_epi32(counters_, 16);
    const __m256i odds = _mm256_srai_epi32(
        _mm256_sub_epi32(log_of(chance), log_of(_mm256_sub_epi32(each(65536), chance))), 15);
    const __m256 count = _mm256_cvtepi32_ps(_mm256_and_si256(counters_, each(255)));
    const __m256 rates =
        _mm256_div_ps(_mm256_set1_ps(32768), _mm256_add_ps(count, _mm256_set1_ps(1.5F)));
    rates_ = _mm256_slli_epi32(_mm256_cvttps_epi32(rates), 16);
    signals_ =
        _mm256_blend_epi16(odds, _mm256_mulhi_epi16(_mm256_slli_epi32(odds, 17), rates_), 0xAA);
  }

  unsigned seen() const { return seen_; }

  TREEPACK_WIDE std::int32_t weigh(const QuadWeights* weights) const {
    const __m256i products = _mm256_madd_epi16(signals_, load(weights));
    __m128i sums =
        _mm_add_epi32(_mm256_castsi256_si128(products), _mm256_extracti128_si256(products, 1));
    sums = _mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0x4E));
    return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0xB1)));
  }

  TREEPACK_WIDE void correct(QuadWeights* weights, std::int16_t error) const {
    const __m256i products = _mm256_mulhi_epi16(signals_, _mm256_set1_epi16(error));
    const __m256i changes = _mm256_srai_epi16(_mm256_add_epi16(products, _mm256_set1_epi16(1)), 1);
    using Shorts [[gnu::vector_size(32), gnu::aligned(16)]] = std::int16_t;
    *reinterpret_cast<Shorts*>(weights) =
        reinterpret_cast<Shorts>(_mm256_adds_epi16(load(weights), changes));
  }

  TREEPACK_WIDE void teach(std::uint32_t* const* slots, bool answer) const {
    const __m256i flip = each(answer ? 0xFFFF0000 : 0);
    __m256i taught = _mm256_xor_si256(counters_, flip);
    taught = _mm256_sub_epi16(taught, _mm256_mulhi_epu16(taught, _mm256_add_epi16(rates_, rates_)));
    alignas(32) std::array<std::uint32_t, 8> counters;
    _mm256_store_si256(reinterpret_cast<__m256i*>(counters.data()),
                       _mm256_adds_epu8(_mm256_xor_si256(taught, flip), each(1)));
#pragma GCC unroll 6
    for (unsigned input = 0; input < Used; ++input) *slots[input] = counters[input];
  }

 private:
  TREEPACK_WIDE static __m256i each(std::uint32_t value) {
    return _mm256_set1_epi32(static_cast<int>(value));
  }
  TREEPACK_WIDE static __m256i log_of(__m256i value) {
    return _mm256_castps_si256(_mm256_cvtepi32_ps(value));
  }
  TREEPACK_WIDE static __m256i load(const QuadWeights* weights) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(weights));
  }

  __m256i counters_;
  __m256i rates_;
  __m256i signals_;
  unsigned seen_;
};

}  // namespace treepack

#else

#define TREEPACK_WIDE

namespace treepack {

inline bool has_wide_vectors() { return false; }

template <unsigned Used>
using WideCounters = QuadPair<Used>;

}  // namespace treepack

#endif
