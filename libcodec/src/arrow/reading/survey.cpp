#include "arrow/reading/survey.h"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

#include "arrow/reading/cell_numbers.h"
#include "arrow/reading/cell_text.h"
#include "arrow/reading/cells.h"
#include "arrow/reading/name_facts.h"
#include "arrow/reading/shape_columns.h"
#include "convert/omissions.h"
#include "convert/value_table.h"
#include "spelling/tokens.h"

namespace treepack {
namespace {

bool holds_integers(const ColumnHeader& column) {
  return !column.hidden && (column.type == Type::int64 || column.type == Type::uint64);
}

class BlockNotes {
 public:
  explicit BlockNotes(const Block& block) {
    for (const Column& column : block.forest.columns) {
      if (column.hidden && !column.name.empty()) names_.emplace(column.scope, column.name);
    }
  }
  bool has(std::string_view prefix, const ColumnHeader& column) const {
    return !names_.empty() && names_.contains({column.scope, std::string(prefix) + column.name});
  }

 private:
  std::set<std::pair<Scope, std::string>> names_;
};

class SchemaSurvey {
 public:
  explicit SchemaSurvey(const std::function<void(std::string_view)>& warn) : warn_(warn) {}

  void note_names(const BlockStore& store) {
    for (std::size_t block = 0; block < store.places().size(); ++block) {
      const BlockStore::Outline outline = store.outline(block);
      is_changed_ = outline.block.forest.shapes.arity > arity_;
      arity_ = std::max(arity_, outline.block.forest.shapes.arity);
      if (has_json_text(outline.block)) {
        OpenBlock opened(store.fetch(block), store.limits());
        note_fields(opened, outline);
      } else {
        note_columns(outline);
        // Damage to a head must not make up a column or a type.
        if (is_changed_ && !outline.is_checked) store.check(block);
      }
      Budget::check(fields_.size(), "columns", store.limits().columns);
      Budget::check(name_bytes_, "bytes of memory", store.limits().memory);
      note_omission(outline.block);
      report_progress();
    }
    if (!warn_) return;
    store.for_each_other_outline([&](const auto& outline) { note_omission(outline.block); });
  }

  bool needs_integers() const {
    return std::ranges::any_of(facts_, [](const NameFacts& facts) {
      return facts.forms().mixes_integers_with_other_numbers();
    });
  }

  void note_integers(const BlockStore& store) {
    for (std::size_t block = 0; block < store.places().size(); ++block) {
      const Block outline = store.outline(block).block;
      const auto is_in_mix = [&](const Column& column) {
        return holds_integers(column) &&
               mix_named(column.scope, field_name(column.name)) != nullptr;
      };
      report_progress();
      if (!has_json_text(outline) && std::ranges::none_of(outline.forest.columns, is_in_mix))
        continue;
      OpenBlock opened(store.fetch(block), store.limits());
      for (const OpenBlock::Field& field : opened.fields()) {
        NameFacts* const facts = mix_named(field.scope, field.name);
        if (facts == nullptr) continue;
        for (const Strand* const strand : opened.strands(field.scope, field.name)) {
          if (holds_integers(*strand->column)) note_range(*strand->column, *facts);
        }
      }
    }
  }

  TableSchema finish() const {
    TableSchema schema{arity_, first_columns(Scope::node, arity_),
                       first_columns(Scope::tree, arity_)};
    for (const Scope scope : {Scope::node, Scope::tree}) {
      std::vector<TableColumn>& columns = scope == Scope::node ? schema.nodes : schema.trees;
      std::vector<ValueField> named;
      std::vector<const NameFacts*> facts;
      for (std::size_t field = 0; field < fields_.size(); ++field) {
        if (fields_[field].scope != scope || facts_[field].forms().kinds == 0) continue;
        // Each table has names of its own, so those of trees need no prefix.
        named.push_back({with_no_surrogates(fields_[field].name), Scope::node});
        std::ranges::replace(named.back().name, '\0', ' ');  // Arrow's names end at a zero.
        facts.push_back(&facts_[field]);
      }
      const std::vector<std::string> names = unique_names(named, shape_column_names(scope));
      for (std::size_t at = 0; at < names.size(); ++at) {
        columns.push_back({names[at], facts[at]->type(), facts[at]->list_depth(),
                           fields_[facts[at] - facts_.data()].name});
      }
    }
    return schema;
  }

 private:
  NameFacts& facts_of(Scope scope, const std::string& name) {
    const auto [found, is_new] = numbers_[static_cast<int>(scope)].try_emplace(name, facts_.size());
    if (is_new) {
      fields_.push_back({name, scope});
      facts_.emplace_back();
      name_bytes_ += 6 * name.size();  // With its copies in a schema.
    }
    return facts_[found->second];
  }

  NameFacts* mix_named(Scope scope, const std::string& name) {
    const auto& numbers = numbers_[static_cast<int>(scope)];
    const auto found = numbers.find(name);
    if (found == numbers.end()) return nullptr;
    NameFacts& facts = facts_[found->second];
    return facts.forms().mixes_integers_with_other_numbers() ? &facts : nullptr;
  }

  void note_column(const BlockStore::Outline& outline, const BlockNotes& notes,
                   std::uint32_t number) {
    const Column& column = outline.block.forest.columns[number];
    const bool has_values = outline.value_counts[number] > 0;
    if (column.hidden) {
      if (!has_values || !column.name.starts_with(kBlankNote)) return;
      NameFacts& facts = facts_of(column.scope, field_name(column.name.substr(kBlankNote.size())));
      const std::size_t depth = std::max<std::size_t>(column.path.size(), 1);
      is_changed_ |= depth > facts.depth_of_blanks;
      facts.depth_of_blanks = std::max(facts.depth_of_blanks, depth);
      return;
    }
    NameFacts& facts = facts_of(column.scope, field_name(column.name));
    const NameFacts before = facts;
    ValueForms& forms = has_values ? facts.with_values : facts.without_values;
    forms.kinds |= column.type == Type::bytes && notes.has(kBinaryNote, column)
                       ? ValueForms::kOpaqueBytes
                       : ValueForms::kind_of(column, has_true_float32(outline.block.layout));
    forms.add_depth(list_depth_of(column));
    // Lists with no items still have a depth.
    if (notes.has(kBlankNote, column)) facts.with_values.add_depth(list_depth_of(column));
    if (notes.has(kWideIntegersNote, column)) facts.fits_float64 = false;
    is_changed_ |= facts != before;
  }

  void note_columns(const BlockStore::Outline& outline) {
    const BlockNotes notes(outline.block);
    for (std::uint32_t number = 0; number < outline.value_counts.size(); ++number) {
      note_column(outline, notes, number);
    }
  }

  void note_fields(OpenBlock& opened, const BlockStore::Outline& outline) {
    // The source may have changed between the two readings.
    require(opened.block().forest.columns.size() == outline.value_counts.size(),
            "a block differs from its own head");
    const BlockNotes notes(outline.block);
    for (const OpenBlock::Field& field : opened.fields()) {
      for (const std::uint32_t number : field.columns) note_column(outline, notes, number);
      for (const Strand& strand : field.from_json) {
        NameFacts& facts = facts_of(field.scope, field.name);
        facts.with_values.kinds |= ValueForms::kind_of(*strand.column, false);
        facts.with_values.add_depth(list_depth_of(*strand.column));
        facts.fits_float64 &= !field.has_wide_integers_in_json;
      }
    }
  }

  static void note_range(const Column& column, NameFacts& facts) {
    for (const std::uint64_t word : column.words) {
      facts.fits_float64 &= is_exact_as_float64(column.type, word);
      if (word > INT64_MAX)
        (column.type == Type::int64 ? facts.fits_uint64 : facts.fits_int64) = false;
    }
  }

  void note_omission(const Block& block) {
    if (!warn_) return;
    const std::string_view omission = omission_in(block);
    if (!omission.empty() && omissions_.insert(omission).second)
      call_host([&] { warn_(omission); });
  }

  const std::function<void(std::string_view)>& warn_;
  std::set<std::string_view> omissions_;
  unsigned arity_ = kOrdered;
  std::vector<ValueField> fields_;
  std::vector<NameFacts> facts_;                             // One for each field.
  std::unordered_map<std::string, std::size_t> numbers_[2];  // By scope.
  std::uint64_t name_bytes_ = 0;
  bool is_changed_ = false;  // By the block in hand.
};

}  // namespace

TableSchema survey_schema(
    std::size_t count, const std::function<std::shared_ptr<const BlockStore>(std::size_t)>& store,
    const std::function<void(std::string_view)>& warn) {
  SchemaSurvey survey(warn);
  for (std::size_t number = 0; number < count; ++number) survey.note_names(*store(number));
  if (survey.needs_integers()) {
    for (std::size_t number = 0; number < count; ++number) survey.note_integers(*store(number));
  }
  return survey.finish();
}

}  // namespace treepack
