// XGBoost's JSON models. A tree's arrays have a slot for each node, and for each that was pruned.
#include "read/boosted/named_arrays.h"
#include "read/json/json_cursor.h"
#include "read/readers.h"

namespace treepack {
namespace {

using Kind = JsonItem::Kind;

bool is_of_floats(std::string_view name) {
  return is_any_word(
      name, {"base_weights", "loss_changes", "split_conditions", "sum_hessian", "leaf_weights"});
}

bool is_of_slots(std::string_view name) {
  return (is_of_floats(name) && name != "leaf_weights") ||
         is_any_word(name, {"left_children", "right_children", "parents", "split_indices",
                            "split_type", "default_left", "leaf_child_counts"});
}

Reading reading_of(std::string_view name) {
  return is_of_floats(name) ? Reading::float32 : Reading::guess;
}

class XgBoostReader {
 public:
  explicit XgBoostReader(Scanner& in) : in_(in), cursor_(in), out_(in), arrays_(in) {}

  void read() {
    try {
      read_model();
    } catch (const SyntaxFault& fault) {
      in_.tolerate(fault);
    }
    out_.finish();
  }

 private:
  void read_model() {
    bool has_trees = false;
    while (cursor_.depth() > 0 || in_.skip(kBlanks) != kEndOfText) {
      const JsonItem item = cursor_.next();
      if (item.kind == Kind::object && in_.text(item.key) == "gbtree") look_at_dart_weights();
      if (item.kind != Kind::array) continue;
      if (in_.text(item.key) == "tree_info") {
        read_groups();
      } else if (in_.text(item.key) == "trees") {
        has_trees = true;
        read_trees();
      }
    }
    if (!has_trees)
      throw SyntaxFault(0, "expected an XGBoost model, with an array named \"trees\"");
  }

  // The class, or other output, that each tree adds to.
  void read_groups() {
    std::vector<Token> items;
    groups_.clear();
    if (!cursor_.take_flat_array(items)) return;
    for (const Token& item : items) groups_.push_back(parse_integer(in_.text(item)).value_or(0));
    if (std::count(groups_.begin(), groups_.end(), 0) == std::ssize(groups_)) groups_.clear();
  }

  // They follow the object that holds the trees.
  void look_at_dart_weights() {
    dart_weights_.clear();
    in_.look_ahead([&] {
      JsonCursor ahead = cursor_;
      ahead.skip({Kind::object});
      std::vector<Token> items;
      for (JsonItem item = ahead.next(); item.kind != Kind::close; item = ahead.next()) {
        const bool is_list = item.kind == Kind::array && in_.text(item.key) == "weight_drop";
        if (!is_list || !ahead.take_flat_array(items)) {
          ahead.skip(item);
          continue;
        }
        for (const Token& weight : items) dart_weights_.emplace_back(in_.text(weight));
      }
    });
  }

  void read_trees() {
    for (std::size_t index = 0;; ++index) {
      if (in_.skip(kBlanks) != ']') out_.make_room();
      const JsonItem item = cursor_.next();
      if (item.kind == Kind::close) return;
      if (item.kind != Kind::object) out_.refuse(item.token.begin, "expected an object");
      read_members();
      if (!find_shape(item.token.begin)) continue;
      out_.begin_tree(item.token.begin);
      number_nodes();
      find_categories();
      for (const NamedArray& array : arrays_.all()) record(array);
      if (index < groups_.size()) {
        out_.add(out_.field({"tree_info", Scope::tree}), in_.draft().shapes.tree_count(),
                 Token::of_integer(groups_[index]));
      }
      if (index < dart_weights_.size()) {
        out_.add(out_.field({"weight_drop", Scope::tree, Reading::float32}),
                 in_.draft().shapes.tree_count(), in_.draft().stash(dart_weights_[index]));
      }
      out_.end_tree(in_.position());
    }
  }

  // Those of tree_param count as the tree's own.
  void read_members() {
    arrays_.clear();
    for (const std::size_t inside = cursor_.depth(); cursor_.depth() >= inside;) {
      const JsonItem item = cursor_.next();
      if (!item.is_value() && item.kind != Kind::array) continue;
      NamedArray array{unescape(in_.text(item.key), Escape::json), item.key.begin};
      array.is_scalar = item.is_value();
      if (array.is_scalar) {
        array.items.push_back(item.token);
      } else if (!cursor_.take_flat_array(array.items)) {
        in_.note_unread_text();
        cursor_.skip(item);
        continue;
      }
      arrays_.add(std::move(array));
    }
  }

  bool find_shape(std::size_t begin) {
    try {
      check_lengths(begin);
      const Tokens lefts = arrays_.items("left_children");
      const Tokens rights = arrays_.items("right_children");
      tree_ = out_.walk(slots_, [&](std::uint32_t slot, ChildLink& left, ChildLink& right) {
        left = {out_.integer(lefts[slot], "left_children"), lefts[slot]};
        right = {out_.integer(rights[slot], "right_children"), rights[slot]};
        // A leaf with several outputs may keep their index as its right child.
        return left.number != -1 || (right.number != -1 && outputs_ == 1);
      });
      return true;
    } catch (const SyntaxFault& fault) {
      in_.tolerate(fault);
      return false;
    }
  }

  void check_lengths(std::size_t begin) {
    const NamedArray* const lefts = arrays_.find("left_children");
    if (lefts == nullptr)
      out_.refuse(begin, "left_children is missing, or is not a list of numbers");
    slots_ = static_cast<std::uint32_t>(lefts->items.size());
    if (arrays_.items("right_children").empty() && slots_ > 0) {
      out_.refuse(begin, "right_children is missing, or is not a list of numbers");
    }
    const auto outputs = arrays_.counts("size_leaf_vector");
    outputs_ = outputs && outputs->size() == 1 ? std::max(outputs->front(), 1U) : 1;
    for (const NamedArray& array : arrays_.all()) {
      const std::size_t size = array.items.size();
      if (!is_of_slots(array.name) || size == slots_ || size == 0) continue;
      if (outputs_ > 1 && is_of_floats(array.name)) continue;
      out_.refuse(array.at, array.name + " has " + counted(size, "value") +
                                ", but left_children has " + std::to_string(slots_));
    }
  }

  void number_nodes() {
    order_ = out_.field({"nodeid"});
    for (const std::uint32_t slot : tree_.numbers) {
      out_.add(order_, tree_.rows[slot], Token::of_integer(slot));
    }
    pruned_gap_.reset();
  }

  void find_categories() {
    category_rows_.clear();
    const auto nodes = arrays_.counts("categories_nodes");
    const auto starts = arrays_.counts("categories_segments");
    const auto sizes = arrays_.counts("categories_sizes");
    const Tokens categories = arrays_.items("categories");
    if (!nodes || !starts || !sizes || nodes->empty()) return;
    if (starts->size() != nodes->size() || sizes->size() != nodes->size()) return;
    std::size_t total = 0;
    bool lists_every_set = true;
    for (std::size_t at = 0; at < nodes->size(); ++at) {
      const std::uint32_t slot = (*nodes)[at];
      if (slot >= slots_ || (*starts)[at] != total || (at > 0 && slot <= (*nodes)[at - 1])) return;
      total += (*sizes)[at];
      lists_every_set &= tree_.rows[slot] != kNoNode;
    }
    if (total != categories.size()) return;
    category_order_ = out_.hidden_field("category set");
    const FieldId field = out_.field({.name = "categories", .list = true});
    for (std::size_t at = 0; at < nodes->size(); ++at) {
      const std::uint32_t row = tree_.rows[(*nodes)[at]];
      if (lists_every_set) {
        category_rows_.push_back(row);
        out_.add(category_order_, row, Token::of_integer((*nodes)[at]));
      } else if (row != kNoNode) {
        for (const Token& item : categories.subspan((*starts)[at], (*sizes)[at]))
          out_.add(field, row, item);
      }
    }
  }

  void record(const NamedArray& array) {
    const std::string& name = array.name;
    if (array.items.empty()) return;
    if (name.starts_with("categories") && !category_rows_.empty() && record_categories(array))
      return;
    if (is_of_slots(name) && array.items.size() == slots_) return record_slots(array);
    if (is_of_slots(name) && array.items.size() == std::size_t{slots_} * outputs_ &&
        tree_.numbers.size() == slots_) {
      return out_.list_groups(array.items, order_,
                              out_.field({name, Scope::node, Reading::float32, {}, true}),
                              tree_.rows, std::vector<std::uint32_t>(slots_, outputs_));
    }
    if (name == "leaf_weights" && outputs_ > 1 && record_leaf_vectors(array)) return;
    const bool hidden = array.is_scalar || name.starts_with("categories");
    out_.tree_values({name, Scope::tree, reading_of(name), {}, !array.is_scalar, hidden},
                     array.items);
  }

  // Each leaf's right child is the number of its vector. False unless that numbers them all.
  bool record_leaf_vectors(const NamedArray& array) {
    const Tokens rights = arrays_.items("right_children");
    std::vector<std::uint32_t> rows((tree_.numbers.size() + 1) / 2, kNoNode);
    if (array.items.size() != rows.size() * outputs_) return false;
    for (const std::uint32_t slot : tree_.numbers) {
      if (!is_leaf(slot)) continue;
      const std::int64_t vector = parse_integer(in_.text(rights[slot])).value_or(-1);
      if (vector < 0 || vector >= std::ssize(rows) || rows[vector] != kNoNode) return false;
      rows[vector] = tree_.rows[slot];
    }
    const FieldId order = out_.hidden_field("leaf vector");
    for (std::int64_t vector = 0; const std::uint32_t row : rows)
      out_.add(order, row, Token::of_integer(vector++));
    out_.list_groups(array.items, order,
                     out_.field({array.name, Scope::node, Reading::float32, {}, true}), rows,
                     std::vector<std::uint32_t>(rows.size(), outputs_));
    return true;
  }

  bool record_categories(const NamedArray& array) {
    FieldId shown = category_order_;
    if (array.name == "categories") {
      out_.list_groups(array.items, category_order_, out_.field({.name = array.name, .list = true}),
                       category_rows_, *arrays_.counts("categories_sizes"));
      return true;
    }
    if (array.name == "categories_segments" || array.name == "categories_sizes") {
      shown = out_.hidden_field(array.name);
      for (std::size_t at = 0; at < array.items.size(); ++at)
        out_.add(shown, category_rows_[at], array.items[at]);
    } else if (array.name != "categories_nodes") {
      return false;
    }
    out_.list_nodes(array.items, category_order_, [&](TemplateWriter& out) { out.value(shown); });
    return true;
  }

  void record_slots(const NamedArray& array) {
    const std::optional<Relative> relative = relative_named(array.name);
    const bool repeats_ids = relative && links_match(array.items, *relative);
    std::array<FieldId, 2> fields{};  // For splits and for leaves.
    if (!repeats_ids) {
      // A leaf's split condition is its output, which has nothing in common with thresholds.
      const FieldSpec spec{array.name, Scope::node, reading_of(array.name),
                           {},         false,       relative.has_value()};
      fields = {out_.field(spec), out_.field(spec, array.name == "split_conditions" ? 1 : 0)};
      for (const std::uint32_t slot : tree_.numbers) {
        out_.add(fields[is_leaf(slot) ? 1 : 0], tree_.rows[slot], array.items[slot]);
      }
    }
    const bool has_pruned = tree_.numbers.size() < slots_;
    if (has_pruned && !record_pruned(array)) return;
    out_.list_nodes(array.items, order_, [&](TemplateWriter& out) {
      if (repeats_ids) {
        out.related(order_, *relative,
                    *relative == Relative::parent ? in_.text(array.items[0]) : "-1");
      } else {
        out.value(fields[0]);
        if (fields[1] != fields[0]) out.value(fields[1]);
      }
      if (!has_pruned) return;
      out.value(out_.hidden_field("pruned", Reading::text));
      out.list(pruned_field(array), *pruned_gap_);
    });
  }

  static std::optional<Relative> relative_named(std::string_view name) {
    if (name == "left_children") return Relative::first_child;
    if (name == "right_children") return Relative::second_child;
    if (name == "parents") return Relative::parent;
    return std::nullopt;
  }

  bool is_leaf(std::uint32_t slot) const {
    return in_.draft().shapes.child_counts[tree_.rows[slot]] == 0;
  }

  bool links_match(Tokens items, Relative relative) const {
    const Tokens lefts = arrays_.items("left_children");
    const Tokens rights = arrays_.items("right_children");
    return std::all_of(tree_.numbers.begin(), tree_.numbers.end(), [&](std::uint32_t slot) {
      const std::string_view text = in_.text(items[slot]);
      if (relative != Relative::parent)
        return spells_integer(text, is_leaf(slot) ? -1 : *parse_integer(text));
      const auto names_it = [&](const Token& link) {
        return spells_integer(in_.text(items[*parse_integer(in_.text(link))]), slot);
      };
      return is_leaf(slot) || (names_it(lefts[slot]) && names_it(rights[slot]));
    });
  }

  FieldId pruned_field(const NamedArray& array) {
    return out_.hidden_field("pruned " + array.name, reading_of(array.name), true);
  }

  // Slots that the root does not reach become a hidden list at the node before them, which also
  // holds the separator that leads to it. False if this array is not spaced as the others are.
  bool record_pruned(const NamedArray& array) {
    if (!in_.is_evenly_spaced(array.items)) return false;
    const std::string_view gap = in_.gap_after(array.items, 0);
    const bool is_first = !pruned_gap_;
    if (is_first) pruned_gap_ = gap;
    if (gap != *pruned_gap_) return false;
    const FieldId field = pruned_field(array);
    const FieldId lead = out_.hidden_field("pruned", Reading::text);
    std::uint32_t holder = 0;
    for (std::uint32_t slot = 0; slot < slots_; ++slot) {
      if (tree_.rows[slot] != kNoNode) {
        holder = slot;
        continue;
      }
      out_.add(field, tree_.rows[holder], array.items[slot]);
      if (is_first && holder + 1 == slot) {
        const std::size_t begin = array.items[slot].begin;
        out_.add(lead, tree_.rows[holder], Token::in_source(begin - gap.size(), begin));
      }
    }
    return true;
  }

  Scanner& in_;
  JsonCursor cursor_;
  ModelDraft out_;
  std::vector<std::int64_t> groups_;
  std::vector<std::string> dart_weights_;
  // Of the tree being read.
  NamedArrays arrays_;
  std::uint32_t slots_ = 0;
  std::uint32_t outputs_ = 1;
  NumberedTree tree_;
  std::vector<std::uint32_t>
      category_rows_;  // Empty unless the sets are laid out as they should be.
  std::optional<std::string> pruned_gap_;
  FieldId order_ = 0;
  FieldId category_order_ = 0;
};

}  // namespace

void read_xgboost(Scanner& in) { XgBoostReader(in).read(); }

}  // namespace treepack
