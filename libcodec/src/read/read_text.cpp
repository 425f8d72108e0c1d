#include "read/read_text.h"

#include "layout/template.h"
#include "read/detect.h"
#include "read/json/json_plan.h"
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

void read_any_json(Dialect named, Scanner& in) {
  const JsonPlan plan = plan_json(in, named);
  in.draft().dialect = plan.dialect;
  if (plan.dialect == Dialect::xgboost) return read_xgboost(in);
  if (plan.dialect == Dialect::jplace) return read_jplace(in);
  read_json(in, plan);
}

void read_as(Dialect dialect, Dialect named, Scanner& in) {
  switch (dialect) {
    case Dialect::none: return keep_as_plain_text(in);
    case Dialect::newick: return read_newick(in);
    case Dialect::nexus: return read_nexus(in);
    case Dialect::json:
    case Dialect::json_tree:
    case Dialect::json_rows:
    case Dialect::lightgbm_dump:
    case Dialect::xgboost_dump: return read_any_json(named, in);
    case Dialect::jplace: return read_jplace(in);
    case Dialect::shape: return read_shape_text(in);
    case Dialect::brackets:
    case Dialect::sexp: return read_brackets(in);
    case Dialect::conllu: return read_conllu(in);
    case Dialect::csv: return read_table(in);
    case Dialect::lightgbm: return read_lightgbm(in);
    case Dialect::xgboost: return read_xgboost(in);
    case Dialect::xml:
    case Dialect::phyloxml: return read_xml(in);
    case Dialect::nexml: return read_nexml(in);
  }
}

bool names_root(const PackOptions& options) {
  return !options.root_path.empty() || !options.children_key.empty();
}

// What the options or a sure sign say, before any title is looked for.
Dialect implied_dialect(Scanner& in) {
  const PackOptions& options = in.options();
  if (names_root(options)) return Dialect::json;
  if (options.id_column.empty() && options.parent_column.empty()) return dialect_without_title(in);
  return has_json_objects(in) ? Dialect::json : Dialect::csv;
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
  if (named == Dialect::none) dialect = implied_dialect(in);
  if (may_have_title(dialect, in)) skip_title(in);
  const std::size_t begin = in.position();
  if (dialect == Dialect::none) dialect = detect_dialect(in);
  in.seek(begin);
  read_as(dialect, named, in);
}

}  // namespace

Dialect read_text(Source& text, const PackOptions& options, const DraftCallback& on_draft) {
  const Dialect named = options.from.empty() ? Dialect::none : dialect_named(options.from);
  if (names_root(options) && named != Dialect::none && named != Dialect::json_tree &&
      named != Dialect::json_rows) {
    fail(ErrorKind::misuse,
         "a root or a key of children needs the dialect json-tree or json-rows, or none");
  }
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
