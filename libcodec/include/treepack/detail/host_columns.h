// The parts of adapter.h that are no concern of its users.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <new>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "treepack/record.h"

namespace treepack::detail {

// A copy of the message could run out of memory.
template <class T>
Error take_error(Result<T>& result) {
  return std::move(const_cast<Error&>(result.error()));
}

// A tree's turns cannot be predicted, and compilers make jumps of `?:`.
template <class T>
T choose(bool first, T if_first, T otherwise) {
  if constexpr (std::is_pointer_v<T>) {
    const std::uintptr_t mask = 0 - std::uintptr_t{first};
    return std::bit_cast<T>((std::bit_cast<std::uintptr_t>(if_first) & mask) |
                            (std::bit_cast<std::uintptr_t>(otherwise) & ~mask));
  } else {
    return first ? if_first : otherwise;
  }
}

template <class T>
void prefetch([[maybe_unused]] const T& handle) {
#if defined(__GNUC__)
  if constexpr (std::is_pointer_v<T>) __builtin_prefetch(handle);
#endif
}

template <class T>
class Buffer {
 public:
  T* data() const { return items_.get(); }
  T& operator[](std::size_t index) const { return items_[index]; }

  [[nodiscard]] bool resize(std::size_t size, std::size_t kept) {
    std::unique_ptr<T[]> items(new (std::nothrow) T[size]);
    if (!items) return false;
    std::copy_n(items_.get(), kept, items.get());
    items_ = std::move(items);
    return true;
  }

 private:
  std::unique_ptr<T[]> items_;
};

// Gathers one column's values, and reads them back from decoded arrays.
template <class T>
class HostColumn {
 public:
  static bool suits(const RecordColumn& column) { return !column.nullable && has_type(column); }
  static bool has_type(const RecordColumn& column) {
    const Value value(std::in_place_type<T>);
    return column.scope == Scope::node &&
           static_cast<std::size_t>(column.type) + 1 == value.index();
  }

  bool resize(std::size_t size, std::size_t kept) { return values_.resize(size, kept); }
  ColumnArray array() const { return {values_.data()}; }

  void put(std::size_t row, const T& value) {
    if constexpr (kIsBytes) {
      values_[row] = {value.data(), value.size()};
    } else {
      values_[row] = value;
    }
  }

  static T get(const ColumnArray& array, std::size_t row) {
    const Element& element = static_cast<const Element*>(array.values)[row];
    if constexpr (kIsBytes) {
      return {element.data, element.size};
    } else {
      return static_cast<T>(element);
    }
  }

 private:
  static constexpr bool kIsBytes = std::is_same_v<T, std::string_view>;
  using Element = std::conditional_t<kIsBytes, Bytes,
                                     std::conditional_t<std::is_same_v<T, bool>, std::uint8_t, T>>;
  Buffer<Element> values_;
};

template <class T>
class HostColumn<std::optional<T>> {
 public:
  static bool suits(const RecordColumn& column) { return HostColumn<T>::has_type(column); }

  bool resize(std::size_t size, std::size_t kept) {
    return values_.resize(size, kept) && present_.resize(size, kept);
  }
  ColumnArray array() const { return {values_.array().values, present_.data()}; }

  void put(std::size_t row, const std::optional<T>& value) {
    present_[row] = value.has_value();
    values_.put(row, value.value_or(T{}));
  }

  static std::optional<T> get(const ColumnArray& array, std::size_t row) {
    if (array.present != nullptr && array.present[row] == 0) return std::nullopt;
    return HostColumn<T>::get(array, row);
  }

 private:
  HostColumn<T> values_;
  Buffer<std::uint8_t> present_;
};

template <class Values>
struct HostColumns;

template <class... T>
struct HostColumns<std::tuple<T...>> {
  using Arrays = std::array<ColumnArray, sizeof...(T)>;
  static constexpr std::index_sequence_for<T...> kEach{};

  template <std::size_t... k>
  static bool suit(const Schema& schema, std::index_sequence<k...>) {
    return schema.columns.size() == sizeof...(T) &&
           (HostColumn<T>::suits(schema.columns[k]) && ...);
  }
  template <std::size_t... k>
  static std::tuple<T...> get([[maybe_unused]] const ColumnArray* arrays,
                              [[maybe_unused]] std::size_t row, std::index_sequence<k...>) {
    return {HostColumn<T>::get(arrays[k], row)...};
  }
  template <std::size_t... k>
  void put([[maybe_unused]] std::size_t row, const std::tuple<T...>& values,
           std::index_sequence<k...>) {
    (std::get<k>(columns).put(row, std::get<k>(values)), ...);
  }
  bool resize(std::size_t size, std::size_t kept) {
    return std::apply([&](auto&... each) { return (each.resize(size, kept) && ...); }, columns);
  }
  Arrays arrays() const {
    return std::apply([](const auto&... each) { return Arrays{each.array()...}; }, columns);
  }

  std::tuple<HostColumn<T>...> columns;
};

}  // namespace treepack::detail
