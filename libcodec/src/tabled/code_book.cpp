// Format: tabled.md, "The code book".

#include "tabled/code_book.h"

#include "base/range_coder.h"
#include "model/number_model.h"

namespace treepack {
namespace {

constexpr unsigned kBookInputs = 3;
// A vector holds three times its items at the moment when it grows.
constexpr std::uint64_t kBytesPerGrowingKey = 3 * sizeof(std::uint32_t);
constexpr std::uint64_t kBytesPerGrowingLevel = 3 * sizeof(std::uint16_t);

enum BookKind : unsigned { kTag, kSpan, kShift, kTotal, kKeyTable, kLevel, kGap };

// `Book` is const for an encoder. A decoder fills it in.
template <class Coder, class Book>
class BookModel {
 public:
  BookModel(Coder& coder, Book& book, Budget& budget)
      : coder_(coder),
        book_(book),
        mixer_(kBookInputs,
               static_cast<unsigned>(coder.raw(
                   Mixer::table_bits_for(256 + 16 * book.bins.size() + book.levels.size() / 2, 15),
                   Mixer::kTableBitsWidth)),
               budget) {}

  void code(std::uint32_t count) {
    set(book_.most_bits, kLeastAnsBits + coder_.uniform(book_.most_bits - kLeastAnsBits,
                                                        kMostAnsBits - kLeastAnsBits + 1));
    code_bins();
    const std::uint32_t tables = code_keys(count);
    const ScopedMemory keys(mixer_.budget(), book_.table_of_key.size(), kBytesPerGrowingKey);
    const ScopedMemory levels(mixer_.budget(), tables, kBytesPerGrowingLevel * book_.bins.size());
    code_levels(tables);
  }

 private:
  template <class Field, class Value>
  static void set([[maybe_unused]] Field& field, [[maybe_unused]] Value value) {
    if constexpr (!Coder::kEncodes) field = static_cast<Field>(value);
  }
  // A decoder's vectors grow as their items come, so a false count costs nothing.
  template <class Vector>
  static auto& item(Vector& vector, std::size_t at) {
    if constexpr (!Coder::kEncodes) vector.emplace_back();
    return vector[at];
  }

  void set_inputs(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
    mixer_.set_context(0, a);
    mixer_.set_context(1, b);
    mixer_.set_context(2, c);
  }
  std::uint32_t code_up_to(BookKind kind, std::size_t value, std::uint64_t most) {
    const std::uint32_t coded =
        code_count(coder_, mixer_, first_question(kind), static_cast<std::uint32_t>(value));
    require(coded <= most, "a number in a code book is out of range");
    return coded;
  }
  std::int64_t code_change(BookKind kind, std::int64_t from, std::int64_t to) {
    return from + code_signed(coder_, mixer_, first_question(kind), to - from);
  }

  void code_bins() {
    const std::size_t count = 1 + coder_.raw(book_.bins.size() - 1, 8);
    NumberModel gaps(kGap, 0, true);
    Bin last;
    std::uint64_t end = 0;
    for (std::size_t at = 0; at < count; ++at) {
      auto& bin = item(book_.bins, at);
      const unsigned last_span = last.width + last.shift;
      set_inputs(0, last_span, std::countr_zero(end) - last_span);
      const std::int64_t tag = code_change(kTag, last.tag, bin.tag);
      const std::int64_t span = code_change(kSpan, last_span, bin.width + bin.shift);
      const std::int64_t shift = code_change(kShift, last.shift, bin.shift);
      require(tag >= INT16_MIN && tag <= INT16_MAX && shift >= 0 && shift <= span && span < 64,
              "a bin is out of range");
      last = {end + gaps.code(coder_, mixer_, 0, bin.base - end), static_cast<std::int16_t>(tag),
              static_cast<std::uint8_t>(span - shift), static_cast<std::uint8_t>(shift)};
      end = last.base + (std::uint64_t{1} << span);
      set(bin, last);
    }
  }

  // Returns the number of tables.
  std::uint32_t code_keys(std::uint32_t count) {
    set_inputs(0, 0, 0);
    const std::uint32_t keys = code_up_to(kTotal, book_.table_of_key.size(), count);
    if (keys == 0) {
      set(book_.is_interleaved, coder_.raw(book_.is_interleaved, 1) != 0);
      return 1;
    }
    const ScopedMemory room(mixer_.budget(), keys, kBytesPerGrowingKey);
    const std::uint32_t shared = code_up_to(kTotal, book_.shared_tables, keys);
    set(book_.shared_tables, shared);
    std::uint32_t tables = shared;
    std::uint32_t choice = 0;
    for (std::uint32_t key = 0; key < keys; ++key) {
      auto& table = item(book_.table_of_key, key);
      set_inputs(0, choice, bit_length(key));
      choice = code_up_to(kKeyTable, table < shared ? table + 1 : 0, shared);
      set(table, choice == 0 ? tables++ : choice - 1);
    }
    return Coder::kEncodes ? static_cast<std::uint32_t>(book_.table_count()) : tables;
  }

  void code_levels(std::uint32_t tables) {
    const std::size_t bins = book_.bins.size();
    std::array<std::uint8_t, kAnsSymbols> above{};
    for (std::size_t table = 0; table < tables; ++table) {
      unsigned left = 0;
      unsigned most = 0;
      for (std::size_t bin = 0; bin < bins; ++bin) {
        auto& level = item(book_.levels, table * bins + bin);
        set_inputs(32 * left + above[bin], bin, 32 * left + most);
        set(level, code_up_to(kLevel, level, UINT16_MAX));
        left = above[bin] = static_cast<std::uint8_t>(bit_length(level));
        most = std::max(most, left);
      }
    }
  }

  Coder& coder_;
  Book& book_;
  Mixer mixer_;
};

}  // namespace

std::string write_code_book(const CodeBook& book) {
  std::string bytes;
  RangeEncoder coder(bytes);
  Budget unlimited;
  BookModel(coder, book, unlimited).code(UINT32_MAX);
  coder.finish();
  return bytes;
}

CodeBook read_code_book(std::string_view bytes, std::uint32_t count, Budget& budget) {
  CodeBook book;
  RangeDecoder coder(bytes);
  BookModel(coder, book, budget).code(count);
  coder.finish();
  return book;
}

}  // namespace treepack
