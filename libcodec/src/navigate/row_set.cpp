// Format: navigable.md, "Rows".

#include "navigate/row_set.h"

#include <algorithm>
#include <array>

#include "base/bits.h"
#include "column/integers.h"
#include "navigate/word_bits.h"

namespace treepack {
namespace {

constexpr const char* kRowsDiffer = "a column's rows are not as many as its values";

}  // namespace

void RowSet::write(const Column& column, std::uint32_t row_count, SectionWriter& out) {
  if (!column.list && column.size() == row_count) return put_byte(out.section, kEveryRow);
  // A listed row takes ten bits or more where they are this sparse.
  if (column.list || column.size() < row_count / 10) {
    put_byte(out.section, kListed);
    return GroupedArray::write(Words(column.rows.begin(), column.rows.end()), out);
  }
  put_byte(out.section, kBitmap);
  std::uint32_t index = 0;
  for (std::uint32_t first = 0; first < row_count; first += kChunkRows) {
    std::array<std::uint64_t, kChunkWords> chunk{index};
    for (; index < column.size() && column.rows[index] - first < kChunkRows; ++index) {
      chunk[1 + (column.rows[index] - first) / 64] |= std::uint64_t{1} << column.rows[index] % 64;
    }
    put_word(out.body, chunk);
  }
}

RowSet::RowSet(SectionReader& in, bool is_list, std::uint32_t row_count, std::uint32_t values)
    : form_(in.byte()), is_list_(is_list), row_count_(row_count), values_(values) {
  switch (form_) {
    case kEveryRow: require(values == row_count, kRowsDiffer); break;
    case kBitmap:
      bitmap_ = in.region((row_count + kChunkRows - 1) / kChunkRows * kChunkWords);
      break;
    case kListed: listed_ = GroupedArray(in, values); break;
    default: fail_unknown("presence coding", form_);
  }
}

std::uint32_t RowSet::values_before(std::uint32_t row) const {
  if (row == row_count_) return values_;
  if (form_ == kEveryRow) return row;
  if (form_ == kListed) {
    return first_not(0, values_, [&](std::uint32_t index) { return listed_[index] < row; });
  }
  const char* const chunk = bitmap_.words(row / kChunkRows * kChunkWords, kChunkWords);
  const auto word = [&](std::uint64_t at) { return load<std::uint64_t>(chunk + 8 * at); };
  const std::uint32_t whole = row % kChunkRows / 64;
  std::uint64_t count = word(0) + ones_in(word(1 + whole) & low_mask(row % 64));
  for (std::uint32_t at = 1; at <= whole; ++at) count += ones_in(word(at));
  require(count <= values_, kRowsDiffer);
  return static_cast<std::uint32_t>(count);
}

void RowSet::append_rows(std::uint32_t first, std::uint32_t end, std::vector<std::uint32_t>& rows,
                         Budget& budget) const {
  std::uint32_t index = values_before(first);
  const std::uint32_t end_index = values_before(end);
  require(index <= end_index, kRowsDiffer);
  budget.take_work(end_index - index + (end - first) / 64, 4);
  if (form_ != kBitmap) {
    for (std::uint64_t least = first; index < end_index; ++index) {
      const std::uint64_t row = form_ == kListed ? listed_[index] : index;
      require(row >= least && row < end, "a column's rows are out of order or out of range");
      rows.push_back(static_cast<std::uint32_t>(row - first));
      least = is_list_ ? row : row + 1;
    }
    return;
  }
  for (std::uint64_t from = first; from < end; from = from / 64 * 64 + 64) {
    const std::uint64_t chunk = from / kChunkRows * kChunkWords;
    require(from % kChunkRows != 0 || bitmap_[chunk] == index, kRowsDiffer);
    const auto count = static_cast<unsigned>(std::min<std::uint64_t>(end - from, 64));
    std::uint64_t bits = bitmap_[chunk + 1 + from % kChunkRows / 64] >> from % 64 & low_mask(count);
    for (; bits != 0; bits &= bits - 1) {
      require(index++ < end_index, kRowsDiffer);
      rows.push_back(static_cast<std::uint32_t>(from - first + std::countr_zero(bits)));
    }
  }
  require(index == end_index, kRowsDiffer);
}

}  // namespace treepack
