#include "convert/printer.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_set>

#include "base/failure.h"
#include "base/io.h"
#include "convert/omissions.h"
#include "spelling/string_text.h"

namespace treepack {

std::vector<std::uint32_t> Printer::columns_needed(const Block& block) const {
  std::vector<std::uint32_t> needed;
  if (!shows_values()) return needed;
  const std::vector<Column>& columns = block.forest.columns;
  const std::vector<bool> for_json = needed_for_json(columns);
  std::unordered_set<std::string> chosen;
  if (options_.columns) chosen.insert(options_.columns->begin(), options_.columns->end());
  for (std::uint32_t number = 0; number < columns.size(); ++number) {
    const Column& column = columns[number];
    // A hidden column with a name is a note for the printers. One without numbers the templates.
    const bool is_shown = column.hidden
                              ? !column.name.empty()
                              : !options_.columns || chosen.contains(field_name(column.name));
    if (is_shown || for_json[number]) needed.push_back(number);
  }
  return needed;
}

void Printer::take(const Block& block, Budget& budget) {
  block_ = &block;
  take_values(block.forest.shapes, block.forest.columns, budget);
}

void Printer::take_values(const Shapes& shapes, std::span<const Column> columns, Budget& budget) {
  budget_ = &budget;
  values_.emplace(shapes, shows_values() ? columns : std::span<const Column>(), budget, maps(),
                  options_.columns ? &*options_.columns : nullptr);
}

void Printer::start() {
  if (!started_) print_header();
  started_ = true;
}

void Printer::survey(const Block& block, const TreeRange& trees, Budget& budget) {
  if (!needs_survey() || trees.count == 0) return;
  take(block, budget);
  survey_trees(trees);
  values_.reset();
  budget_ = nullptr;
}

void Printer::print(const Block& block, const TreeRange& trees, Budget& budget) {
  if (const std::string_view omission = omission_in(block); !omission.empty()) warn(omission);
  if (trees.count == 0) return;
  start();
  take(block, budget);
  if (values().has_binary()) warn("bytes that are not UTF-8 were read as Windows-1252");
  begin_block();
  for (const ValueField& field : values().fields()) std::erase(names_not_met_, field.name);
  for (std::uint32_t at = 0; at < trees.count; ++at) {
    print_tree(trees[at], trees.first_in_file + trees[at]);
    pause();
  }
  values_.reset();
  budget_ = nullptr;
}

void Printer::flush() {
  // Repeated values let a small block stand for any amount of text.
  if (budget_ != nullptr) budget_->take_work(out_.size());
  if (!out_.empty()) write_to(sink_, out_);
  out_.clear();
}

void Printer::finish() {
  if (started_ && shows_values()) {
    for (const std::string& name : names_not_met_) {
      warn("the trees that were written have no column '" + name + "'");
    }
  }
  start();
  print_footer();
  flush();
}

const Column* Printer::hidden_column(std::string_view name) const {
  for (const Column& column : block().forest.columns) {
    if (column.hidden && column.name == name) return &column;
  }
  return nullptr;
}

std::uint32_t Printer::label_field() const {
  const Dialect source = block().layout ? block().layout->dialect : Dialect::none;
  if (source == Dialect::conllu) return values().find_field("form");
  if (source == Dialect::xml) return values().find_field("tag");
  const std::uint32_t label = values().find_field("label");
  return label != kAbsentField ? label : values().find_field("name");
}

void Printer::put_json(const FieldValue& value, std::string& out) {
  put_value(value, kJsonList, out, [&](const ValueCell& cell) {
    if (values().is_text(cell)) return put_json_string(text_of(cell), out);
    values().put_number(cell, out);
  });
}

std::string_view Printer::plain_text(const FieldValue& value) {
  if (!value) return {};
  if (values().is_scalar(value)) return text_of(value.cells[0]);
  list_text_.clear();
  put_json(value, list_text_);
  return list_text_;
}

std::vector<std::string> Printer::distinct_names(const std::vector<ValueField>& fields,
                                                 const std::vector<std::string_view>& taken) {
  std::vector<std::string> names = unique_names(fields, taken);
  for (std::size_t field = 0; field < fields.size(); ++field) {
    if (names[field] == fields[field].name) continue;
    const bool of_tree = fields[field].scope == Scope::tree;
    warn(std::string(of_tree ? "the trees' column '" : "the column '") + fields[field].name +
         "' is written as '" + names[field] + "', since its name is taken");
  }
  return names;
}

void Printer::warn(std::string_view message) {
  if (!options_.on_warning || !warnings_.add_if_new(message)) return;
  call_host([&] { options_.on_warning(message); });
}

void put_decimal(std::uint64_t number, std::string& out) {
  std::array<char, 20> digits{};
  const char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  out.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

void put_json_string(std::string_view text, std::string& out) {
  out += '"';
  put_escaped(text, Spelling{.escape = Escape::json}, out);
  out += '"';
}

void put_quoted(std::string_view text, char quote, std::string& out) {
  out += quote;
  for (std::size_t at = 0; (at = text.find(quote)) != std::string_view::npos;) {
    out.append(text, 0, at + 1) += quote;
    text.remove_prefix(at + 1);
  }
  out.append(text) += quote;
}

}  // namespace treepack
