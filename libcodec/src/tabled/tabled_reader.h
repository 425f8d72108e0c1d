// Format: tabled.md, "Tabled sequences".
//
//   varint  count        nothing follows if it is 0
//   sized   code book
//   sized   ANS code     a bin for each number
//   sized   bit fields   each number's place in its bin
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "tabled/code_book.h"

namespace treepack {

struct TaggedWord {
  std::uint64_t word = 0;
  int tag = 0;
};

class TabledReader {
 public:
  // Takes a sequence of at most `most` numbers from `in`, and borrows its bytes. Charges for all
  // its work at once, and for its memory for as long as it lives.
  TabledReader(ByteReader& in, std::uint32_t most, Budget& budget);

  std::uint32_t left() const { return left_; }
  std::size_t key_count() const { return tables_.size(); }
  // If not, every key is 0.
  bool has_keys() const { return has_keys_; }

  // Keys are numbered from 0 as they first come.
  [[gnu::always_inline]] TaggedWord next(std::uint32_t key) {
    require(left_ > 0 && key < tables_.size(), "a tabled sequence has too few numbers or keys");
    const Table table = tables_[key];
    const Bin& bin = bins_[is_interleaved_ ? next_buffered() : code_.next(table.slots, table.bits)];
    --left_;
    return {bin.base + (fields_.get(bin.width) << bin.shift), bin.tag};
  }

  // Checks that all has been read.
  void finish();

 private:
  struct Table {
    const AnsSlot* slots = nullptr;
    unsigned bits = 0;
  };

  void make_tables(const CodeBook& book, Budget& budget);
  std::uint8_t next_buffered() {
    if (taken_ == buffer_.size()) [[unlikely]] {
      refill();
    }
    return buffer_[taken_++];
  }
  void refill();

  std::uint32_t left_;
  bool has_keys_ = false;
  bool is_interleaved_ = false;
  std::optional<ScopedMemory> memory_;
  std::vector<Bin> bins_;
  std::vector<AnsSlot> slots_;
  std::vector<Table> tables_;  // By key.
  AnsDecoder code_;
  BitReader fields_{{}};
  std::array<std::uint8_t, 64 * kAnsLanes> buffer_;
  std::size_t taken_ = buffer_.size();
};

}  // namespace treepack
