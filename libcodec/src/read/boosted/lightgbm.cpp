// LightGBM's text models. Splits and leaves are numbered apart, and a child -n is leaf n - 1.
#include <numeric>
#include <utility>

#include "base/short_text.h"
#include "read/boosted/named_arrays.h"
#include "read/readers.h"

namespace treepack {
namespace {

bool is_of_splits(std::string_view name) {
  return name.starts_with("internal_") || name.starts_with("split_") ||
         is_any_word(name, {"threshold", "decision_type", "left_child", "right_child"});
}

bool is_in_groups(std::string_view name) { return name == "leaf_features" || name == "leaf_coeff"; }

bool is_of_leaves(std::string_view name) {
  return (name.starts_with("leaf_") && !is_in_groups(name)) || name == "num_features";
}

// Passes bytes above the space, a word at a time, as far as the text has been loaded.
void skip_printable(Scanner& in) {
  const std::string_view text = in.draft().text;
  std::size_t at = in.position();
  for (unsigned passed = 8; passed == 8 && at + 8 <= text.size(); at += passed) {
    passed = first_marked(bytes_from(' ' + 1, load<std::uint64_t>(&text[at])) ^ kTopBits);
  }
  in.seek(at);
}

class LightGbmReader {
 public:
  explicit LightGbmReader(Scanner& in) : in_(in), out_(in), arrays_(in) {}

  void read() {
    bool has_header = false;
    while (in_.skip(kBlanks) != kEndOfText) {
      if (!starts_tree()) {
        has_header |= in_.take_word("num_class=") || in_.take_word("max_feature_idx=");
        in_.skip(kInLine);
        continue;
      }
      has_header = true;
      out_.make_room();
      read_tree();
    }
    if (!has_header) throw SyntaxFault(0, "expected a LightGBM model, with lines such as Tree=0");
    out_.finish();
  }

 private:
  bool starts_tree() { return is_word(in_.ahead(5), "tree="); }

  void read_tree() {
    const std::size_t begin = in_.position();
    read_lines();
    try {
      check_lengths(begin);
      tree_ = out_.walk(2 * splits_ + 1, [this](auto number, auto& left, auto& right) {
        return find_children(number, left, right);
      });
      if (tree_.numbers.size() != tree_.rows.size()) {
        out_.refuse(arrays_.find("left_child")->at, "the root does not reach every node");
      }
    } catch (const SyntaxFault& fault) {
      return in_.tolerate(fault);
    }
    out_.begin_tree(begin);
    number_nodes();
    find_categorical_splits();
    for (const NamedArray& array : arrays_.all()) record(array);
    out_.end_tree(in_.position());
  }

  void read_lines() {
    static constexpr ByteSet kInKey = kLetters | kDigits | ByteSet("_");
    static constexpr ByteSet kInItem = ~kBlanks;
    arrays_.clear();
    do {
      NamedArray array{{}, in_.position()};
      for (const char letter : in_.take_all(kInKey))
        array.name += static_cast<char>(to_lower(letter));
      if (!in_.take('=')) return in_.seek(array.at);
      while (kInItem.has(in_.skip(kSpaces))) {
        const std::size_t begin = in_.position();
        skip_printable(in_);
        in_.skip(kInItem);
        Token& item = items_.emplace_back();
        item.begin = static_cast<std::uint32_t>(begin);
        item.size = static_cast<std::uint32_t>(in_.position() - begin);
      }
      array.items = items_;
      items_.clear();
      arrays_.add(std::move(array));
    } while (in_.skip(kBlanks) != kEndOfText && !starts_tree());
  }

  void check_lengths(std::size_t begin) {
    const Tokens count = arrays_.items("num_leaves");
    if (count.size() != 1) out_.refuse(begin, "num_leaves is missing");
    const std::int64_t leaves = out_.integer(count[0], "num_leaves");
    if (leaves < 1 || leaves > kMaxNodes / 2)
      out_.refuse(count[0].begin, "num_leaves is out of range");
    splits_ = static_cast<std::uint32_t>(leaves - 1);
    for (const std::string_view name : {"leaf_value", "left_child", "right_child"}) {
      if (arrays_.items(name).empty() && (splits_ > 0 || name == "leaf_value")) {
        out_.refuse(begin, std::string(name) + " is missing");
      }
    }
    for (const NamedArray& array : arrays_.all()) {
      const bool of_leaves = is_of_leaves(array.name);
      const std::size_t expected = splits_ + (of_leaves ? 1 : 0);
      if (array.items.empty() || array.items.size() == expected) continue;
      if (of_leaves || (is_of_splits(array.name) && splits_ > 0)) {
        out_.refuse(array.at, array.name + " has " + counted(array.items.size(), "value") +
                                  ", but num_leaves=" + std::to_string(leaves) + " calls for " +
                                  std::to_string(expected));
      }
    }
    links_ = {arrays_.items("left_child"), arrays_.items("right_child")};
  }

  // Here leaves are numbered on from the splits.
  bool find_children(std::uint32_t number, ChildLink& left, ChildLink& right) const {
    if (number >= splits_) return false;
    const auto link = [&](const Token& token, std::string_view array) {
      const std::int64_t child = out_.integer(token, array);
      if (child >= splits_ || child < -std::int64_t{splits_} - 1) return ChildLink{-1, token};
      return ChildLink{child < 0 ? splits_ + ~child : child, token};
    };
    left = link(links_[0][number], "left_child");
    right = link(links_[1][number], "right_child");
    return true;
  }

  std::span<const std::uint32_t> split_rows() const { return std::span(tree_.rows).first(splits_); }
  std::span<const std::uint32_t> leaf_rows() const {
    return std::span(tree_.rows).subspan(splits_);
  }

  // Leaves count from 1, so that a link to one is a minus sign and its number.
  void number_nodes() {
    split_order_ = out_.hidden_field("split number");
    leaf_order_ = out_.hidden_field("leaf number");
    for (const std::uint32_t number : tree_.numbers) {
      const bool is_split = number < splits_;
      out_.add(is_split ? split_order_ : leaf_order_, tree_.rows[number],
               Token::of_integer(is_split ? number : number - splits_ + 1));
    }
  }

  // The threshold of a categorical split is the index of its words in cat_threshold.
  void find_categorical_splits() {
    category_rows_.clear();
    category_sizes_.clear();
    const Tokens thresholds = arrays_.items("threshold");
    const auto types = arrays_.counts("decision_type");
    const auto bounds = arrays_.counts("cat_boundaries");
    if (!types || !bounds || bounds->size() < 2 || types->size() != splits_) return;
    if (bounds->front() != 0 || bounds->back() != arrays_.items("cat_threshold").size()) return;
    if (thresholds.size() != splits_ || !std::is_sorted(bounds->begin(), bounds->end())) return;
    std::vector<std::uint32_t> rows(bounds->size() - 1, kNoNode);
    for (std::uint32_t split = 0; split < splits_; ++split) {
      if (((*types)[split] & 1) == 0) continue;
      const std::string_view text = in_.text(thresholds[split]);
      const std::int64_t index = parse_integer(text).value_or(-1);
      if (index < 0 || index >= std::ssize(rows) || !spells_integer(text, index)) return;
      if (std::exchange(rows[index], tree_.rows[split]) != kNoNode) return;
    }
    if (std::find(rows.begin(), rows.end(), kNoNode) != rows.end()) return;
    category_rows_ = std::move(rows);
    category_order_ = out_.hidden_field("category set");
    for (std::uint32_t index = 0; index < category_rows_.size(); ++index) {
      out_.add(category_order_, category_rows_[index], Token::of_integer(index));
      category_sizes_.push_back((*bounds)[index + 1] - (*bounds)[index]);
    }
  }

  void record(const NamedArray& array) {
    const std::string& name = array.name;
    const bool has_categories = !category_rows_.empty();
    if (array.items.empty()) return;
    if (is_of_splits(name) && splits_ == 0) return;
    if (name == "left_child" || name == "right_child") return record_links(array);
    if (name == "leaf_parent" && record_leaf_parents(array.items)) return;
    if (name == "threshold" && has_categories) return record_thresholds(array.items);
    if (name == "cat_boundaries" && has_categories) return record_boundaries(array.items);
    if (name == "cat_threshold" && has_categories) {
      return out_.list_groups(array.items, category_order_,
                              out_.field({.name = name, .list = true}), category_rows_,
                              category_sizes_);
    }
    if (is_in_groups(name) && record_linear_terms(array)) return;
    if (is_of_splits(name) || is_of_leaves(name)) return record_node_values(array);
    const bool hidden = is_any_word(name, {"tree", "num_leaves", "num_cat"});
    out_.tree_values({.name = name, .list = name.starts_with("cat_"), .hidden = hidden},
                     array.items);
  }

  // Splits and leaves share a name for what they both have, though not a number of digits.
  void record_node_values(const NamedArray& array) {
    const bool of_leaves = is_of_leaves(array.name);
    const std::string_view stem = std::string_view(array.name).substr(array.name.find('_') + 1);
    const bool is_shared = (of_leaves || array.name.starts_with("internal_")) &&
                           is_any_word(stem, {"value", "weight", "count"});
    const FieldId field = out_.field({is_shared ? std::string(stem) : array.name},
                                     is_shared && of_leaves && stem != "count" ? 1 : 0);
    const auto rows = of_leaves ? leaf_rows() : split_rows();
    for (std::size_t at = 0; at < rows.size(); ++at) out_.add(field, rows[at], array.items[at]);
    out_.list_nodes(array.items, of_leaves ? leaf_order_ : split_order_,
                    [&](TemplateWriter& out) { out.value(field); });
  }

  void record_links(const NamedArray& array) {
    for (const Token& item : array.items) {
      if (!spells_integer(in_.text(item), out_.integer(item, array.name))) return;
    }
    const Relative child =
        array.name == "left_child" ? Relative::first_child : Relative::second_child;
    out_.list_nodes(array.items, split_order_, [&](TemplateWriter& out) {
      out.related(split_order_, child, "-");
      out.related(leaf_order_, child, {});
    });
  }

  bool record_leaf_parents(Tokens parents) {
    if (splits_ == 0) return false;
    for (std::uint32_t split = 0; split < splits_; ++split) {
      for (const Tokens links : links_) {
        const std::int64_t child = out_.integer(links[split], "a child");
        if (child < 0 && !spells_integer(in_.text(parents[~child]), split)) return false;
      }
    }
    out_.list_nodes(parents, leaf_order_,
                    [&](TemplateWriter& out) { out.related(split_order_, Relative::parent, {}); });
    return true;
  }

  void record_thresholds(Tokens thresholds) {
    const FieldId field = out_.field({"threshold"});
    const std::vector<std::uint32_t> types = *arrays_.counts("decision_type");
    for (std::uint32_t split = 0; split < splits_; ++split) {
      if ((types[split] & 1) == 0) out_.add(field, tree_.rows[split], thresholds[split]);
    }
    out_.list_nodes(thresholds, split_order_, [&](TemplateWriter& out) {
      out.value(field);
      out.value(category_order_);
    });
  }

  void record_boundaries(Tokens bounds) {
    const FieldId field = out_.hidden_field("cat_boundaries");
    for (std::size_t at = 1; at < bounds.size(); ++at)
      out_.add(field, category_rows_[at - 1], bounds[at]);
    out_.list_nodes(bounds.subspan(1), category_order_,
                    [&](TemplateWriter& out) { out.value(field); });
  }

  bool record_linear_terms(const NamedArray& array) {
    const auto counts = arrays_.counts("num_features");
    if (!counts ||
        std::accumulate(counts->begin(), counts->end(), std::size_t{0}) != array.items.size()) {
      return false;
    }
    out_.list_groups(array.items, leaf_order_, out_.field({.name = array.name, .list = true}),
                     leaf_rows(), *counts);
    return true;
  }

  Scanner& in_;
  ModelDraft out_;
  // Of the tree being read.
  NamedArrays arrays_;
  std::vector<Token> items_;  // Of the line being read.
  std::uint32_t splits_ = 0;
  std::array<Tokens, 2> links_;
  NumberedTree tree_;
  std::vector<std::uint32_t>
      category_rows_;  // Empty unless the sets are laid out as they should be.
  std::vector<std::uint32_t> category_sizes_;
  FieldId split_order_ = 0;
  FieldId leaf_order_ = 0;
  FieldId category_order_ = 0;
};

}  // namespace

void read_lightgbm(Scanner& in) { LightGbmReader(in).read(); }

}  // namespace treepack
