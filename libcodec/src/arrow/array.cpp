#include "treepack/array.h"

#include <algorithm>

#include "arrow/array_data.h"

namespace treepack {

std::shared_ptr<const ArrayData> ArrayData::share(ArrayData data) {
  data.null_count = data.validity ? data.size - data.validity.count_bits(0, data.size) : 0;
  if (data.null_count == 0) data.validity = {};
  return std::make_shared<const ArrayData>(std::move(data));
}

Array ArrayData::wrap(ArrayData data) {
  const std::size_t size = data.size;
  return {share(std::move(data)), 0, size};
}

CellType Array::type() const { return data_->type; }
unsigned Array::list_depth() const { return data_->list_depth; }

std::size_t Array::null_count() const {
  if (!data_->validity || size_ == data_->size) return data_->null_count;
  return size_ - data_->validity.count_bits(offset_, offset_ + size_);
}

bool Array::is_null(std::size_t row) const {
  return data_->validity && !data_->validity.bit(offset_ + row);
}

const void* Array::numbers_of(CellType type) const {
  if (type != data_->type || data_->items || type == CellType::text) return nullptr;
  const bool is_narrow = type == CellType::int32 || type == CellType::float32;
  return data_->values.as<char>() + offset_ * (is_narrow ? 4 : 8);
}

bool Array::boolean(std::size_t row) const {
  return data_->type == CellType::boolean && !data_->items && data_->values.bit(offset_ + row);
}

std::string_view Array::bytes(std::size_t row) const {
  if (!data_->offsets || data_->items) return {};
  const std::int32_t* const bounds = data_->offsets.as<std::int32_t>() + offset_ + row;
  return {data_->values.as<char>() + bounds[0], static_cast<std::size_t>(bounds[1] - bounds[0])};
}

Array Array::list(std::size_t row) const {
  if (!data_->items) return slice(0, 0);
  const std::int32_t* const bounds = data_->offsets.as<std::int32_t>() + offset_ + row;
  return {data_->items, static_cast<std::size_t>(bounds[0]),
          static_cast<std::size_t>(bounds[1] - bounds[0])};
}

Array Array::slice(std::size_t begin, std::size_t end) const {
  end = std::min(end, size_);
  begin = std::min(begin, end);
  return {data_, offset_ + begin, end - begin};
}

}  // namespace treepack
