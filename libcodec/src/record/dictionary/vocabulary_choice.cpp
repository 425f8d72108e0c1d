#include "record/dictionary/vocabulary_choice.h"

#include <algorithm>
#include <set>

#include "record/dictionary/code_fitting.h"
#include "record/dictionary/number_bins.h"

namespace treepack::record {
namespace {

// A stem saves at least these bytes over a shorter one, in at least one rare string of so many.
constexpr std::size_t kLeastStemGain = 4;
constexpr std::size_t kRareStringsPerStem = 64;
constexpr std::size_t kLeastStemUses = 8;
// A key in so many trees did not recur by chance.
constexpr std::uint64_t kSurelyCommon = 4;
// Rarer keys are listed if one that was seen once has this chance, in 64ths, of coming again.
constexpr std::uint64_t kLeastRecurrence = 8;
constexpr std::size_t kBytesBesideKey = 2;

class Allowance {
 public:
  explicit Allowance(std::size_t bytes) : bytes_(bytes) {}

  bool take(std::size_t key_bytes) {
    if (key_bytes + kBytesBesideKey > bytes_ || symbols_ == kMostSymbols) return false;
    bytes_ -= key_bytes + kBytesBesideKey;
    ++symbols_;
    return true;
  }

 private:
  std::size_t bytes_;
  std::uint32_t symbols_ = 2;
};

void choose_stems(const SampleKeys& samples, Allowance& allowance, Vocabulary& vocabulary) {
  std::vector<std::string_view> rare;
  for (std::uint32_t id = 0; id < samples.keys.size(); ++id) {
    if (samples.trees[id] == 1 && samples.keys[id].size() <= kLongestSpelled) {
      rare.push_back(samples.keys[id]);
    }
  }
  std::ranges::sort(rare);
  const std::size_t uses = std::max(kLeastStemUses, rare.size() / kRareStringsPerStem);
  std::set<std::string_view> shared;
  for (std::size_t first = 0; first + uses <= rare.size(); ++first) {
    shared.emplace(rare[first].begin(),
                   std::ranges::mismatch(rare[first], rare[first + uses - 1]).in1);
  }
  vocabulary.add_stem("");
  for (const std::string_view stem : shared) {
    const std::size_t gain = stem.size() - vocabulary.stem(vocabulary.group_of(stem)).size();
    if (gain >= kLeastStemGain && allowance.take(stem.size())) vocabulary.add_stem(stem);
  }
}

void choose_bins(const SampleKeys& samples, Allowance& allowance, Vocabulary& vocabulary) {
  std::set<std::uint32_t> bins;
  for (std::uint32_t id = 0; id < samples.keys.size(); ++id) {
    bins.insert(split_number(vocabulary.type(), samples.keys[id].data()).bin);
  }
  for (const std::uint32_t bin : bins) {
    if (allowance.take(sizeof bin)) vocabulary.add_bin(bin);
  }
}

// For each group, how often as many trees again would have a key that these had once, in 64ths.
// It is Good and Turing's estimate: twice the keys seen twice, over those seen once.
std::vector<std::uint64_t> recurrences(const SampleKeys& samples, const Vocabulary& groups) {
  std::vector<std::uint64_t> once(groups.size());
  std::vector<std::uint64_t> twice(groups.size());
  for (std::uint32_t id = 0; id < samples.keys.size(); ++id) {
    if (samples.trees[id] > 2) continue;
    ++(samples.trees[id] == 1 ? once : twice)[groups.group_of(samples.keys[id])];
  }
  for (std::size_t group = 0; group < once.size(); ++group) {
    twice[group] =
        std::min(kSightingWeight, 2 * kSightingWeight * twice[group] / (once[group] + 1));
  }
  return twice;
}

}  // namespace

VocabularyChoice choose_vocabulary(Type type, const SampleKeys& samples, std::size_t most_bytes) {
  VocabularyChoice choice{Vocabulary(type), {}};
  Vocabulary& vocabulary = choice.vocabulary;
  Allowance allowance(most_bytes);
  (type == Type::bytes ? choose_stems : choose_bins)(samples, allowance, vocabulary);
  choice.weights.assign(vocabulary.size(), kSightingWeight / 4);

  const std::vector<std::uint64_t> recurrence = recurrences(samples, vocabulary);
  const auto recurrence_of = [&](std::uint32_t id) {
    return recurrence[vocabulary.group_of(samples.keys[id])];
  };
  std::vector<std::uint32_t> worth_listing;
  for (std::uint32_t id = 0; id < samples.keys.size(); ++id) {
    // A number with few low bits is as good as its bin, which also serves its neighbours.
    const bool is_own_bin = type != Type::bytes &&
                            low_width(type, split_number(type, samples.keys[id].data()).bin) == 0;
    if (!is_own_bin &&
        (samples.trees[id] >= kSurelyCommon || recurrence_of(id) >= kLeastRecurrence)) {
      worth_listing.push_back(id);
    }
  }
  std::ranges::stable_sort(worth_listing, std::greater(),
                           [&](std::uint32_t id) { return samples.trees[id]; });
  for (const std::uint32_t id : worth_listing) {
    if (!allowance.take(samples.keys[id].size())) continue;
    vocabulary.add_value(samples.keys[id]);
    choice.weights.push_back(samples.trees[id] == 1 ? recurrence_of(id) : 1);
  }
  return choice;
}

}  // namespace treepack::record
