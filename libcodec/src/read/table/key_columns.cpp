#include "read/table/key_columns.h"

#include <tuple>
#include <unordered_map>

#include "base/string_pool.h"
#include "read/newick/newick_lines.h"
#include "read/table/links.h"
#include "read/table/names.h"

namespace treepack {
namespace {

constexpr std::size_t kSampleCells = 256;
constexpr std::size_t kMostCandidates = 64;

struct Pair {
  KeyColumns columns;
  double share = 0;  // Of the sampled parents that are some other row's id.
  bool ids_are_distinct = true;
  int name_score = 0;
};

class Chooser {
 public:
  Chooser(Scanner& in, const TableHeader& header, const TableCells& table)
      : in_(in), header_(header), table_(table) {}

  KeyColumns choose() {
    if (is_taxonomy_dump()) return {0, 1};
    if (const std::optional<KeyColumns> ends = edge_ends()) return *ends;
    ids_ = candidates(in_.options().id_column, id_name_score, false);
    parents_ = candidates(in_.options().parent_column, parent_name_score, header_.names_parent);
    if (ids_.size() == 1 && parents_.size() == 1 && ids_[0] != parents_[0]) {
      return {ids_[0], parents_[0]};
    }
    take_samples();
    std::vector<Pair> pairs;
    for (const std::size_t id : ids_) add_pairs(id, pairs);
    const bool is_named = header_.names_parent || !in_.options().parent_column.empty();
    std::stable_sort(pairs.begin(), pairs.end(),
                     [](const Pair& a, const Pair& b) { return merit(a) > merit(b); });
    if (is_named && !pairs.empty()) return pairs[0].columns;
    return choose_by_data(pairs);
  }

 private:
  // NCBI's nodes.dmp has no header, and columns of small codes that could pass for parents.
  bool is_taxonomy_dump() const {
    if (!header_.separator.is_barred || header_.rows_begin != header_.begin) return false;
    if (!in_.options().id_column.empty() || !in_.options().parent_column.empty()) return false;
    const auto has_numbers = [&](const std::vector<Token>& cells) {
      return !cells.empty() && parse_integer(in_.text(cells[0]));
    };
    return table_.columns.size() >= 2 && has_numbers(table_.columns[0]) &&
           has_numbers(table_.columns[1]);
  }

  // Edges lead from parents to children, unless only the other way gives each child one parent.
  std::optional<KeyColumns> edge_ends() const {
    if (header_.names_parent || !in_.options().id_column.empty() ||
        !in_.options().parent_column.empty()) {
      return std::nullopt;
    }
    const std::vector<std::string>& names = header_.names;
    const auto from =
        static_cast<std::size_t>(std::ranges::find_if(names, names_edge_start) - names.begin());
    const auto to =
        static_cast<std::size_t>(std::ranges::find_if(names, names_edge_end) - names.begin());
    if (from == names.size() || to == names.size()) return std::nullopt;
    if (!has_repeats(to)) return KeyColumns{to, from};
    if (!has_repeats(from)) return KeyColumns{from, to};
    if (std::ranges::any_of(names, names_tree)) return KeyColumns{to, from};
    return std::nullopt;
  }

  bool has_repeats(std::size_t column) const {
    StringPool seen;
    return !std::ranges::all_of(table_.columns[column],
                                [&](const Token& cell) { return seen.add_if_new(in_.text(cell)); });
  }

  // A few parents without rows, or a chance match or two, should not outweigh a good name.
  static std::tuple<bool, bool, int, int, double> merit(const Pair& pair) {
    return {pair.share > 0.1, pair.ids_are_distinct, static_cast<int>(pair.share * 3.99),
            pair.name_score, pair.share};
  }

  std::vector<std::size_t> candidates(const std::string& option, int (*score)(std::string_view),
                                      bool needs_score) {
    const std::vector<std::string>& names = header_.names;
    if (!option.empty()) return {column_named(option)};
    std::vector<std::size_t> columns;
    std::vector<int> scores;
    for (std::size_t column = 0; column < names.size(); ++column) {
      scores.push_back(score(names[column]));
      if (!needs_score || scores.back() > 0) columns.push_back(column);
    }
    std::stable_sort(columns.begin(), columns.end(),
                     [&](std::size_t a, std::size_t b) { return scores[a] > scores[b]; });
    columns.resize(std::min(columns.size(), kMostCandidates));
    return columns;
  }

  std::size_t column_named(const std::string& option) const {
    const std::vector<std::string>& names = header_.names;
    auto found = std::find(names.begin(), names.end(), option);
    if (found == names.end()) {
      found = std::find_if(names.begin(), names.end(),
                           [&](const std::string& name) { return matches_option(name, option); });
    }
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    refuse("the table has no column " + quoted_excerpt(option));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    constexpr std::size_t kMostNames = 12;
    std::string names;
    for (std::size_t column = 0; column < std::min(header_.names.size(), kMostNames); ++column) {
      names += (column == 0 ? "" : ", ") + quoted_excerpt(header_.names[column]);
    }
    if (header_.names.size() > kMostNames) names += ", ...";
    throw SyntaxFault(header_.begin, cause + "; the columns are " + names, Remedy::name_columns);
  }

  // A list of Newick trees is taken for a table only if they lack their semicolons.
  void refuse_unended_trees() {
    if (table_.row_begins.empty()) return;
    in_.seek(table_.row_begins[0]);
    const std::optional<std::size_t> tree = find_tree_in_line(in_);
    if (!tree) return;
    in_.seek(*tree);
    const std::string_view rest = in_.take_all(kInLine);
    const auto count = [&](char byte) { return std::count(rest.begin(), rest.end(), byte); };
    if (count('(') < 2 || count('(') != count(')') || count(',') == 0 || count(';') > 0) return;
    throw SyntaxFault(*tree, "this looks like a Newick tree, but has no ';' at its end",
                      Remedy::name_columns);
  }

  template <class Visit>
  void for_each_sampled(std::size_t column, Visit visit) const {
    const std::vector<Token>& cells = table_.columns[column];
    const std::size_t count = std::min(cells.size(), kSampleCells);
    for (std::size_t at = 0; at < count; ++at) {
      const Token& cell = cells[at * cells.size() / count];
      visit(without_point_zero(in_.text(cell)), cell.row);
    }
  }

  void take_samples() {
    for (const auto* columns : {&ids_, &parents_}) {
      for (const std::size_t column : *columns) {
        for_each_sampled(column, [&](std::string_view text, std::uint32_t) {
          found_[text] = {};
          filter_[quick_hash(text)] = true;
        });
      }
    }
  }

  // Spares most cells of a large table a look in the map.
  static std::size_t quick_hash(std::string_view text) {
    std::uint64_t hash = text.size();
    for (const char byte : text.substr(text.size() - std::min<std::size_t>(text.size(), 8))) {
      hash = hash << 8 ^ hash >> 56 ^ static_cast<std::uint8_t>(byte);
    }
    return hash * 0x9E3779B97F4A7C15 >> (64 - kFilterBits);
  }

  void add_pairs(std::size_t id, std::vector<Pair>& pairs) {
    for (auto& [text, found] : found_) found = {};
    for (const Token& cell : table_.columns[id]) {
      const std::string_view text = without_point_zero(in_.text(cell));
      if (!filter_[quick_hash(text)]) continue;
      const auto entry = found_.find(text);
      if (entry != found_.end()) entry->second = {entry->second.times + 1, cell.row};
    }
    std::size_t own = 0;
    std::size_t repeated = 0;
    for_each_sampled(id, [&](std::string_view text, std::uint32_t) {
      ++own;
      repeated += found_[text].times > 1 ? 1 : 0;
    });
    const bool is_named = id_name_score(header_.names[id]) >= 3;
    const bool is_full = table_.columns[id].size() * 2 >= table_.row_count();
    for (const std::size_t parent : parents_) {
      if (parent == id) continue;
      pairs.push_back(
          {{id, parent},
           share_found(parent),
           is_full && (is_named || repeated * 4 <= own),
           id_name_score(header_.names[id]) + 5 * parent_name_score(header_.names[parent])});
    }
  }

  double share_found(std::size_t parent) {
    double asked = 0;
    double matched = 0;
    for_each_sampled(parent, [&](std::string_view text, std::uint32_t row) {
      const Found& found = found_[text];
      if (found.times == 0 && marks_no_parent(text)) return;
      ++asked;
      if (found.times > 1 || (found.times == 1 && found.row != row)) ++matched;
    });
    return asked == 0 ? 0 : matched / asked;
  }

  // With no header to go by, only a pair that makes a forest, and is alone in that, will do.
  KeyColumns choose_by_data(std::vector<Pair>& pairs) {
    constexpr std::size_t kMostTrials = 8;
    std::erase_if(pairs,
                  [](const Pair& pair) { return pair.share <= 0.1 || !pair.ids_are_distinct; });
    pairs.resize(std::min(pairs.size(), kMostTrials));
    if (pairs.size() > 1) {
      std::erase_if(pairs, [&](const Pair& pair) {
        return !in_.look_ahead([&] { link_rows(in_, table_, pair.columns); });
      });
    }
    if (pairs.empty()) {
      refuse_unended_trees();
      refuse("no column of the table seems to hold the parents of another");
    }
    if (pairs.size() > 1 && std::get<2>(merit(pairs[0])) == std::get<2>(merit(pairs[1]))) {
      refuse("more than one pair of the table's columns could be ids and parents");
    }
    return {pairs[0].columns.id, pairs[0].columns.parent, true};
  }

  struct Found {
    std::uint32_t times = 0;
    std::uint32_t row = 0;
  };
  static constexpr unsigned kFilterBits = 18;

  Scanner& in_;
  const TableHeader& header_;
  const TableCells& table_;
  std::vector<std::size_t> ids_;
  std::vector<std::size_t> parents_;
  std::unordered_map<std::string_view, Found> found_;  // Sampled cells, in one candidate for ids.
  std::vector<bool> filter_ = std::vector<bool>(std::size_t{1} << kFilterBits);
};

}  // namespace

KeyColumns choose_key_columns(Scanner& in, const TableHeader& header, const TableCells& table) {
  return Chooser(in, header, table).choose();
}

}  // namespace treepack
