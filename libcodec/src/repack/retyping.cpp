#include "repack/retyping.h"

#include <algorithm>
#include <span>

#include "base/failure.h"
#include "base/tabulate.h"
#include "layout/draft.h"
#include "read/long_literals.h"
#include "repack/contents_digest.h"
#include "repack/rounding.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

bool is_integer_type(Type type) { return type == Type::int64 || type == Type::uint64; }

// Whether one type for them all might be a float that rounds some integer.
bool might_round(std::span<const Column> columns) {
  constexpr std::uint64_t kLargestExact = std::uint64_t{1} << 53;
  bool has_wide = false;
  bool has_signed_or_fraction = false;
  for (const Column& column : columns) {
    if (column.label || column.type == Type::bytes) return false;
    has_signed_or_fraction |= !is_integer_type(column.type);
    if (!is_integer_type(column.type)) continue;
    for (const std::uint64_t word : column.words) {
      const bool is_negative = column.type == Type::int64 && word > INT64_MAX;
      has_wide |= (is_negative ? 0 - word : word) > kLargestExact;
      has_signed_or_fraction |= is_negative;
    }
  }
  return has_wide && has_signed_or_fraction;
}

Reading reading_for(std::span<const Column> columns) {
  const auto has = [&](Type type) {
    return std::ranges::find(columns, type, &Column::type) != columns.end();
  };
  if (has(Type::bytes)) return Reading::text;
  if (columns[0].label) return Reading::label;
  return has(Type::float32) ? Reading::float32 : Reading::guess;
}

// A verbatim spelling does not say which it had.
Escape escape_between(std::string_view spelled, std::string_view value, const Spelling* spelling) {
  for (const Escape escape :
       {spelling != nullptr ? spelling->escape : Escape::none, Escape::json,
        Escape::doubled_apostrophe, Escape::doubled_quote, Escape::backslashed_bracket}) {
    if (unescape(spelled, escape) == value) return escape;
  }
  fail(ErrorKind::corrupt, "a string is not what its spelling says");
}

// A number that no reader would have made, such as 1e9999, may be read back as a string.
bool have_same_values(const Block& retyped, const Block& original) {
  ContentsDigest after;
  ContentsDigest before;
  after.add(retyped, "");
  before.add(original, "");
  return after == before && !rounds_more(retyped.forest, original.forest);
}

// Turns a block's values back into tokens.
class Redrafter {
 public:
  Redrafter(const JoinedBlock::Finished& joined, const Limits& limits)
      : columns_(joined.block.forest.columns), budget_(limits), fields_(columns_.size()) {
    static_cast<TextTraits&>(draft_) = *joined.block.layout;
    draft_.text = joined.text;
    draft_.shapes = joined.block.forest.shapes;
    for (const auto [first, last] : joined.fields) {
      if (might_round(columns_.subspan(first, last - first))) {
        for (std::uint32_t number = first; number < last; ++number) add_field(number, number + 1);
      } else {
        add_field(first, last);
      }
    }
    add_templates(*joined.block.layout);
  }

  BlockDraft& draft() { return draft_; }

 private:
  void add_field(std::uint32_t first, std::uint32_t last) {
    const Column& model = columns_[first];
    const FieldId field = draft_.add_field({model.name, model.scope,
                                            reading_for(columns_.subspan(first, last - first)),
                                            model.path, model.list, model.hidden});
    for (std::uint32_t number = first; number < last; ++number) {
      fields_[number] = {field, field + 1};
      const Column& column = columns_[number];
      column.type == Type::bytes ? add_strings(column, field) : add_numbers(column, field);
    }
    if (field == 0 || !marks_json_text(model)) return;
    // A marker has one value, which may have stayed in another piece. Without one it would vanish.
    const std::vector<Token>& marked = draft_.fields[field - 1].tokens;
    if (marked.empty() || draft_.fields[field - 1].spec.scope != model.scope) return;
    draft_.fields[field].tokens.clear();
    draft_.add_token(field, marked[0].row, Token::of_integer(1));
  }

  void add_numbers(const Column& column, FieldId field) {
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      const Spelling* const spelling = column.spelling(index);
      if (column.type == Type::int64 && (spelling == nullptr || *spelling == Spelling{})) {
        draft_.add_token(field, column.rows[index],
                         Token::of_integer(static_cast<std::int64_t>(column.words[index])));
        continue;
      }
      draft_.add_token(field, column.rows[index], draft_.stash(spell(column, index)));
      draft_.fields[field].spec.decimal_comma |= spelled_.find(',') != std::string::npos;
    }
  }

  void add_strings(const Column& column, FieldId field) {
    struct Stashed {
      const Spelling* spelling;
      Token token;
    };
    std::vector<std::optional<Stashed>> latest(column.strings.size());
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      const Spelling* const spelling = column.spelling(index);
      std::optional<Stashed>& stashed = latest[column.words[index]];
      if (!stashed || stashed->spelling != spelling) {
        const std::string_view text = spell(column, index);
        const Escape escape = escape_between(text, column.strings[column.words[index]], spelling);
        stashed = {spelling, draft_.stash(text, escape)};
      }
      draft_.add_token(field, column.rows[index], stashed->token);
    }
  }

  std::string_view spell(const Column& column, std::uint32_t index) {
    spelled_.clear();
    put_spelled(column, index, spelled_);
    budget_.take_memory(spelled_.size(), 2);
    budget_.take_work(spelled_.size() + 1);
    return spelled_;
  }

  // Those that differed only in the types that they showed become one.
  void add_templates(const Layout& layout) {
    const Program program(layout.templates, columns_.size());
    draft_.block_template = renumbered(program[program.size() - 1].steps, fields_);
    std::vector<std::uint32_t> ids;
    for (std::size_t id = 0; id + 1 < program.size(); ++id) {
      ids.push_back(draft_.templates.intern(renumbered(program[id].steps, fields_)));
    }
    const auto ids_in = [&](std::uint32_t column) {
      if (column == kNoColumn) return std::vector<std::uint32_t>();
      const std::vector<std::uint64_t>& words = columns_[column].words;
      return tabulate<std::uint32_t>(words.size(),
                                     [&](std::size_t row) { return ids[words[row]]; });
    };
    draft_.tree_templates = ids_in(layout.tree_template_column);
    draft_.node_templates = ids_in(layout.node_template_column);
  }

  std::span<const Column> columns_;
  Budget budget_;
  BlockDraft draft_;
  Renumbering fields_;
  std::string spelled_;
};

}  // namespace

std::optional<Block> retyped(const JoinedBlock::Finished& joined, const WriteOptions& options,
                             const Limits& limits) {
  try {
    Redrafter redrafter(joined, limits);
    if (moves_long_literals(options)) move_long_literals(redrafter.draft());
    Block block = finish_draft(redrafter.draft());
    Budget budget(limits);
    if (render(block, budget) == joined.text && have_same_values(block, joined.block)) return block;
    return std::nullopt;
  } catch (const Failure& failure) {
    const ErrorKind kind = failure.error.kind;
    if (kind != ErrorKind::corrupt && kind != ErrorKind::over_limit) throw;
    return std::nullopt;
  }
}

}  // namespace treepack
