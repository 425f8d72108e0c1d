#include "file/column_union.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "base/bytes.h"

namespace treepack {

std::string key_without_type(const ColumnHeader& column) {
  std::string key{static_cast<char>(column.scope), static_cast<char>(column.list),
                  static_cast<char>(column.hidden)};
  put_sized(key, column.name);
  put_varint(key, column.path.size());
  for (const std::uint32_t place : column.path) put_varint(key, place);
  return key;
}

std::vector<std::uint32_t> ColumnUnion::add(const std::vector<Member>& members) {
  using Place = std::list<std::uint32_t>::iterator;
  most_in_a_forest_ = std::max(most_in_a_forest_, members.size());
  std::vector<std::optional<Place>> found(members.size());
  const auto places_for = [&](std::size_t at) -> std::vector<Place>& {
    if (!members[at].is_attached) return places_[members[at].key];
    return places_[members[at].key + "after " + std::to_string(**found[at - 1])];
  };
  std::unordered_map<const std::vector<Place>*, std::size_t> repeats;
  for (std::size_t at = 0; at < members.size(); ++at) {
    if (members[at].is_attached && !found[at - 1]) continue;
    const std::vector<Place>& known = places_for(at);
    const std::size_t repeat = repeats[&known]++;
    if (repeat < known.size()) found[at] = known[repeat];
  }

  // A new column goes just before the next of its forest's that is known.
  std::vector<std::uint32_t> numbers;
  numbers.reserve(members.size());
  std::size_t next_known = 0;
  for (std::size_t at = 0; at < members.size(); ++at) {
    if (!found[at]) {
      while (next_known < members.size() && (next_known <= at || !found[next_known])) ++next_known;
      const auto before = members[at].is_attached       ? std::next(*found[at - 1])
                          : next_known < members.size() ? *found[next_known]
                                                        : order_.end();
      found[at] = order_.insert(before, static_cast<std::uint32_t>(size()));
      places_for(at).push_back(*found[at]);
    }
    numbers.push_back(**found[at]);
  }
  return numbers;
}

}  // namespace treepack
