#include "arrow/writing/cells.h"

#include <string>

#include "base/failure.h"

namespace treepack::writing {
namespace {

// No memory holds more, and the place of such a cell, or of its first item, cannot overflow.
constexpr std::int64_t kMostCells = std::int64_t{1} << 56;

void expect_of_array(bool holds, const char* fault) {
  if (!holds) [[unlikely]] {
    fail(ErrorKind::misuse, fault);
  }
}

[[noreturn]] void refuse_count(const char* things, std::int64_t found, std::int64_t expected) {
  fail(ErrorKind::misuse, "an array has " + std::to_string(found) + " " + things +
                              ", but its type has " + std::to_string(expected));
}

std::int64_t buffer_count(CellFormat::Kind kind) {
  using enum CellFormat::Kind;
  if (kind == null) return 0;
  if (kind == fixed_list) return 1;
  return kind == bytes || kind == bytes_view || kind == list_view ? 3 : 2;
}

const ArrowArray* values_of(const LevelType& type, const ArrowArray& array) {
  if (!type.indexes) return &array;
  expect_of_array(array.dictionary != nullptr, "an array lacks its dictionary");
  return array.dictionary;
}

}  // namespace

Validity::Validity(const ArrowArray& array, std::int64_t buffers, std::int64_t children)
    : offset_(static_cast<std::uint64_t>(array.offset)),
      size_(static_cast<std::uint64_t>(array.length)) {
  expect_of_array(offset_ < kMostCells && size_ < kMostCells,
                  "an array's length or offset is out of range");
  if (array.n_buffers < buffers) refuse_count("buffers", array.n_buffers, buffers);
  if (array.n_children != children) refuse_count("children", array.n_children, children);
  for (std::int64_t child = 0; child < children; ++child) {
    expect_of_array(array.children != nullptr && array.children[child] != nullptr,
                    "an array lacks a child");
  }
  if (buffers == 0) return;
  expect_of_array(array.buffers != nullptr, "an array lacks its buffers");
  // A count of -1 is one that the producer has not made.
  if (array.null_count != 0) bitmap_ = array.buffers[0];
  expect_of_array(array.null_count <= 0 || bitmap_ != nullptr,
                  "an array has nulls, but no bitmap of them");
}

Cells::Cells(const CellFormat& format, const ArrowArray& array)
    : Validity(array, buffer_count(format.kind), format.is_list() ? 1 : 0),
      format_(format),
      array_(&array) {
  // Polars gives an array of nulls a buffer, and views have any number.
  if (format.kind == Kind::null) return;
  const std::int64_t buffers = buffer_count(format.kind);
  if (array.n_buffers > buffers && format.kind != Kind::bytes_view) {
    refuse_count("buffers", array.n_buffers, buffers);
  }
  if (size_ == 0) return;
  std::int64_t extent = 0;
  expect_of_array(!__builtin_mul_overflow(offset_ + size_, format.width, &extent),
                  "an array's length or offset is out of range");
  if (format.kind == Kind::fixed_list) {
    expect_of_array(extent <= array.children[0]->length, "lists have more items than their child");
    return;
  }
  const bool needs_no_bytes = format.kind == Kind::fixed_bytes && format.width == 0;
  expect_of_array((buffer(1) != nullptr || needs_no_bytes) &&
                      (format.kind != Kind::list_view || buffer(2) != nullptr) &&
                      (array.n_buffers == buffers || buffer(array.n_buffers - 1) != nullptr),
                  "an array lacks a buffer");
}

Decimal Cells::decimal(std::uint64_t cell) const {
  const std::optional<Decimal> narrow = narrow_decimal(fixed_bytes(cell), format_.exponent);
  expect_of_array(narrow.has_value(),
                  "a decimal has more digits than fit in 64 bits; cast it to float64 or a string");
  return *narrow;
}

std::string_view Cells::bytes(std::uint64_t cell) const {
  if (format_.kind == Kind::fixed_bytes) return fixed_bytes(cell);
  if (format_.kind == Kind::bytes_view) return viewed_bytes(cell);
  // The last offset is all that tells the size of the bytes.
  const CellRange range = between_offsets(cell, integer(1, size_));
  if (range.begin == range.end) return "";
  expect_of_array(buffer(2) != nullptr, "an array lacks a buffer");
  return {buffer(2) + range.begin, range.end - range.begin};
}

CellRange Cells::items(std::uint64_t cell) const {
  if (format_.kind == Kind::fixed_list) {
    return {(offset_ + cell) * format_.width, (offset_ + cell + 1) * format_.width};
  }
  const std::int64_t limit = array_->children[0]->length;
  if (format_.kind == Kind::list) return between_offsets(cell, limit);
  const std::int64_t begin = integer(1, cell);
  const std::int64_t count = integer(2, cell);
  expect_of_array(begin >= 0 && count >= 0 && count <= limit - begin,
                  "a list lies outside its child");
  return {static_cast<std::uint64_t>(begin), static_cast<std::uint64_t>(begin + count)};
}

std::string_view Cells::fixed_bytes(std::uint64_t cell) const {
  if (format_.width == 0) return "";
  return {buffer(1) + (offset_ + cell) * format_.width, format_.width};
}

std::string_view Cells::viewed_bytes(std::uint64_t cell) const {
  constexpr std::int32_t kLongestInline = 12;
  constexpr std::int64_t kFirstDataBuffer = 2;
  struct View {
    std::int32_t size;
    std::int32_t prefix;
    std::int32_t buffer;
    std::int32_t begin;
  };
  const auto view = number<View>(1, cell);
  expect_of_array(view.size >= 0, "a string's length is negative");
  const auto size = static_cast<std::size_t>(view.size);
  if (view.size <= kLongestInline) return fixed_bytes(cell).substr(sizeof(view.size), size);

  // The last buffer holds the sizes of those with data.
  const std::int64_t last = array_->n_buffers - 1;
  const std::int64_t which = kFirstDataBuffer + view.buffer;
  expect_of_array(view.buffer >= 0 && which < last && buffer(which) != nullptr,
                  "a string is in a buffer that its array lacks");
  std::int64_t limit = 0;
  std::memcpy(&limit, buffer(last) + view.buffer * sizeof(limit), sizeof(limit));
  expect_of_array(view.begin >= 0 && std::int64_t{view.begin} + view.size <= limit,
                  "a string lies outside its buffer");
  return {buffer(which) + view.begin, size};
}

CellRange Cells::between_offsets(std::uint64_t cell, std::int64_t limit) const {
  const std::int64_t begin = integer(1, cell);
  const std::int64_t end = integer(1, cell + 1);
  expect_of_array(0 <= begin && begin <= end && end <= limit,
                  "an array's offsets fall, or lie outside its contents");
  return {static_cast<std::uint64_t>(begin), static_cast<std::uint64_t>(end)};
}

Level::Level(const LevelType& type, const ArrowArray& array)
    : values_(type.values, *values_of(type, array)) {
  if (type.indexes) indexes_.emplace(*type.indexes, array);
}

std::uint64_t Level::look_up(std::uint64_t cell) const {
  if (indexes_->is_null(cell)) return kNull;
  const std::uint64_t index = indexes_->word(cell);
  expect_of_array(index < values_.size(), "an index lies outside its dictionary");
  return index;
}

std::vector<Level> levels_of(const ColumnType& type, const ArrowArray& column) {
  std::vector<Level> levels;
  const ArrowArray* array = &column;
  for (const LevelType& level : type) {
    levels.emplace_back(level, *array);
    if (level.values.is_list()) array = values_of(level, *array)->children[0];
  }
  return levels;
}

}  // namespace treepack::writing
