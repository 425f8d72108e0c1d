#include "plan/text_order.h"

#include <algorithm>

#include "base/flat_map.h"

namespace treepack {
namespace {

// The search is over pairs.
constexpr std::size_t kMostTextColumns = 16;
constexpr std::uint32_t kShortestDerived = 1024;
constexpr std::uint32_t kValuesCompared = 8192;

// Whether values with equal keys are nearly always equal, and there are enough such to tell.
template <class Key>
bool is_decided_by(const Column& column, Key key) {
  const std::uint32_t count = std::min(column.size(), kValuesCompared);
  FlatMap words;
  std::uint32_t agreeing = 0;
  std::uint32_t differing = 0;
  for (std::uint32_t index = 0; index < count && differing <= count / 64; ++index) {
    std::uint32_t& word = words[key(index)];
    if (word != FlatMap::kAbsent) ++(word == column.words[index] ? agreeing : differing);
    word = static_cast<std::uint32_t>(column.words[index]);
  }
  return agreeing > count / 16 && differing <= agreeing / 64;
}

bool is_derived(const Column& column, const Column& source) {
  constexpr std::uint32_t kFewestStrings = 8;
  if (column.scope != source.scope || column.rows != source.rows) return false;
  if (column.strings.size() < kFewestStrings || column.strings.size() >= source.strings.size())
    return false;
  const auto source_text = [&](std::uint32_t index) { return source.strings[source.words[index]]; };
  // A few strings are cheap only if a context can name them, and that sees three bytes of a text.
  if (column.strings.size() < source.strings.size() / 2) {
    return is_decided_by(column, [&](std::uint32_t index) {
      std::uint64_t start = 0;
      for (const char byte : source_text(index).substr(0, 3))
        start = start << 8 | static_cast<std::uint8_t>(byte);
      return start;
    });
  }
  // A stem is better first: adding to a like costs less than telling where to leave it.
  std::uint32_t stems = 0;
  for (std::uint32_t index = 0; index < kShortestDerived; ++index)
    stems += source_text(index).starts_with(column.strings[column.words[index]]) ? 1 : 0;
  return stems < kShortestDerived / 2 &&
         is_decided_by(column, [&](std::uint32_t index) { return source.words[index]; });
}

}  // namespace

void postpone_derived_text(const ForestData& forest, std::vector<std::uint32_t>& order) {
  std::vector<std::uint32_t> texts;
  for (const std::uint32_t number : order) {
    const Column& column = forest.columns[number];
    if (column.type == Type::bytes && column.size() >= kShortestDerived) texts.push_back(number);
  }
  texts.resize(std::min(texts.size(), kMostTextColumns));
  // From the last, so that a source has found its own place before others follow it.
  for (auto text = texts.end(); text != texts.begin();) {
    --text;
    const auto source = std::find_if(text + 1, texts.end(), [&](std::uint32_t later) {
      return is_derived(forest.columns[*text], forest.columns[later]);
    });
    if (source == texts.end()) continue;
    std::erase(order, *text);
    order.insert(std::ranges::find(order, *source) + 1, *text);
  }
}

}  // namespace treepack
