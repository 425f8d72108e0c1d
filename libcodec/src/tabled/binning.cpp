#include "tabled/binning.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/flat_map.h"
#include "tabled/prices.h"

namespace treepack {
namespace {

// Numbers are counted in the cells of octaves, and a bin is a cell, an octave, or a half of a bin.
constexpr unsigned kCellBits = 4;
constexpr unsigned kCells = 1 << kCellBits;

// To state a bin and its level.
constexpr Price kBinPrice = 12 * kBitPrice;
constexpr Price kShiftPrice = 16 * kBitPrice;

struct Cell {
  std::uint32_t count = 0;
  std::uint64_t any_bits = 0;  // Of its numbers.
};

// The 2^span words from `base`.
struct Octave {
  std::uint64_t base = 0;
  std::int16_t tag = 0;
  std::uint8_t span = 0;

  bool operator==(const Octave&) const = default;
};

unsigned span_of(WordKind kind, std::uint64_t word) {
  if (kind == WordKind::float32) return 23;
  if (kind == WordKind::float64) return 52;
  if (kind == WordKind::symbol && word < 256) return kCellBits;
  const std::uint64_t size = word >> 63 != 0 ? ~word : word;
  return bit_length(size | kCells) - 1;
}

// Single words that are so common that each repays a bin of its own, as a default value is.
class Spikes {
 public:
  explicit Spikes(const TabledNumbers& numbers) {
    constexpr std::size_t kSampled = 512;
    constexpr std::size_t kMostSpikes = 48;
    const std::size_t stride = numbers.words.size() / kSampled | 1;
    std::vector<std::uint64_t> sample;
    for (std::size_t at = 0; at < numbers.words.size(); at += stride) {
      const std::uint64_t word = numbers.words[at];
      if (span_of(numbers.kind, word) > kCellBits + 3) sample.push_back(word);
    }
    std::ranges::sort(sample);
    std::size_t found = 0;
    for (auto run = sample.begin(); run != sample.end() && found < kMostSpikes;) {
      const auto end = std::upper_bound(run, sample.end(), *run);
      const auto bits = static_cast<std::ptrdiff_t>(span_of(numbers.kind, *run) - kCellBits);
      // Stating one takes about twice its bits.
      if (end - run >= 4 && (end - run) * static_cast<std::ptrdiff_t>(stride) * (bits - 2) > 160) {
        words_[place_of(*run)] = *run;
        ++found;
      }
      run = end;
    }
  }

  // Zero marks a free place, and so is never held.
  bool holds(std::uint64_t word) const { return word != 0 && words_[place_of(word)] == word; }

 private:
  static std::size_t place_of(std::uint64_t word) { return word * kGolden >> 56; }

  std::array<std::uint64_t, 256> words_{};
};

class Binner {
 public:
  explicit Binner(const TabledNumbers& numbers) : numbers_(numbers) {
    numbers_by_hash_.fill(kAnsSymbols);
  }

  std::optional<Binning> choose() {
    if (!count_cells()) return std::nullopt;
    std::vector<std::uint32_t> order(octaves_.size());
    std::iota(order.begin(), order.end(), 0);
    // Bins that meet are the cheapest to state, so spikes go last.
    std::ranges::sort(order, {}, [&](std::uint32_t number) {
      const Octave& octave = octaves_[number];
      return std::tuple(octave.span == 0, octave.tag, static_cast<std::int64_t>(octave.base));
    });
    bin_of_cell_.resize(cells_.size());
    for (Price price = kBinPrice; bins_.empty() || bins_.size() > kAnsSymbols; price *= 2) {
      bins_.clear();
      for (const std::uint32_t number : order) divide(number, price);
    }

    Binning binning{std::move(bins_), std::vector<std::uint8_t>(cell_of_number_.size())};
    std::ranges::transform(cell_of_number_, binning.symbols.begin(),
                           [&](std::uint16_t cell) { return bin_of_cell_[cell]; });
    return binning;
  }

 private:
  bool count_cells() {
    const Spikes spikes(numbers_);
    const WordKind kind = numbers_.kind;
    const bool of_floats = kind == WordKind::float32 || kind == WordKind::float64;
    const std::span<const std::uint64_t> words = numbers_.words;
    const std::span<const std::int16_t> tags = numbers_.tags;
    // Most words are small and have no tag. Each of these is a cell's number plus 1, once it is
    // known.
    std::array<std::uint16_t, 256> cell_of_small{};
    cell_of_number_.resize(words.size());
    for (std::size_t at = 0; at < words.size(); ++at) {
      const std::uint64_t word = words[at];
      const std::int16_t tag = tags.empty() ? std::int16_t{} : tags[at];
      const bool is_small = word < cell_of_small.size() && tag == 0;
      std::size_t cell = is_small ? cell_of_small[word] : 0;
      if (cell-- == 0) {
        const bool is_alone = spikes.holds(word) || (of_floats && word == 0);
        const unsigned span = is_alone ? 0 : span_of(kind, word);
        const std::uint32_t octave =
            number_of({word >> span << span, tag, static_cast<std::uint8_t>(span)});
        if (octave == kAnsSymbols) return false;
        cell = octave * kCells + (is_alone ? 0 : word >> (span - kCellBits) & (kCells - 1));
        cells_[cell].any_bits |= word;
        if (is_small) cell_of_small[word] = static_cast<std::uint16_t>(cell + 1);
      }
      ++cells_[cell].count;
      cell_of_number_[at] = static_cast<std::uint16_t>(cell);
    }
    return true;
  }

  // kAnsSymbols if it would be one too many.
  std::uint32_t number_of(const Octave& octave) {
    const std::uint64_t key = (octave.base >> octave.span) + (octave.span << 12U) +
                              (static_cast<std::uint64_t>(octave.tag) << 20);
    for (std::size_t place = key * kGolden >> 52;; place = (place + 1) % numbers_by_hash_.size()) {
      std::uint16_t& number = numbers_by_hash_[place];
      if (number != kAnsSymbols && octaves_[number] == octave) return number;
      if (number != kAnsSymbols) continue;
      if (octaves_.size() == kAnsSymbols) return kAnsSymbols;
      octaves_.push_back(octave);
      cells_.resize(cells_.size() + kCells);
      return number = static_cast<std::uint16_t>(octaves_.size() - 1);
    }
  }

  static unsigned shift_of(const Cell& cell, unsigned span) {
    const auto zeros = static_cast<unsigned>(std::countr_zero(cell.any_bits | 1ULL << span));
    return Price{cell.count} * zeros * kBitPrice > kShiftPrice ? zeros : 0;
  }

  // What tables for several keys would gain from a division is not seen in the counts of all.
  Price unseen_gain(const Cell& whole, unsigned span, unsigned depth) const {
    if (numbers_.keys.empty()) return 0;
    if (span == kCellBits)
      return Price{whole.count} * kBitPrice / (numbers_.kind == WordKind::symbol ? 2 : 8);
    return depth == 0 ? Price{whole.count} * kBitPrice / 16 : 0;
  }

  // The parts of an octave form a heap: the whole is 1, and part p has the halves 2p and 2p + 1.
  void divide(std::uint32_t number, Price bin_price) {
    const Octave& octave = octaves_[number];
    if (octave.span == 0) {
      bin_of_cell_[number * kCells] = static_cast<std::uint8_t>(bins_.size());
      return bins_.push_back({octave.base, octave.tag});
    }
    std::array<Cell, 2 * kCells> parts;
    std::array<Price, 2 * kCells> prices{};
    std::array<bool, 2 * kCells> is_divided{};
    for (unsigned part = 2 * kCells; part-- > 1;) {
      const unsigned depth = bit_length(part) - 1;
      const unsigned span = octave.span - depth;
      Cell& whole = parts[part];
      whole = part >= kCells ? cells_[number * kCells + part - kCells]
                             : Cell{parts[2 * part].count + parts[2 * part + 1].count,
                                    parts[2 * part].any_bits | parts[2 * part + 1].any_bits};
      if (whole.count == 0) continue;
      prices[part] = bin_price - mass_price(whole.count) +
                     Price{whole.count} * (span - shift_of(whole, span)) * kBitPrice;
      if (part >= kCells) continue;
      const Price apart =
          prices[2 * part] + prices[2 * part + 1] - unseen_gain(whole, octave.span, depth);
      is_divided[part] = apart < prices[part];
      prices[part] = std::min(prices[part], apart);
    }

    for (unsigned cell = 0; cell < kCells;) {
      unsigned depth = 0;
      while (is_divided[(kCells + cell) >> (kCellBits - depth)]) ++depth;
      const Cell& whole = parts[(kCells + cell) >> (kCellBits - depth)];
      const unsigned span = octave.span - depth;
      const unsigned shift = shift_of(whole, span);
      std::fill_n(&bin_of_cell_[number * kCells + cell], kCells >> depth, bins_.size());
      if (whole.count > 0) {
        bins_.push_back({octave.base + (std::uint64_t{cell} << (octave.span - kCellBits)),
                         octave.tag, static_cast<std::uint8_t>(span - shift),
                         static_cast<std::uint8_t>(shift)});
      }
      cell += kCells >> depth;
    }
  }

  const TabledNumbers& numbers_;
  std::vector<Octave> octaves_;
  std::array<std::uint16_t, 4096> numbers_by_hash_;  // A hash table of the octaves' numbers.
  std::vector<Cell> cells_;
  std::vector<std::uint16_t> cell_of_number_;
  std::vector<std::uint8_t> bin_of_cell_;
  std::vector<Bin> bins_;
};

}  // namespace

std::optional<Binning> choose_bins(const TabledNumbers& numbers) {
  return Binner(numbers).choose();
}

}  // namespace treepack
