// What the output formats share: the buffer, the block in hand, lists, names and warnings.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_pool.h"
#include "convert/converter.h"
#include "convert/list_walker.h"
#include "convert/value_table.h"
#include "convert/walk.h"

namespace treepack {

class Printer {
 public:
  Printer(Sink& sink, ConvertOptions options) : options_(std::move(options)), sink_(sink) {}
  virtual ~Printer() = default;

  virtual bool needs_survey() const { return false; }
  std::vector<std::uint32_t> columns_needed(const Block& block) const;
  void survey(const Block& block, const TreeRange& trees, Budget& budget);
  void print(const Block& block, const TreeRange& trees, Budget& budget);
  void flush();
  void finish();

 protected:
  virtual bool shows_values() const { return true; }
  virtual Maps maps() const { return Maps::apart; }
  virtual void survey_trees(const TreeRange& /*trees*/) {}
  virtual void print_header() {}
  virtual void begin_block() {}
  // `number` counts through the file.
  virtual void print_tree(std::uint32_t tree, std::uint64_t number) = 0;
  virtual void print_footer() {}

  // For printing values outside `print`, with no block in hand. Borrows all three.
  void take_values(const Shapes& shapes, std::span<const Column> columns, Budget& budget);

  // The block in hand.
  const Block& block() const { return *block_; }
  const Shapes& shapes() const { return block_->forest.shapes; }
  const ValueTable& values() const { return *values_; }
  Budget& budget() { return *budget_; }
  bool is_empty(std::uint32_t tree) const {
    return shapes().tree_starts[tree] == shapes().tree_starts[tree + 1];
  }
  // The field that names nodes: the dialect's own, "label", or else "name"; or kAbsentField.
  std::uint32_t label_field() const;
  // A reader's note. Null if the block has none of that name.
  const Column* hidden_column(std::string_view name) const;

  template <class Enter, class Leave>
  void walk(std::uint32_t tree, Enter&& enter, Leave&& leave) {
    walker_.walk(
        shapes(), tree,
        [&](const NodeVisit& visit) {
          enter(visit);
          pause();
        },
        [&](const NodeVisit& visit) {
          leave(visit);
          pause();
        });
  }
  const std::vector<NodeVisit>& ancestors() const { return walker_.ancestors(); }

  // A node's values, then at a root those of its tree.
  template <class Visit>
  void for_each_value(const NodeVisit& at, std::uint32_t tree, Visit&& visit) {
    values().for_each(Scope::node, at.node, visit);
    if (at.is_root()) values().for_each(Scope::tree, tree, visit);
  }

  // Appends a cell by `put_cell`, or nested lists of them.
  template <class PutCell>
  void put_value(const FieldValue& value, const ListSyntax& syntax, std::string& out,
                 PutCell&& put_cell) {
    if (values().is_scalar(value)) return put_cell(value.cells[0]);
    lists_.walk(values(), value,
                ListText<PutCell&>{syntax, out, put_cell, budget_->limits().memory, kFlushSize});
  }
  void put_json(const FieldValue& value, std::string& out);
  // A scalar's text, or a list as JSON; empty for no value. Valid until the next call of either.
  std::string_view plain_text(const FieldValue& value);
  std::string_view text_of(const ValueCell& cell) { return values().text_of(cell, cell_text_); }

  // As `unique_names`, with a warning for each that has changed.
  std::vector<std::string> distinct_names(const std::vector<ValueField>& fields,
                                          const std::vector<std::string_view>& taken);

  // Says nothing if it has said the same before.
  void warn(std::string_view message);
  // For a format whose children are only in order.
  void warn_if_position_lost(const NodeVisit& visit) {
    if (visit.slot != visit.ordinal) {
      warn("this format has no empty positions, so a lone right child looks like a left one");
    }
  }

  const ConvertOptions options_;
  std::string out_;

 private:
  void take(const Block& block, Budget& budget);
  void start();
  void pause() {
    if (out_.size() >= kFlushSize) flush();
  }

  static constexpr std::size_t kFlushSize = std::size_t{1} << 17;

  Sink& sink_;
  bool started_ = false;
  const Block* block_ = nullptr;
  Budget* budget_ = nullptr;
  std::optional<ValueTable> values_;
  TreeWalker walker_;
  ListWalker lists_;
  std::string cell_text_;
  std::string list_text_;
  StringPool warnings_;
  std::vector<std::string> names_not_met_ = options_.columns.value_or(std::vector<std::string>());
};

void put_decimal(std::uint64_t number, std::string& out);
// With its quotes. `text` must be UTF-8.
void put_json_string(std::string_view text, std::string& out);
// Between two `quote`s, with each one inside doubled.
void put_quoted(std::string_view text, char quote, std::string& out);

std::unique_ptr<Printer> make_newick_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_nexus_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_json_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_csv_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_brackets_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_dot_printer(Sink& sink, ConvertOptions options);
std::unique_ptr<Printer> make_svg_printer(Sink& sink, ConvertOptions options);

}  // namespace treepack
