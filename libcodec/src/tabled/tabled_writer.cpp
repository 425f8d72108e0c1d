// Format: tabled.md, "Tabled sequences".

#include "tabled/tabled_writer.h"

#include <cmath>

#include "tabled/binning.h"
#include "tabled/clustering.h"
#include "tabled/prices.h"

namespace treepack {
namespace {

// The lanes cost some fifty bytes, which is a hundredth of this.
constexpr Price kLeastPriceToInterleave = 5000 * 8 * kBitPrice;

// The more tables there are, the smaller each must be for all to stay in the cache.
unsigned most_bits_for(std::size_t tables) {
  return tables <= 2 ? kMostAnsBits : tables <= 32 ? 10 : 9;
}

// Every machine rounds a square root alike.
std::uint16_t level_of(std::uint32_t count) {
  return static_cast<std::uint16_t>(std::sqrt(static_cast<double>(count)) + 0.45);
}

bool is_worth_interleaving(std::span<const std::uint32_t> counts, std::size_t total) {
  Price price = mass_price(total);
  for (const std::uint32_t count : counts) price -= mass_price(count);
  return price >= kLeastPriceToInterleave;
}

std::string code_symbols(const CodeBook& book, std::span<const std::uint8_t> symbols,
                         std::span<const std::uint32_t> keys) {
  const std::size_t bins = book.bins.size();
  std::vector<AnsShare> shares(book.levels.size());
  for (std::size_t table = 0; table < book.table_count(); ++table) {
    share_slots(book.table(table), book.most_bits, std::span(shares).subspan(table * bins, bins));
  }
  AnsEncoder encoder(symbols.size(), book.is_interleaved ? kAnsLanes : 1);
  for (std::size_t at = symbols.size(); at-- > 0;) {
    const std::size_t table = book.table_of_key.empty() ? 0 : book.table_of_key[keys[at]];
    encoder.put_before(shares[table * bins + symbols[at]]);
  }
  return encoder.finish();
}

std::string code_places(std::span<const Bin> bins, std::span<const std::uint8_t> symbols,
                        std::span<const std::uint64_t> words) {
  std::string fields;
  BitWriter bits(fields);
  for (std::size_t at = 0; at < words.size(); ++at) {
    const Bin& bin = bins[symbols[at]];
    bits.put((words[at] - bin.base) >> bin.shift, bin.width);
  }
  bits.finish();
  return fields;
}

}  // namespace

bool write_tabled(const TabledNumbers& numbers, std::string& out, TabledFacts& facts) {
  const std::size_t count = numbers.words.size();
  put_varint(out, count);
  if (count == 0) return true;
  std::optional<Binning> binning = choose_bins(numbers);
  if (!binning) return false;

  Clustering clustering = choose_tables(binning->symbols, binning->bins.size(), numbers.keys);
  CodeBook book{.is_interleaved = clustering.table_of_key.empty() &&
                                  is_worth_interleaving(clustering.counts, count),
                .bins = std::move(binning->bins),
                .table_of_key = std::move(clustering.table_of_key),
                .shared_tables = clustering.shared_tables};
  for (const std::uint32_t uses : clustering.counts) book.levels.push_back(level_of(uses));
  book.most_bits = most_bits_for(book.table_count());

  const std::string stated = write_code_book(book);
  const std::string code = code_symbols(book, binning->symbols, numbers.keys);
  put_sized(out, stated);
  put_sized(out, code);
  put_sized(out, code_places(book.bins, binning->symbols, numbers.words));
  facts.numbers += count;
  facts.keyed_numbers += book.table_of_key.empty() ? 0 : count;
  facts.book_entries += book.levels.size() + book.table_of_key.size();
  facts.book_bytes += stated.size();
  facts.symbol_bytes += code.size();
  return true;
}

}  // namespace treepack
