#include "arrow/writing/input_table.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <set>

#include "arrow/notes.h"
#include "base/progress.h"
#include "base/unicode.h"
#include "treepack/forest.h"

namespace treepack::writing {
namespace {

// Runs `work`, and starts the message of its failure with what `place` returns.
template <class Place, class Work>
auto naming(Place place, Work work) {
  try {
    return work();
  } catch (Failure& failure) {
    failure.error.message.insert(0, place() + ": ");
    throw;
  }
}

// Metadata is a count of pairs, and then each key and value after its size.
std::optional<unsigned> arity_in(const char* metadata) {
  if (metadata == nullptr) return std::nullopt;
  const auto take_size = [&] {
    std::int32_t size = 0;
    std::memcpy(&size, metadata, sizeof(size));
    metadata += sizeof(size);
    if (size < 0) fail(ErrorKind::misuse, "its metadata has a negative size");
    return static_cast<std::size_t>(size);
  };
  const auto take_text = [&] {
    const std::size_t size = take_size();
    metadata += size;
    return std::string_view(metadata - size, size);
  };
  for (std::size_t pairs = take_size(); pairs > 0; --pairs) {
    const std::string_view key = take_text();
    const std::string_view value = take_text();
    if (key != kArityKey) continue;
    unsigned arity = 0;
    const char* const end = value.data() + value.size();
    if (std::from_chars(value.data(), end, arity).ptr == end && arity >= kBinary &&
        arity <= kMaxArity) {
      return arity;
    }
  }
  return std::nullopt;
}

bool can_hold_whole_numbers(const CellFormat& format) {
  return format.is_integer() || format.kind == CellFormat::Kind::floating ||
         format.kind == CellFormat::Kind::null;
}

}  // namespace

InputTable::InputTable(ImportedStream& stream) : stream_(stream) {
  Imported<ArrowSchema> schema;
  stream.get_schema(schema);
  if (schema.format == nullptr || std::string_view(schema.format) != "+s") {
    refuse_table("must be a stream of structs, with a field for each column");
  }
  read_columns(schema);
  stated_arity_ = naming([&] { return std::string(stream.title()); },
                         [&] { return arity_in(schema.metadata); });
}

void InputTable::read_columns(const ArrowSchema& schema) {
  std::set<std::string_view> names;
  for (std::int64_t number = 0; number < schema.n_children; ++number) {
    if (schema.children == nullptr || schema.children[number] == nullptr) {
      refuse_table("has a schema that lacks column " + std::to_string(number));
    }
    const ArrowSchema& field = *schema.children[number];
    const std::string_view name = field.name != nullptr ? field.name : "";
    if (!is_strict_utf8(name)) {
      refuse_table("has a name that is not UTF-8, for column " + std::to_string(number));
    }
    InputColumn& column = columns_.emplace_back();
    column.name = name;
    if (!names.insert(name).second) refuse_table("has two columns called '" + column.name + "'");
    column.type =
        naming([&] { return place_of(column); }, [&] { return parse_column_type(field); });
  }
}

std::optional<std::size_t> InputTable::take_optional_key(std::string_view name) {
  const auto column = std::ranges::find(columns_, name, &InputColumn::name);
  if (column == columns_.end()) return std::nullopt;
  if (!can_hold_whole_numbers(column->type[0].values)) {
    fail(ErrorKind::misuse, place_of(*column) + " must hold integers; cast it to int64");
  }
  column->is_key = true;
  return static_cast<std::size_t>(column - columns_.begin());
}

std::size_t InputTable::take_key(std::string_view name) {
  const std::optional<std::size_t> number = take_optional_key(name);
  if (!number) refuse_table("has no column '" + std::string(name) + "'");
  return *number;
}

std::shared_ptr<const InputBatch> InputTable::next_batch() {
  while (!has_ended_) {
    report_progress();
    auto batch = std::make_shared<InputBatch>();
    has_ended_ = !stream_.get_next(batch->array);
    if (has_ended_ || batch->array.length == 0) continue;
    batch->first_row = rows_;
    check_batch(*batch);
    rows_ = batch->end_row;
    return batch;
  }
  return nullptr;
}

void InputTable::check_batch(InputBatch& batch) const {
  const auto which = [&] { return ", in the batch from row " + std::to_string(batch.first_row); };
  const Validity rows = naming([&] { return std::string(stream_.title()) + which(); },
                               [&] { return Validity(batch.array, 1, std::ssize(columns_)); });
  batch.end_row = batch.first_row + rows.size();
  for (std::size_t number = 0; number < columns_.size(); ++number) {
    const InputColumn& column = columns_[number];
    naming([&] { return place_of(column) + which(); },
           [&] {
             batch.columns.push_back(levels_of(column.type, *batch.array.children[number]));
             if (batch.columns.back()[0].size() < batch.cell_of(batch.end_row)) {
               fail(ErrorKind::misuse, "it is shorter than the batch");
             }
           });
  }
  for (std::uint64_t row = 0; batch.array.null_count != 0 && row < rows.size(); ++row) {
    if (rows.is_null(row)) refuse_row(batch.first_row + row, "the whole row is null");
  }
}

void InputTable::refuse_row(std::uint64_t row, std::string_view fault) const {
  fail(ErrorKind::misuse, "row " + std::to_string(row) + " of " + std::string(stream_.title()) +
                              ": " + std::string(fault));
}

void InputTable::refuse_table(std::string_view fault) const {
  fail(ErrorKind::misuse, std::string(stream_.title()) + " " + std::string(fault));
}

std::string InputTable::place_of(const InputColumn& column) const {
  return "column '" + column.name + "' of " + std::string(stream_.title());
}

}  // namespace treepack::writing
