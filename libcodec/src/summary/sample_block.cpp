#include "summary/sample_block.h"

#include <bit>
#include <limits>
#include <utility>

#include "base/float_math.h"
#include "spelling/number_text.h"
#include "view/view_state.h"

namespace treepack {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

std::optional<TableColumn> column_if_any(const std::vector<TableColumn>& columns,
                                         std::string_view name) {
  for (const TableColumn& column : columns) {
    if (column.stored_name == name) return column;
  }
  return std::nullopt;
}

double number_spelled(std::string_view text) {
  const std::optional<NumberText> number = scan_number(text, '.');
  return number ? std::bit_cast<double>(nearest_float(text, *number, Type::float64)) : kNotANumber;
}

// Text may be a fraction, as PAUP* writes weights. NaN for a null, and for anything else.
double number_in(const Array& array, std::size_t row) {
  if (array.is_null(row) || array.list_depth() > 0) return kNotANumber;
  switch (array.type()) {
    case CellType::int64: return static_cast<double>(array.numbers<std::int64_t>()[row]);
    case CellType::uint64: return static_cast<double>(array.numbers<std::uint64_t>()[row]);
    case CellType::float32: return array.numbers<float>()[row];
    case CellType::float64: return array.numbers<double>()[row];
    default: break;
  }
  const std::string_view text = array.bytes(row);
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return number_spelled(text);
  const double below = number_spelled(text.substr(slash + 1));
  return below > 0 ? number_spelled(text.substr(0, slash)) / below : kNotANumber;
}

}  // namespace

SampleColumns::SampleColumns(const Tables& tables, const std::string& label_column)
    : labels(column_to_search(tables, label_column)),
      lengths(column_if_any(tables.schema().nodes, "length")),
      weights(column_if_any(tables.schema().trees, "W")),
      rootings(column_if_any(tables.schema().trees, "rooting")) {
  if (!weights) weights = column_if_any(tables.schema().trees, "w");
  has_odd_lengths = lengths && (lengths->list_depth > 0 || lengths->type == CellType::boolean ||
                                lengths->type >= CellType::text);
  if (has_odd_lengths) lengths.reset();
}

SampleBlock::SampleBlock(FetchedBlock fetched, const Limits& limits, const SampleColumns& columns,
                         const TreeRange& trees)
    : columns_(columns),
      trees_(trees),
      block_(std::move(fetched), limits),
      labels_(block_, columns.labels),
      weights_(column(columns.weights, Scope::tree)),
      rootings_(column(columns.rootings, Scope::tree)) {}

std::optional<Array> SampleBlock::column(const std::optional<TableColumn>& wanted, Scope scope) {
  if (!wanted) return std::nullopt;
  return column_array(*wanted, block_, RowChoice(block_.shapes(), scope, trees_, block_.budget()));
}

std::optional<bool> SampleBlock::marked_rooted(std::uint32_t at) const {
  const std::string_view mark = rootings_ ? rootings_->bytes(at) : "";
  if (mark == "R" || mark == "r") return true;
  if (mark == "U" || mark == "u") return false;
  return std::nullopt;
}

double SampleBlock::weight(std::uint32_t at) const {
  if (!weights_ || weights_->is_null(at)) return 1;
  const double found = number_in(*weights_, at);
  if (!is_finite(found) || found < 0)
    fail(ErrorKind::misuse, "has a weight that is not a number from 0 up");
  return found;
}

std::vector<double> SampleBlock::lengths() {
  const std::optional<Array> array = column(columns_.lengths, Scope::node);
  if (!array) return {};
  block_.budget().take_memory(array->size(), 2 * sizeof(double));
  const std::span<const double> given = array->numbers<double>();
  std::vector<double> found(array->size());
  for (std::size_t row = 0; row < found.size(); ++row) {
    const double length = given.empty() ? number_in(*array, row) : given[row];
    found[row] = is_finite(length) ? length : kNotANumber;
  }
  return found;
}

void SampleBlock::settle(SampleRules& rules, std::optional<bool> rooted,
                         const std::string& of_input) {
  rules.taxa.emplace(block_.shapes(), trees_[0], labels_,
                     "tree " + std::to_string(trees_.first_in_file + trees_[0]) + of_input);
  const std::optional<bool> marked = marked_rooted(0);
  rules.rooted = rooted.value_or(marked.value_or(false));
  rules.follows_marks = !rooted;
  rules.is_assumed = !rooted && !marked;

  rules.source = traits_only(block_.block().layout);
  rules.is_quoted.resize(rules.taxa->size());
  const std::vector<std::uint32_t> numbers = rules.taxa->numbers_of(labels_.texts);
  const std::vector<Column>& columns = block_.block().forest.columns;
  for (std::uint32_t number = 0; number < columns.size(); ++number) {
    const Column& marks = columns[number];
    if (!marks.hidden || marks.name != "quoted" || marks.scope != Scope::node) continue;
    block_.decode(number);
    for (const std::uint32_t node : marks.rows) {
      const std::uint32_t label = labels_.of_nodes[node];
      if (label != kNoValue && numbers[label] != kNoValue) rules.is_quoted[numbers[label]] = true;
    }
  }
}

SampleTrees SampleBlock::trees(const SampleRules& rules, bool with_lengths) {
  const Shapes& shapes = block_.shapes();
  const Taxa& taxa = rules.taxa.value();
  const std::vector<double> all_lengths = with_lengths ? lengths() : std::vector<double>();
  const std::vector<std::uint32_t> numbers = taxa.numbers_of(labels_.texts);
  std::size_t nodes = 0;
  for (std::uint32_t at = 0; at < trees_.count; ++at) nodes += shapes.tree(trees_[at]).node_count();
  block_.budget().take_memory(nodes + 3ULL * trees_.count, 3 * sizeof(std::uint32_t));
  SampleTrees read;
  read.reserve(nodes, !all_lengths.empty());

  std::vector<std::uint32_t> leaves;
  std::span<const double> unread(all_lengths);
  for (std::uint32_t at = 0; at < trees_.count; ++at) {
    const ShapeView shape = shapes.tree(trees_[at]);
    block_.budget().take_work(shape.node_count() + taxa.size() / 16, 4);
    const std::span<const double> own = unread.first(unread.empty() ? 0 : shape.node_count());
    unread = unread.subspan(own.size());
    try {
      taxa.identify(shapes, trees_[at], labels_, numbers, leaves);
      if (rules.follows_marks && marked_rooted(at) == !rules.rooted) {
        fail(ErrorKind::misuse,
             std::string("is marked ") + (rules.rooted ? "unrooted" : "rooted") +
                 ", and the first tree is not",
             Remedy::choose_rooting);
      }
      if (const double counted = weight(at); counted > 0)
        read.append(shape.child_counts, leaves, own, rules.rooted, counted);
    } catch (Failure& failure) {
      failure.error.message.insert(
          0, "tree " + std::to_string(trees_.first_in_file + trees_[at]) + " ");
      throw;
    }
  }
  return read;
}

}  // namespace treepack
