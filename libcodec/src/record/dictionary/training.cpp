// Training dictionaries, a column at a time, so that the earlier ones can guide the later.
#include <deque>
#include <optional>

#include "forest/forest_state.h"
#include "record/columns.h"
#include "record/dictionary/code_fitting.h"
#include "record/dictionary/coded_column.h"
#include "record/dictionary/number_bins.h"
#include "record/dictionary/vocabulary_choice.h"
#include "record/named_columns.h"

namespace treepack {
namespace record {
namespace {

constexpr std::size_t kMostGuidesTried = 8;
// Numbers decode faster without a dictionary, so one must save this part of their bits.
constexpr std::uint64_t kLeastSavingPart = 32;

struct Sighting {
  std::uint64_t row;  // Across all the samples.
  std::uint32_t key;
  bool is_leaf;
  bool starts_tree;
};

struct ColumnSamples : SampleKeys {
  std::vector<Sighting> sightings;
  std::uint64_t rows = 0;
  std::uint64_t plain_bits = 0;
};

// An earlier column, with one more than the symbol of each row, or 0.
struct GuideColumn {
  const RecordColumn* column;
  std::vector<std::uint32_t> guides;
};

ColumnSamples gather_samples(const RecordColumn& column, std::size_t number,
                             std::span<const NamedColumns> forests, Budget& budget) {
  ColumnSamples samples;
  std::vector<std::uint64_t> last_trees;
  std::uint64_t trees = 0;
  Packer plain({});
  std::string dense;
  for (const NamedColumns& forest : forests) {
    for (std::uint32_t tree = 0; tree < forest.shapes().tree_count(); ++tree) {
      const ShapeView shape = forest.shapes().tree(tree);
      const OwnedColumn values = forest.column(number, tree);
      const std::size_t size = element_size(column.type);
      budget.take_work(values.present.size() + 1, 16);
      dense.clear();
      ++trees;
      for (std::size_t row = 0; row < values.present.size(); ++row, ++samples.rows) {
        if (values.present[row] == 0) continue;
        const std::uint32_t key = samples.keys.intern(key_at(column, values.values.data(), row));
        samples.trees.resize(samples.keys.size());
        last_trees.resize(samples.keys.size());
        samples.trees[key] += std::exchange(last_trees[key], trees) != trees;
        const bool is_leaf = column.scope == Scope::node && shape.child_counts[row] == 0;
        samples.sightings.push_back({samples.rows, key, is_leaf, dense.empty()});
        dense.append(&values.values[row * size], size);
      }
      if (!dense.empty()) put_values(plain, column, dense.data(), dense.size() / size);
    }
  }
  plain.pad();
  samples.plain_bits = 8 * plain.size();
  return samples;
}

class DictionaryTrainer {
 public:
  // The higher `least_count`, the fewer codes the contexts have.
  DictionaryTrainer(Type type, const ColumnSamples& samples, std::size_t vocabulary_bytes,
                    std::uint64_t least_count)
      : samples_(samples),
        least_count_(least_count),
        choice_(choose_vocabulary(type, samples, vocabulary_bytes)),
        parts_{std::move(choice_.vocabulary)} {
    for (std::uint32_t key = 0; key < samples.keys.size(); ++key) {
      symbols_.push_back(parts_.vocabulary.symbol_of(samples.keys[key]));
      foreseen_.push_back(samples.trees[key] > 1 ? symbols_.back()
                                                 : parts_.vocabulary.group_of(samples.keys[key]));
    }
    type == Type::bytes ? fit_letters() : count_low_bits();
  }

  // Keeps the guide if it is the best so far.
  void try_guide(Guide guide, const GuideColumn* other = nullptr) {
    SymbolTally tally;
    std::uint32_t previous = 0;
    for (const Sighting& seen : samples_.sightings) {
      const std::uint32_t known = other != nullptr ? other->guides[seen.row]
                                  : guide == Guide::previous && !seen.starts_tree ? previous
                                                                                  : 0;
      tally.add(context_of(known, seen.is_leaf), foreseen_[seen.key]);
      previous = symbols_[seen.key] + 1;
    }
    SymbolTally::Fitted fitted = tally.fit(choice_.weights, least_count_);
    if (symbol_bits_ && fitted.bits >= *symbol_bits_) return;
    symbol_bits_ = fitted.bits;
    parts_.symbols = std::move(fitted.lengths);
    parts_.guide = guide;
    parts_.guide_name = other != nullptr ? other->column->name : "";
  }

  std::string stored() const { return parts_.write(); }

  bool pays() const {
    const std::uint64_t bits = symbol_bits_.value_or(0) + unlisted_bits_;
    return parts_.vocabulary.type() == Type::bytes ||
           bits + bits / kLeastSavingPart < samples_.plain_bits;
  }

  std::vector<std::uint32_t> guides() const {
    std::vector<std::uint32_t> guides(samples_.rows);
    for (const Sighting& seen : samples_.sightings) guides[seen.row] = symbols_[seen.key] + 1;
    return guides;
  }

 private:
  // From each distinct string once, since new strings are more like the rare than the common.
  void fit_letters() {
    SymbolTally tally;
    for (std::uint32_t key = 0; key < samples_.keys.size(); ++key) {
      const std::string_view text = samples_.keys[key];
      const std::uint32_t group = parts_.vocabulary.group_of(text);
      if (group == Vocabulary::kInFull) continue;
      const std::string_view stem = parts_.vocabulary.stem(group);
      std::uint32_t context = context_after(stem);
      for (const char byte : text.substr(stem.size())) {
        const auto letter = static_cast<std::uint8_t>(byte);
        tally.add(std::exchange(context, letter), letter);
      }
      tally.add(context, kEdgeLetter);
    }
    parts_.letters =
        tally.fit(std::vector(kEdgeLetter + 1, kSightingWeight / 8), least_count_).lengths;
  }

  void count_low_bits() {
    const Type type = parts_.vocabulary.type();
    for (const Sighting& seen : samples_.sightings) {
      const std::uint32_t symbol = foreseen_[seen.key];
      if (symbol >= parts_.vocabulary.first_value()) continue;
      unlisted_bits_ += low_width(type, split_number(type, samples_.keys[seen.key].data()).bin) +
                        (symbol == Vocabulary::kInFull ? bin_width(type) : 0);
    }
  }

  const ColumnSamples& samples_;
  std::uint64_t least_count_;
  VocabularyChoice choice_;
  DictionaryParts parts_;
  // For each key: its symbol, and that which it would have had without its own trees.
  std::vector<std::uint32_t> symbols_;
  std::vector<std::uint32_t> foreseen_;
  std::optional<std::uint64_t> symbol_bits_;
  std::uint64_t unlisted_bits_ = 0;
};

// Returns the symbols that later columns may be guided by, if the column gets a dictionary.
std::optional<GuideColumn> train_column(RecordColumn& column, const ColumnSamples& samples,
                                        const std::deque<GuideColumn>& earlier,
                                        std::size_t most_bytes, Budget& budget) {
  std::size_t vocabulary_bytes = most_bytes - most_bytes / 4;
  for (std::uint64_t least_count = 2; vocabulary_bytes > 0; least_count += least_count / 2) {
    budget.take_work(samples.sightings.size(), 16 * (earlier.size() + 2));
    DictionaryTrainer trainer(column.type, samples, vocabulary_bytes, least_count);
    trainer.try_guide(Guide::none);
    trainer.try_guide(Guide::previous);
    for (const GuideColumn& other : earlier) {
      if (other.column->scope == column.scope) trainer.try_guide(Guide::column, &other);
    }
    if (!trainer.pays()) break;
    std::string stored = trainer.stored();
    if (stored.size() <= most_bytes) {
      column.dictionary = std::move(stored);
      return GuideColumn{&column, trainer.guides()};
    }
    if (least_count > samples.sightings.size() + samples.keys.all_bytes().size()) break;
    vocabulary_bytes -= vocabulary_bytes / 16;
  }
  return std::nullopt;
}

}  // namespace
}  // namespace record

Result<Schema> train_dictionaries(const Schema& schema, std::span<const Forest> samples,
                                  std::size_t most_bytes) noexcept {
  using namespace record;
  return guarded([&] {
    check_schema(schema);
    std::vector<NamedColumns> forests;
    forests.reserve(samples.size());
    const ColumnNames names(schema);
    for (const Forest& forest : samples) forests.emplace_back(names, forest);
    Schema trained = schema;
    std::deque<GuideColumn> earlier;
    Budget budget;
    for (std::size_t number = 0; number < trained.columns.size(); ++number) {
      RecordColumn& column = trained.columns[number];
      column.dictionary.clear();
      if (!can_have_dictionary(column)) continue;
      const ColumnSamples found = gather_samples(column, number, forests, budget);
      if (found.sightings.empty()) continue;
      std::optional<GuideColumn> guide = train_column(column, found, earlier, most_bytes, budget);
      if (guide) earlier.push_back(*std::move(guide));
      if (earlier.size() > kMostGuidesTried) earlier.pop_front();
    }
    return trained;
  });
}

}  // namespace treepack
