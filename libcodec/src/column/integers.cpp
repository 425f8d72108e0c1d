// Format: blocks.md, "Integer sequences".

#include "column/integers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <type_traits>

#include "base/bits.h"
#include "base/tabulate.h"
#include "base/word_numbers.h"
#include "column/blob.h"

namespace treepack {
namespace {

constexpr unsigned kWidest = 64;
constexpr unsigned kDictionary = kWidest + 9;
// Shorter sequences cannot repay the overhead of anything but plain packing.
constexpr std::size_t kWorthCompressing = 48;

// How a first-use sequence shows its numbers.
enum FirstUse : unsigned {
  kAsTheyAre,
  kNewAsZero,    // 0 for a first use, else the number + 1.
  kBackFromNew,  // How far each is below the next new one.
};

std::string as_planes(std::span<const std::uint64_t> words, WordRange range) {
  std::string planes;
  std::string plane(words.size(), '\0');
  for (unsigned shift = 0; shift < range.width; shift += 8) {
    std::ranges::transform(words, plane.data(), [=](std::uint64_t word) {
      return static_cast<char>((word - range.least) >> shift);
    });
    write_blob(plane, BlobEffort::quick, planes);
  }
  return planes;
}

// `words` must not be empty.
void write_undictionaried(std::span<const std::uint64_t> words, WordRange range, std::string& out) {
  const std::size_t packed_size = (words.size() * range.width + 7) / 8;
  const std::string planes = packed_size >= kWorthCompressing ? as_planes(words, range) : "";
  const bool use_planes = !planes.empty() && planes.size() < packed_size;
  put_byte(out, use_planes ? kWidest + (range.width + 7) / 8 : range.width);
  put_varint(out, zigzag(static_cast<std::int64_t>(range.least)));
  if (use_planes) {
    out += planes;
  } else if (range.width > 0) {
    BitWriter bits(out);
    for (const std::uint64_t word : words) bits.put(word - range.least, range.width);
    bits.finish();
  }
}

// The number whose bytes are at `at` in each plane. Halves are joined in the narrowest type that
// holds them, which makes for the fewest vector instructions.
template <unsigned kPlanes>
inline auto join_bytes(const char* const* planes, std::size_t at) {
  if constexpr (kPlanes == 1) {
    return static_cast<std::uint8_t>(planes[0][at]);
  } else {
    using Joined =
        std::conditional_t<kPlanes == 2, std::uint16_t,
                           std::conditional_t<kPlanes <= 4, std::uint32_t, std::uint64_t>>;
    constexpr unsigned kLow = std::bit_ceil(kPlanes) / 2;
    return static_cast<Joined>(join_bytes<kLow>(planes, at) |
                               Joined{join_bytes<kPlanes - kLow>(planes + kLow, at)} << 8 * kLow);
  }
}

template <unsigned kPlanes>
Words read_planes(ByteReader& in, std::size_t count, std::uint64_t least, Budget& budget) {
  std::array<std::string, kPlanes> planes;
  std::array<const char*, kPlanes> bytes{};
  for (unsigned plane = 0; plane < kPlanes; ++plane) {
    planes[plane] = read_blob(in, budget);
    require(planes[plane].size() == count, "a byte plane is of the wrong length");
    bytes[plane] = planes[plane].data();
  }
  Words words = tabulate<std::uint64_t>(
      count, [=](std::size_t at) { return least + join_bytes<kPlanes>(bytes.data(), at); });
  budget.return_memory(kPlanes * count);
  return words;
}

Words read_undictionaried(ByteReader& in, std::size_t count, Budget& budget) {
  if (count == 0) return {};
  const unsigned mode = in.byte();
  if (mode >= kDictionary) fail_unknown("integer coding", mode);
  const auto least = static_cast<std::uint64_t>(unzigzag(in.varint()));
  budget.take_work(count);
  if (mode <= kWidest) {
    const std::string_view packed = in.take((count * mode + 7) / 8);
    if (mode == 8) {
      return tabulate<std::uint64_t>(
          count, [=](std::size_t at) { return least + static_cast<std::uint8_t>(packed[at]); });
    }
    Words words(count, least);
    if (mode == 0) return words;
    BitReader bits(packed);
    bits.add_to_each(mode, words);
    bits.finish();
    return words;
  }
  constexpr std::array kReaders = {read_planes<1>, read_planes<2>, read_planes<3>, read_planes<4>,
                                   read_planes<5>, read_planes<6>, read_planes<7>, read_planes<8>};
  return kReaders[mode - kWidest - 1](in, count, least, budget);
}

struct Dictionary {
  std::string stored;  // Empty unless enough words repeat.
  bool is_sure_to_win = false;
};

// Most columns show that they do not repeat within their first part.
Dictionary as_dictionary(std::span<const std::uint64_t> words, WordRange range) {
  constexpr std::size_t kTrial = 4096;
  WordNumbers numbers(words.size());
  const Words& distinct = numbers.words();
  Words ids;
  ids.reserve(words.size());
  for (const std::uint64_t word : words) {
    ids.push_back(numbers.number(word));
    const bool judged = ids.size() % kTrial == 0 || ids.size() == words.size();
    if (judged && distinct.size() > ids.size() - ids.size() / 8) return {};
  }
  std::string stored;
  put_byte(stored, kDictionary);
  put_varint(stored, distinct.size());
  write_undictionaried(distinct, range, stored);
  write_first_use(ids, distinct.size(), stored);
  return {std::move(stored), range.width > 24 && distinct.size() <= words.size() / 2};
}

}  // namespace

WordRange range_of(std::span<const std::uint64_t> words) {
  std::int64_t least = INT64_MAX;
  std::int64_t most = INT64_MIN;
  for (const std::uint64_t word : words) {
    least = std::min(least, static_cast<std::int64_t>(word));
    most = std::max(most, static_cast<std::int64_t>(word));
  }
  const auto base = static_cast<std::uint64_t>(least);
  return {base, bit_length(static_cast<std::uint64_t>(most) - base)};
}

void write_integers(std::span<const std::uint64_t> words, std::string& out) {
  if (words.empty()) return;
  const std::size_t start = out.size();
  const WordRange range = range_of(words);
  const bool wide = words.size() >= 8 && range.width > 8;
  const Dictionary dictionary = wide ? as_dictionary(words, range) : Dictionary{};
  if (!dictionary.is_sure_to_win) write_undictionaried(words, range, out);
  if (dictionary.is_sure_to_win ||
      (!dictionary.stored.empty() && dictionary.stored.size() < out.size() - start)) {
    out.replace(start, std::string::npos, dictionary.stored);
  }
}

Words read_integers(ByteReader& in, std::size_t count, Budget& budget) {
  if (count == 0 || !in.rest().starts_with(static_cast<char>(kDictionary))) {
    return read_undictionaried(in, count, budget);
  }
  in.byte();
  const std::uint32_t size = in.below(count + 1, "a dictionary is longer than its sequence");
  const ScopedMemory memory(budget, size, sizeof(std::uint64_t));
  const Words distinct = read_undictionaried(in, size, budget);
  Words words = read_first_use(in, count, size, budget);
  for (std::uint64_t& word : words) word = distinct[word];
  return words;
}

std::optional<std::uint64_t> read_if_constant(ByteReader& in, std::size_t count, Budget& budget) {
  if (count == 0 || !in.rest().starts_with('\0')) return std::nullopt;
  budget.take_work(count - 1);
  return read_undictionaried(in, 1, budget)[0];
}

void write_first_use(std::span<const std::uint64_t> ids, std::size_t distinct, std::string& out) {
  if (distinct == ids.size() || distinct == 1) return;
  if (distinct <= ids.size() / 32 && distinct <= 256) {
    put_byte(out, kAsTheyAre);
    return write_undictionaried(ids, {0, bit_length(distinct - 1)}, out);
  }
  std::array<std::uint64_t, 2> bits{};
  std::uint64_t next = 0;
  const std::size_t judged =
      std::max<std::size_t>(ids.size() / 4, std::min<std::size_t>(ids.size(), 8192));
  for (const std::uint64_t id : ids.first(judged)) {
    bits[0] += bit_length(id + 1) * unsigned{id != next};
    bits[1] += bit_length(2 * (next - id) + 1) - 1;
    next = std::max(next, id + 1);
  }
  // Repeats of whole stretches survive only in the numbers themselves, so these are favoured.
  const bool backwards = bits[1] * 5 < bits[0] * 4;
  Words shown(ids.size());
  std::uint64_t any_bits = 0;
  next = 0;
  for (std::size_t at = 0; at < ids.size(); ++at) {
    const std::uint64_t id = ids[at];
    shown[at] = backwards ? next - id : (id + 1) * std::uint64_t{id != next};
    any_bits |= shown[at];
    next = std::max(next, id + 1);
  }
  put_byte(out, backwards ? kBackFromNew : kNewAsZero);
  write_undictionaried(shown, {0, bit_length(any_bits)}, out);
}

Words read_first_use(ByteReader& in, std::size_t count, std::size_t distinct, Budget& budget) {
  const bool implied = distinct == count || distinct == 1;
  const FirstUse implied_form = distinct == count ? kNewAsZero : kAsTheyAre;
  const unsigned form = implied ? unsigned{implied_form} : in.byte();
  if (form > kBackFromNew) fail_unknown("first-use form", form);
  budget.take_work(count);
  Words ids = implied ? Words(count) : read_undictionaried(in, count, budget);
  std::uint64_t next = 0;
  for (std::uint64_t& id : ids) {
    // As they are, few values are new, and a branch spares each from waiting for the last.
    if (form == kAsTheyAre && id < next) [[likely]] {
      continue;
    }
    require(id <= next, "a value is used before it is introduced");
    // Arithmetic, since no branch predictor could tell which values are new.
    const std::uint64_t is_new = id == (form == kAsTheyAre ? next : 0) ? 1 : 0;
    if (form == kNewAsZero) id += is_new * (next + 1) - 1;
    if (form == kBackFromNew) id = next - id;
    next += is_new;
  }
  require(next == distinct, "a dictionary's size is not the number of values used");
  return ids;
}

}  // namespace treepack
