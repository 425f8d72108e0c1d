// Format: tabled.md, "Tabled sequences".

#include "tabled/tabled_reader.h"

namespace treepack {

TabledReader::TabledReader(ByteReader& in, std::uint32_t most, Budget& budget)
    : left_(in.below(most + 1ULL, "a tabled sequence is too long")) {
  if (left_ == 0) return;
  budget.take_work(left_, 4);
  CodeBook book = read_code_book(in.sized(), left_, budget);
  has_keys_ = !book.table_of_key.empty();
  is_interleaved_ = book.is_interleaved;
  code_ = AnsDecoder(in.sized(), is_interleaved_ ? kAnsLanes : 1);
  fields_ = BitReader(in.sized());
  make_tables(book, budget);
  bins_ = std::move(book.bins);
}

void TabledReader::make_tables(const CodeBook& book, Budget& budget) {
  const ScopedMemory scratch(budget, book.levels.size(), sizeof(AnsShare) + sizeof(Table) + 4);
  const ScopedMemory keys(budget, book.table_of_key.size(), 2 * sizeof(std::uint32_t));
  std::vector<AnsShare> all_shares(book.levels.size());
  const auto shares = [&](std::size_t table) {
    return std::span(all_shares).subspan(table * book.bins.size(), book.bins.size());
  };
  std::size_t slot_count = 0;
  for (std::size_t table = 0; table < book.table_count(); ++table) {
    share_slots(book.table(table), book.most_bits, shares(table));
    slot_count += std::size_t{1} << shares(table)[0].bits;
  }
  budget.take_work(slot_count);
  memory_.emplace(budget, slot_count * sizeof(AnsSlot) + book.table_of_key.size() * sizeof(Table));

  slots_.reserve(slot_count);
  std::vector<Table> tables;
  for (std::size_t table = 0; table < book.table_count(); ++table) {
    tables.push_back({slots_.data() + slots_.size(), shares(table)[0].bits});
    add_slots(shares(table), slots_);
  }
  tables_.reserve(book.table_of_key.size());
  for (const std::uint32_t table : book.table_of_key) tables_.push_back(tables[table]);
  if (!has_keys_) tables_ = std::move(tables);
}

void TabledReader::refill() {
  const std::size_t count = std::min<std::size_t>(left_, buffer_.size());
  code_.next_interleaved(tables_[0].slots, tables_[0].bits, std::span(buffer_).first(count));
  taken_ = 0;
}

void TabledReader::finish() {
  require(left_ == 0, "a tabled sequence has numbers left over");
  if (tables_.empty()) return;
  code_.finish();
  fields_.finish();
}

}  // namespace treepack
