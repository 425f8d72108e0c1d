// Format: tabled.md, "Tables" and "The ANS code".

#include "tabled/ans.h"

#include "model/wide_counters.h"

namespace treepack {

void share_slots(std::span<const std::uint16_t> levels, unsigned most_bits,
                 std::span<AnsShare> shares) {
  std::uint64_t total = 0;
  std::uint32_t used = 0;
  for (const std::uint64_t level : levels) {
    total += level * level;
    used += level != 0 ? 1 : 0;
  }
  require(total > 0, "a table has no symbols");

  const unsigned bits = std::min(most_bits, bit_length(total) + 1);
  const std::uint64_t spare = (1U << bits) - used;
  std::uint64_t weight = 0;
  std::uint32_t start = 0;
  used = 0;
  for (std::size_t symbol = 0; symbol < levels.size(); ++symbol) {
    std::uint32_t end = start;
    if (const std::uint64_t level = levels[symbol]; level != 0) {
      weight += level * level;
      end = ++used + static_cast<std::uint32_t>(weight * spare / total);
    }
    shares[symbol] = {static_cast<std::uint16_t>(start), static_cast<std::uint16_t>(end - start),
                      bits};
    start = end;
  }
}

AnsEncoder::AnsEncoder(std::size_t count, unsigned lanes)
    : left_(count), lanes_(lanes), words_(count + 1), first_(words_.size()) {
  states_.fill(kLeastAnsState);
}

std::string AnsEncoder::finish() const {
  std::string code;
  for (std::size_t lane = 0; lane < lanes_; ++lane) put_word(code, states_[lane]);
  return code.append(reinterpret_cast<const char*>(words_.data() + first_),
                     2 * (words_.size() - first_));
}

void add_slots(std::span<const AnsShare> shares, std::vector<AnsSlot>& slots) {
  const std::size_t first = slots.size();
  slots.resize(first + (std::size_t{1} << shares[0].bits));
  AnsSlot* next = slots.data() + first;
  for (std::uint32_t symbol = 0; symbol < shares.size(); ++symbol) {
    const std::uint32_t size = shares[symbol].size;
    for (std::uint32_t place = 0; place < size; ++place) {
      *next++ = (size - 1) << 20 | place << 8 | symbol;
    }
  }
}

AnsDecoder::AnsDecoder(std::string_view code, unsigned lanes) : code_(code), at_(4 * lanes) {
  states_.fill(kLeastAnsState);
  ByteReader in(code);
  for (unsigned lane = 0; lane < lanes; ++lane) {
    states_[lane] = in.word<std::uint32_t>();
    require(states_[lane] >= kLeastAnsState, "an ANS state is out of range");
  }
}

void AnsDecoder::finish() const {
  require(at_ == code_.size() && std::ranges::count(states_, kLeastAnsState) == kAnsLanes,
          "an ANS code does not end with its symbols");
}

#if defined(__x86_64__)

namespace {

// For each set of eight lanes that need a word, which of the next words each lane takes.
constexpr auto kWordOfLane = [] {
  std::array<std::uint64_t, 256> table{};
  for (unsigned lanes = 0; lanes < table.size(); ++lanes) {
    for (unsigned lane = 0; lane < 8; ++lane) {
      table[lanes] |= std::uint64_t(std::popcount(lanes & ((1U << lane) - 1))) << 8 * lane;
    }
  }
  return table;
}();

// Advances eight lanes, and returns their symbols. Sixteen bytes at `code` must be readable.
TREEPACK_WIDE inline __m256i step_eight_lanes(__m256i& states, const char*& code,
                                              const AnsSlot* table, unsigned bits) {
  const __m256i places = _mm256_and_si256(states, _mm256_set1_epi32((1 << bits) - 1));
  const __m256i slots = _mm256_i32gather_epi32(reinterpret_cast<const int*>(table), places, 4);
  const __m256i sizes = _mm256_add_epi32(_mm256_srli_epi32(slots, 20), _mm256_set1_epi32(1));
  const __m256i rests = _mm256_srli_epi32(_mm256_slli_epi32(slots, 12), 20);
  const __m256i highs = _mm256_srl_epi32(states, _mm_cvtsi32_si128(static_cast<int>(bits)));
  states = _mm256_add_epi32(_mm256_mullo_epi32(sizes, highs), rests);

  const __m256i is_low = _mm256_cmpeq_epi32(_mm256_srli_epi32(states, 16), _mm256_setzero_si256());
  const auto lanes = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(is_low)));
  const __m256i words = _mm256_permutevar8x32_epi32(
      _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(code))),
      _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<long long>(kWordOfLane[lanes]))));
  const __m256i shifts = _mm256_and_si256(is_low, _mm256_set1_epi32(16));
  states = _mm256_or_si256(_mm256_sllv_epi32(states, shifts), _mm256_and_si256(words, is_low));
  code += 2 * std::popcount(lanes);
  return _mm256_and_si256(slots, _mm256_set1_epi32(0xFF));
}

}  // namespace

TREEPACK_WIDE std::size_t AnsDecoder::next_with_vectors(const AnsSlot* slots, unsigned bits,
                                                        std::span<std::uint8_t> symbols) {
  auto* const stored = reinterpret_cast<__m256i*>(states_.data());
  __m256i low = _mm256_loadu_si256(stored);
  __m256i high = _mm256_loadu_si256(stored + 1);
  std::size_t done = 0;
  for (; done + kAnsLanes <= symbols.size() && at_ + 2 * kAnsLanes <= code_.size();
       done += kAnsLanes) {
    const char* code = code_.data() + at_;
    const __m256i first = step_eight_lanes(low, code, slots, bits);
    const __m256i second = step_eight_lanes(high, code, slots, bits);
    at_ = static_cast<std::size_t>(code - code_.data());
    const __m256i shorts = _mm256_permute4x64_epi64(_mm256_packus_epi32(first, second), 0xD8);
    _mm_storeu_si128(
        reinterpret_cast<__m128i*>(&symbols[done]),
        _mm_packus_epi16(_mm256_castsi256_si128(shorts), _mm256_extracti128_si256(shorts, 1)));
  }
  _mm256_storeu_si256(stored, low);
  _mm256_storeu_si256(stored + 1, high);
  return done;
}

#else

std::size_t AnsDecoder::next_with_vectors(const AnsSlot* /*slots*/, unsigned /*bits*/,
                                          std::span<std::uint8_t> /*symbols*/) {
  return 0;
}

#endif

void AnsDecoder::next_interleaved(const AnsSlot* slots, unsigned bits,
                                  std::span<std::uint8_t> symbols, bool may_use_vectors) {
  const bool uses_vectors = may_use_vectors && has_wide_vectors();
  for (std::size_t at = uses_vectors ? next_with_vectors(slots, bits, symbols) : 0;
       at < symbols.size(); ++at) {
    symbols[at] = next(slots, bits, at % kAnsLanes);
  }
}

}  // namespace treepack
