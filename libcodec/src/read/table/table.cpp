// CSV and TSV parent tables. The block lists its nodes in the order of their rows, and each node's
// template is its row.
#include "layout/template.h"
#include "read/readers.h"
#include "read/table/column_reading.h"
#include "read/table/prefetch.h"
#include "read/table/table_forest.h"

namespace treepack {
namespace {

class TableReader {
 public:
  TableReader(Scanner& in, TableHeader header)
      : in_(in),
        draft_(in.draft()),
        header_(std::move(header)),
        table_(read_cells(in, header_)),
        keys_(choose_key_columns(in, header_, table_)),
        links_(find_forest(in, header_, keys_, table_)) {}

  void read() {
    warn_of_odd_rows();
    draft_.shapes = std::move(links_.shapes);
    const bool has_slots = take_slots();
    add_fields(has_slots);
    write_row_templates();
    move_cells_to_fields();
    write_block_template();
  }

 private:
  struct Fields {
    FieldId plain = 0;
    FieldId quoted = 0;
  };

  void warn_of_odd_rows() {
    warn_of_orphans(in_, links_);
    const std::vector<Token>& ids = table_.columns[keys_.id];
    std::uint32_t row = 0;
    while (row < ids.size() && ids[row].row == row && ids[row].size > 0) ++row;
    if (row < table_.row_count()) in_.warn(table_.row_begins[row], "this row has no id");
  }

  bool starts_with_columns(std::initializer_list<std::string_view> names) const {
    return header_.names.size() >= names.size() &&
           std::equal(names.begin(), names.end(), header_.names.begin());
  }

  // `unpack --to csv` gives each child's position in a fourth column, if children have positions.
  bool take_slots() {
    if (!starts_with_columns({"tree", "id", "parent", "slot"})) return false;
    Shapes& shapes = draft_.shapes;
    const std::vector<Token>& cells = table_.columns[kSlotColumn];
    if (cells.size() != shapes.node_count() - shapes.tree_count()) return false;
    std::vector<std::uint8_t> slots(shapes.node_count());
    std::vector<std::uint8_t> next_slots(shapes.node_count());
    unsigned arity = kBinary;
    for (const Token& cell : cells) {
      const std::int64_t slot = parse_integer(in_.text(cell)).value_or(-1);
      const std::uint32_t parent = links_.parents[cell.row];
      if (parent == kNoNode || slot < next_slots[parent] || slot >= kMaxArity) return false;
      slots[links_.nodes[cell.row]] = static_cast<std::uint8_t>(slot);
      next_slots[parent] = static_cast<std::uint8_t>(slot + 1);
      arity = std::max<unsigned>(arity, next_slots[parent]);
    }
    shapes.arity = arity;
    shapes.slots = std::move(slots);
    return true;
  }

  bool quotes_everything() const {
    return std::all_of(table_.columns.begin(), table_.columns.end(), [](const auto& cells) {
      return std::all_of(cells.begin(), cells.end(), is_quoted);
    });
  }

  void add_fields(bool has_slots) {
    quotes_everything_ = quotes_everything();
    quotes_only_text_ = !quotes_everything_ && header_.separator.byte == ',' &&
                        starts_with_columns({"tree", "id", "parent"});
    for (std::size_t column = 0; column < table_.columns.size(); ++column) {
      const std::string& name = header_.names[column];
      ColumnReading choice{Reading::label};
      if (column != keys_.id && column != keys_.parent) {
        choice = quotes_only_text_
                     ? ColumnReading{.reading = Reading::guess, .quotes_mean_text = true}
                     : choose_reading(in_, table_.columns[column], header_.separator.byte,
                                      quotes_everything_);
      }
      if (choice.odd_number) {
        const std::string kept = choice.reading == Reading::text ? "its column" : "it";
        in_.warn(choice.odd_number->begin, quoted_excerpt(in_.text(*choice.odd_number)) +
                                               " is not a plain number, so " + kept +
                                               " is kept as text");
      }
      const bool hidden = column == keys_.parent || (has_slots && column == kSlotColumn);
      const FieldId plain = draft_.add_field(
          {name, Scope::node, choice.reading, {}, false, hidden, choice.decimal_comma});
      fields_.push_back({plain, choice.quotes_mean_text
                                    ? draft_.add_field({name, Scope::node, Reading::text})
                                    : plain});
    }
  }

  FieldId field_of(std::size_t column, const Token& cell) const {
    const Fields& fields = fields_[column];
    if (fields.plain == fields.quoted || !is_quoted(cell)) return fields.plain;
    if (quotes_only_text_) return fields.quoted;
    return in_.text(cell).find(',') == std::string_view::npos ? fields.quoted : fields.plain;
  }

  // Among bare cells, "" is an empty string; where every cell is quoted, it is a missing value.
  bool is_value(const Token& cell) const { return cell.size > 0 || !quotes_everything_; }

  void write_row_templates() {
    std::vector<std::size_t> next(table_.columns.size());
    std::string row_template;
    std::string last_template;
    std::uint32_t last_id = 0;
    std::vector<std::uint32_t> ids(table_.row_count());
    for (std::uint32_t row = 0; row < table_.row_count(); ++row) {
      row_template.clear();
      TemplateWriter out(row_template);
      std::size_t written = table_.row_begins[row];
      const std::size_t end =
          row + 1 < table_.row_count() ? table_.row_begins[row + 1] : table_.end;
      const bool is_implied = row >= table_.row_count() - table_.implied_rows;
      const std::size_t columns = is_implied ? 0 : std::min(next.size(), end - written + 1);
      for (std::size_t column = 0; column < columns; ++column) {
        const std::vector<Token>& cells = table_.columns[column];
        if (next[column] == cells.size() || cells[next[column]].row != row) continue;
        const Token& cell = cells[next[column]++];
        if (!is_value(cell)) continue;
        out.literal(in_.text(written, cell.begin));
        written = cell.begin + write_hole(column, cell, out);
      }
      out.literal(in_.text(written, end));
      if (row == 0 || row_template != last_template) {
        last_id = draft_.templates.intern(row_template);
      }
      ids[row] = last_id;
      row_template.swap(last_template);
    }
    draft_.node_templates = gathered(ids, links_.rows);
  }

  // Returns how much of the cell the hole stands for. A parent's cell starts with its id, since
  // ids are matched by their very bytes.
  std::size_t write_hole(std::size_t column, const Token& cell, TemplateWriter& out) const {
    if (column != keys_.parent || links_.parents[cell.row] == kNoNode) {
      out.value(field_of(column, cell));
      return cell.size;
    }
    out.related(fields_[keys_.id].plain, Relative::parent, {});
    return links_.link_sizes[cell.row];
  }

  void move_cells_to_fields() {
    for (std::size_t column = 0; column < table_.columns.size(); ++column) {
      std::vector<Token> cells = std::move(table_.columns[column]);
      const FieldId plain = fields_[column].plain;
      std::size_t kept = 0;
      for (Token cell : cells) {
        const bool is_link = column == keys_.parent && links_.parents[cell.row] != kNoNode;
        if (is_link || !is_value(cell)) continue;
        cell.row = links_.nodes[cell.row];
        if (const FieldId field = field_of(column, cell); field != plain) {
          draft_.add_token(field, cell.row, cell);
        } else {
          cells[kept++] = cell;
        }
      }
      cells.resize(kept);
      if (kept < cells.capacity() / 4) cells.shrink_to_fit();
      draft_.fields[plain].tokens =
          kept == table_.row_count() ? gathered(cells, links_.rows) : std::move(cells);
    }
  }

  void write_block_template() {
    const FieldId order = draft_.add_field({.name = "row", .hidden = true});
    draft_.fields[order].tokens.reserve(table_.row_count());
    for (std::uint32_t node = 0; node < table_.row_count(); ++node) {
      draft_.add_token(order, node, Token::of_integer(links_.rows[node]));
    }
    TemplateWriter out(draft_.block_template);
    out.literal(in_.text(0, table_.row_begins.empty() ? table_.end : table_.row_begins[0]));
    out.begin_each(order, false, {});
    out.end_each();
  }

  static constexpr std::size_t kSlotColumn = 3;

  Scanner& in_;
  BlockDraft& draft_;
  TableHeader header_;
  TableCells table_;
  KeyColumns keys_;
  RowLinks links_;
  std::vector<Fields> fields_;  // Of each column.
  bool quotes_everything_ = false;
  bool quotes_only_text_ = false;  // As `unpack --to csv` does, so that types need no guessing.
};

}  // namespace

void read_table(Scanner& in) {
  std::optional<TableHeader> header = find_table_header(in);
  if (!header) {
    throw SyntaxFault(in.position(),
                      "expected a table with cells separated by commas, tabs, semicolons or bars");
  }
  TableReader(in, *std::move(header)).read();
  in.skip(~ByteSet(""));
  in.end_block(in.position());
}

}  // namespace treepack
