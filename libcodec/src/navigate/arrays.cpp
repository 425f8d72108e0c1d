// Format: navigable.md, "Arrays".

#include "navigate/arrays.h"

#include <algorithm>

#include "base/bits.h"
#include "column/integers.h"

namespace treepack {

void FlatArray::write(std::span<const std::uint64_t> words, SectionWriter& out) {
  const WordRange range = words.empty() ? WordRange{} : range_of(words);
  put_varint(out.section, zigzag(static_cast<std::int64_t>(range.least)));
  put_byte(out.section, range.width);
  BitWriter bits(out.body);
  for (const std::uint64_t word : words) bits.put(word - range.least, range.width);
  bits.finish();
  out.end_region();
}

FlatArray::FlatArray(SectionReader& in, std::uint64_t count)
    : base_(static_cast<std::uint64_t>(unzigzag(in.varint()))), width_(in.byte()) {
  if (width_ > 64) fail_unknown("array coding", width_);
  fields_ = in.region((count * width_ + 63) / 64);
}

void GroupedArray::write(std::span<const std::uint64_t> words, SectionWriter& out) {
  Words bases;
  Words starts{0};
  std::string fields;
  BitWriter bits(fields);
  for (std::size_t first = 0; first < words.size(); first += kGroupSize) {
    const auto group =
        words.subspan(first, std::min<std::size_t>(kGroupSize, words.size() - first));
    const WordRange range = range_of(group);
    bases.push_back(range.least);
    starts.push_back(starts.back() + range.width);
    for (const std::uint64_t word : group) bits.put(word - range.least, range.width);
  }
  bits.finish();
  FlatArray::write(bases, out);
  FlatArray::write(starts, out);
  put_varint(out.section, (fields.size() + 7) / 8);
  out.body += fields;
  out.end_region();
}

GroupedArray::GroupedArray(SectionReader& in, std::uint32_t count) : size_(count) {
  const std::uint64_t groups = (count + kGroupSize - 1) / kGroupSize;
  bases_ = FlatArray(in, groups);
  starts_ = FlatArray(in, groups + 1);
  fields_ = in.region(in.varint());
}

std::vector<std::uint64_t> GroupedArray::all(Budget& budget) const {
  budget.take_work(size_, 2);
  Words words(size_);
  for (std::size_t first = 0; first < size_; first += kGroupSize) {
    const Group found = group(first / kGroupSize);
    const auto part =
        std::span(words).subspan(first, std::min<std::size_t>(kGroupSize, size_ - first));
    std::ranges::fill(part, found.base);
    const std::uint64_t begin = 8 * found.first_word;
    BitReader(fields_.bytes(begin, begin + (part.size() * found.width + 7) / 8))
        .add_to_each(found.width, part);
  }
  return words;
}

}  // namespace treepack
