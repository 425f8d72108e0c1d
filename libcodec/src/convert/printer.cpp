#include "convert/printer.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/failure.h"
#include "base/io.h"
#include "convert/omissions.h"
#include "spelling/string_text.h"

namespace treepack {
namespace {

bool add_new(StringPool& pool, std::string_view text) {
  const std::uint32_t size = pool.size();
  return pool.intern(text) == size;
}

}  // namespace

void Printer::take(const Block& block, Budget& budget) {
  block_ = &block;
  take_values(block.forest.shapes, block.forest.columns, budget);
}

void Printer::take_values(const Shapes& shapes, std::span<const Column> columns, Budget& budget) {
  budget_ = &budget;
  values_.emplace(shapes, shows_values() ? columns : std::span<const Column>(), budget, maps());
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
  start();
  print_footer();
  flush();
}

std::uint32_t Printer::label_field() const {
  const std::uint32_t label = values().find_field("label");
  return label != kAbsentField ? label : values().find_field("name");
}

// Closes and opens lists, and fills gaps, until the next item is the cell's.
void Printer::move_in_lists(const ValueCell& cell, const ListSyntax& syntax, std::string& out) {
  const std::span<const std::uint32_t> path = values().path_of(cell);
  const std::size_t depth =
      std::max<std::size_t>(path.size() + (values().is_in_list(cell) ? 1 : 0), 1);
  if (open_lists_.empty()) {
    out += syntax.open;
    open_lists_.push_back(0);
  }
  std::size_t kept = 1;
  while (kept < std::min(depth, open_lists_.size()) &&
         open_lists_[kept - 1] == path[kept - 1] + std::uint64_t{1}) {
    ++kept;
  }
  out.append(open_lists_.size() - kept, syntax.close);
  open_lists_.resize(kept);
  for (std::size_t level = kept - 1;; ++level) {
    const std::uint64_t place = level < path.size() ? path[level] : 0;
    for (; open_lists_[level] < place; ++open_lists_[level]) {
      if (open_lists_[level] > 0) out += ',';
      out += syntax.gap;
      check_length(out);
    }
    if (open_lists_[level]++ > 0) out += ',';
    if (level + 1 == depth) return;
    out += syntax.open;
    open_lists_.push_back(0);
  }
}

void Printer::check_length(const std::string& text) const {
  // A growing string holds its old bytes beside twice as many new ones.
  const std::uint64_t beyond_buffer = text.size() - std::min(text.size(), kFlushSize);
  Budget::check(3 * beyond_buffer, "bytes of memory", budget_->limits().memory);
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
  std::vector<std::string> names(fields.size());
  if (fields.empty()) return names;
  StringPool used;
  for (const std::string_view name : taken) used.intern(name);
  // Those that can keep their names go first, so that no new name displaces one.
  std::vector<std::size_t> clashing;
  for (const Scope scope : {Scope::node, Scope::tree}) {
    for (std::size_t field = 0; field < fields.size(); ++field) {
      if (fields[field].scope != scope) continue;
      names[field] = fields[field].name;
      if (!add_new(used, names[field])) clashing.push_back(field);
    }
  }
  for (const std::size_t field : clashing) {
    const bool of_tree = fields[field].scope == Scope::tree;
    const std::string stem = (of_tree ? "tree_" : "") + fields[field].name;
    names[field] = stem;
    for (std::uint64_t n = 2; !add_new(used, names[field]); ++n) {
      names[field] = stem + "_" + std::to_string(n);
    }
    warn(std::string(of_tree ? "the trees' column '" : "the column '") + fields[field].name +
         "' is written as '" + names[field] + "', since its name is taken");
  }
  return names;
}

void Printer::warn(std::string_view message) {
  if (!options_.on_warning || !add_new(warnings_, message)) return;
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
