// Makes a vector in one pass over its memory, where `resize` and a loop would take two.
#pragma once

#include <cstddef>
#include <iterator>
#include <vector>

namespace treepack {

// As much of an iterator as a vector's constructor uses.
template <class Item, class Make>
struct TabulatingIterator {
  using iterator_category = std::random_access_iterator_tag;
  using value_type = Item;
  using difference_type = std::ptrdiff_t;
  using pointer = void;
  using reference = Item;

  Item operator*() const { return static_cast<Item>(make(index)); }
  TabulatingIterator& operator++() { return *this += 1; }
  TabulatingIterator& operator--() { return *this += -1; }
  TabulatingIterator& operator+=(difference_type steps) {
    index += static_cast<std::size_t>(steps);
    return *this;
  }
  difference_type operator-(const TabulatingIterator& other) const {
    return static_cast<difference_type>(index - other.index);
  }
  bool operator==(const TabulatingIterator& other) const { return index == other.index; }

  Make make;
  std::size_t index;
};

// make(0), make(1) and so on, each called once and in that order. `make` is copied, and the loop is
// quickest if it holds pointers by value.
template <class Item, class Make>
std::vector<Item> tabulate(std::size_t count, Make make) {
  using Iterator = TabulatingIterator<Item, Make>;
  return std::vector<Item>(Iterator{make, 0}, Iterator{make, count});
}

}  // namespace treepack
