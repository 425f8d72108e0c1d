// A row per node, in preorder: tree, id, parent, the position if nodes have them, and the values.
#include <algorithm>
#include <utility>

#include "convert/printer.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

bool is_number(std::string_view text) { return scan_number(text, '.').has_value(); }

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \n");
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos &&
         !is_number(text);
}

// Quotes also keep text from being read as a missing value, a number or a boolean.
bool needs_quotes(std::string_view text) {
  const auto is_special = [](char c) {
    return static_cast<unsigned char>(c) < ' ' || c == ',' || c == '"' || c == ';' || c == '|';
  };
  return text.empty() || text.front() == ' ' || text.back() == ' ' ||
         std::any_of(text.begin(), text.end(), is_special) || is_number(text) ||
         scan_non_finite(text) || text == "true" || text == "false";
}

class CsvPrinter final : public Printer {
 public:
  using Printer::Printer;
  bool needs_survey() const override { return true; }

 private:
  // A column for each key of a map would make the table grow as the square of the text.
  Maps maps() const override { return Maps::whole; }

  // Fields are matched across blocks by scope and name.
  std::uint32_t column_of(const ValueField& field) {
    const std::uint32_t column =
        keys_.intern((field.scope == Scope::node ? "n" : "t") + field.name);
    if (column == columns_.size()) columns_.push_back(field);
    return column;
  }

  void survey_trees(const TreeRange& /*trees*/) override {
    has_slots_ |= shapes().arity != kOrdered;
    for (const ValueField& field : values().fields()) column_of(field);
    Budget::check(columns_.size(), "columns", budget().limits().columns);
  }

  void print_header() override {
    std::vector<std::string_view> structure{"tree", "id", "parent"};
    if (has_slots_) structure.emplace_back("slot");
    out_ += has_slots_ ? "tree,id,parent,slot" : "tree,id,parent";
    for (const std::string& name : distinct_names(columns_, structure)) {
      out_ += ',';
      put_text(name);
    }
    out_ += '\n';
    row_.resize(columns_.size());
  }

  void begin_block() override {
    column_of_field_.clear();
    for (const ValueField& field : values().fields()) column_of_field_.push_back(column_of(field));
    if (columns_.size() != row_.size()) fail(ErrorKind::misuse, "a block was not surveyed");
  }

  void print_tree(std::uint32_t tree, std::uint64_t number) override {
    if (is_empty(tree)) warn("a table has no row for an empty tree, so it is left out");
    const std::uint32_t root = shapes().tree_starts[tree];
    walk(
        tree,
        [&](const NodeVisit& visit) {
          put_decimal(number, out_);
          put_decimal(root_id_ + (visit.node - root), out_ += ',');
          out_ += ',';
          if (!visit.is_root()) put_decimal(root_id_ + (visit.parent - root), out_);
          if (has_slots_) out_ += ',';
          if (shapes().arity != kOrdered && !visit.is_root()) put_decimal(visit.slot, out_);
          put_values(visit, tree);
        },
        [](const NodeVisit&) {});
    root_id_ += shapes().tree_starts[tree + 1] - root;
  }

  void put_values(const NodeVisit& visit, std::uint32_t tree) {
    for_each_value(visit, tree,
                   [&](const FieldValue& value) { row_[column_of_field_[value.field]] = value; });
    for (FieldValue& value : row_) {
      out_ += ',';
      if (!value) continue;
      if (!values().is_scalar(value)) {
        warn("a list is written as JSON text in one cell");
        put_text(plain_text(value));
      } else if (values().is_text(value.cells[0])) {
        put_text(plain_text(value));
      } else {
        out_ += plain_text(value);
      }
      value = {};
    }
    out_ += '\n';
  }

  void put_text(std::string_view text) {
    if (options_.guard_formulas && looks_like_formula(text)) {
      warn("text that a spreadsheet would run as a formula has an apostrophe put before it");
      put_quoted("'" + std::string(text), '"', out_);
    } else if (needs_quotes(text)) {
      put_quoted(text, '"', out_);
    } else {
      out_ += text;
    }
  }

  StringPool keys_;
  std::vector<ValueField> columns_;
  bool has_slots_ = false;
  std::vector<std::uint32_t> column_of_field_;
  std::vector<FieldValue> row_;
  // Ids run through the whole table, and from 1, since many readers take 0 for "no parent".
  std::uint64_t root_id_ = 1;
};

}  // namespace

std::unique_ptr<Printer> make_csv_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<CsvPrinter>(sink, std::move(options));
}

}  // namespace treepack
