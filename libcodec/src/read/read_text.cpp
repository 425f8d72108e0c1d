#include "read/read_text.h"

#include "layout/template.h"
#include "read/detect.h"
#include "read/readers.h"

namespace treepack {
namespace {

Dialect dialect_named(std::string_view name) {
  std::string known;
  for (std::size_t index = 0; index < dialect_names().size(); ++index) {
    if (is_word(name, dialect_names()[index])) return static_cast<Dialect>(index + 1);
    known += (index == 0 ? "" : ", ") + std::string(dialect_names()[index]);
  }
  fail(ErrorKind::misuse, "there is no dialect " + quoted_excerpt(name) + "; there are " + known);
}

// Makes a block without trees of the current block's text and all that follows it.
void keep_as_plain_text(Scanner& in) {
  in.skip(~ByteSet(""));
  if (in.position() == 0) return;
  BlockDraft& draft = in.draft();
  BlockDraft plain;
  static_cast<TextTraits&>(plain) = draft;
  plain.text.swap(draft.text);
  draft = std::move(plain);
  TemplateWriter(draft.block_template).literal(draft.text);
  in.end_block(in.position());
}

void read_as(Dialect dialect, JsonNesting nesting, Scanner& in) {
  switch (dialect) {
    case Dialect::none: return keep_as_plain_text(in);
    case Dialect::newick: return read_newick(in);
    case Dialect::nexus: return read_nexus(in);
    case Dialect::json: return read_json(in, nesting);
    case Dialect::xgboost_dump: return read_json(in, JsonNesting::children);
    case Dialect::shape: return read_shape_text(in);
    case Dialect::brackets: return read_brackets(in);
    case Dialect::csv: return read_table(in);
    case Dialect::lightgbm: return read_lightgbm(in);
    case Dialect::xgboost: return read_xgboost(in);
  }
}

void read_all(Scanner& in, Dialect named) {
  Dialect& dialect = in.draft().dialect;
  dialect = named;
  in.skip_byte_order_mark();
  const std::size_t start = in.position();
  if (in.skip(kBlanks) == kEndOfText) {
    in.draft().separable = true;
    return keep_as_plain_text(in);
  }
  in.seek(start);
  refuse_other_xgboost_forms(in);
  const bool names_columns = !in.options().id_column.empty() || !in.options().parent_column.empty();
  if (named == Dialect::none && names_columns) dialect = Dialect::csv;
  if (dialect != Dialect::csv) skip_title(in);
  const std::size_t begin = in.position();
  if (dialect == Dialect::none) dialect = detect_dialect(in);
  in.seek(begin);
  const JsonSurvey survey = dialect == Dialect::json ? survey_json(in) : JsonSurvey{};
  if (named == Dialect::none && dialect == Dialect::json) dialect = survey.dialect;
  read_as(dialect, survey.nesting, in);
}

}  // namespace

Dialect read_text(Source& text, const PackOptions& options, const DraftCallback& on_draft) {
  const Dialect named = options.from.empty() ? Dialect::none : dialect_named(options.from);
  Scanner in(text, options, on_draft);
  try {
    read_all(in, named);
  } catch (const SyntaxFault& fault) {
    if (!options.lenient) in.report(fault);
    in.tolerate(fault);
    keep_as_plain_text(in);
  }
  return in.draft().dialect;
}

}  // namespace treepack
