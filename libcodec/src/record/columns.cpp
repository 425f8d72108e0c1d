// Format: records.md, "Columns".

#include "record/columns.h"

#include "record/integer_run.h"
#include "record/sorted_keys.h"

namespace treepack::record {
namespace {

enum class Presence { none, all, listed };
constexpr unsigned kPresenceBits = 2;
constexpr unsigned kExponentBits = bit_length(spell(std::int64_t{Decimal::kMaxExponent}));

// Returns how many rows have a value.
std::size_t put_presence(Packer& out, const std::uint8_t* present, std::size_t rows) {
  const std::size_t count =
      present == nullptr ? rows
                         : rows - static_cast<std::size_t>(std::count(present, present + rows, 0));
  const Presence presence = count == 0      ? Presence::none
                            : count == rows ? Presence::all
                                            : Presence::listed;
  out.put(static_cast<unsigned>(presence), kPresenceBits);
  if (presence == Presence::listed) {
    out.put_each(rows, 1, [=](std::size_t row) { return present[row] != 0; });
  }
  return count;
}

// Returns how many rows have a value. Fills `present`, unless it is null or they all have.
std::size_t get_presence(Unpacker& in, std::uint8_t* present, std::size_t rows) {
  const auto presence = static_cast<Presence>(in.get(kPresenceBits));
  require(presence <= Presence::listed, "a column's presence code is not valid");
  if (presence == Presence::all) return rows;
  std::size_t count = 0;
  in.get_each(rows, presence == Presence::listed ? 1 : 0, [&](std::size_t row, std::uint64_t bit) {
    if (present != nullptr) present[row] = static_cast<std::uint8_t>(bit);
    count += bit;
  });
  require(presence == Presence::none || (count > 0 && count < rows),
          "a column lists its rows needlessly");
  return count;
}

void close_up(const ColumnArray& array, std::size_t rows, std::size_t size, char* dense) {
  for (std::size_t row = 0; row < rows; ++row) {
    if (array.present[row] == 0) continue;
    dense = std::copy_n(static_cast<const char*>(array.values) + row * size, size, dense);
  }
}

void spread_out(const char* dense, std::size_t rows, std::size_t size,
                const Workspace::ColumnRoom& into) {
  std::memset(into.values, 0, rows * size);
  for (std::size_t row = 0; row < rows; ++row) {
    if (into.present[row] == 0) continue;
    std::copy_n(dense, size, static_cast<char*>(into.values) + row * size);
    dense += size;
  }
}

template <class Integer>
void put_integers(Packer& out, const RecordColumn& column, const void* values, std::size_t count) {
  const auto value_at = [=](std::size_t i) { return element_at<Integer>(values, i); };
  if (!put_run(out, count, column.width, value_at)) {
    fail_column(column, "has a value that does not fit its width");
  }
}

template <class Integer>
void get_integers(Unpacker& in, const RecordColumn& column, void* values, std::size_t count) {
  get_run<Integer>(in, count, column.width,
                   [=](std::size_t i, Integer value) { set_element(values, i, value); });
}

// Eight bytes at a time: the elements' bits are in the same order in memory as in a record.
void put_floats(Packer& out, const void* values, std::size_t bytes) {
  out.put_words(static_cast<const char*>(values), bytes / 8);
  if (bytes % 8 != 0) out.put(element_at<std::uint32_t>(values, bytes / 4 - 1), 32);
}

void get_floats(Unpacker& in, void* values, std::size_t bytes) {
  in.get_words(static_cast<char*>(values), bytes / 8);
  if (bytes % 8 != 0) set_element(values, bytes / 4 - 1, static_cast<std::uint32_t>(in.get(32)));
}

void put_decimals(Packer& out, const RecordColumn& column, const void* values, std::size_t count) {
  put_run(out, count, 0, [=](std::size_t i) { return element_at<Decimal>(values, i).digits; });
  put_run(out, count, 0,
          [&](std::size_t i) { return std::int64_t{decimal_at(column, values, i).exponent}; });
}

void get_decimals(Unpacker& in, void* values, std::size_t count) {
  get_run<std::int64_t>(in, count, 0, [=](std::size_t i, std::int64_t digits) {
    set_element(values, i, Decimal{digits});
  });
  get_run<std::int64_t>(in, count, 0, [=](std::size_t i, std::int64_t exponent) {
    require(is_valid_exponent(exponent), "a decimal's exponent is out of range");
    const std::int64_t digits = element_at<Decimal>(values, i).digits;
    set_element(values, i, Decimal{digits, static_cast<std::int32_t>(exponent)});
  });
}

void put_strings(Packer& out, const RecordColumn& column, const void* values, std::size_t count) {
  put_run(out, count, 0,
          [=](std::size_t i) { return std::uint64_t{element_at<Bytes>(values, i).size}; });
  out.pad();
  for (std::size_t i = 0; i < count; ++i) {
    const std::string_view bytes = bytes_at(column, values, i);
    out.append(bytes.data(), bytes.size());
  }
}

void get_strings(Unpacker& in, void* values, std::size_t count) {
  get_run<std::uint64_t>(in, count, 0, [=](std::size_t i, std::uint64_t size) {
    set_element(values, i, Bytes{nullptr, size});
  });
  in.skip_padding();
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t size = element_at<Bytes>(values, i).size;
    set_element(values, i, Bytes{in.take_bytes(size), size});
  }
}

void skip_strings(Unpacker& in, std::size_t count) {
  Wide total = 0;
  get_run<std::uint64_t>(in, count, 0, [&](std::size_t, std::uint64_t size) { total += size; });
  in.skip_padding();
  in.take_bytes(static_cast<std::uint64_t>(std::min<Wide>(total, UINT64_MAX)));
}

void get_values(Unpacker& in, const RecordColumn& column, void* values, std::size_t count) {
  switch (column.type) {
    case Type::boolean:
      return in.get_each(count, 1, [=](std::size_t i, std::uint64_t bit) {
        set_element(values, i, static_cast<std::uint8_t>(bit));
      });
    case Type::int64: return get_integers<std::int64_t>(in, column, values, count);
    case Type::uint64: return get_integers<std::uint64_t>(in, column, values, count);
    case Type::float32:
    case Type::float64: return get_floats(in, values, count * element_size(column.type));
    case Type::decimal: return get_decimals(in, values, count);
    case Type::bytes: return get_strings(in, values, count);
  }
}

void skip_values(Unpacker& in, const RecordColumn& column, std::size_t count) {
  switch (column.type) {
    case Type::boolean: return in.skip(count);
    case Type::int64:
    case Type::uint64: return skip_run(in, count, column.width);
    case Type::float32:
    case Type::float64: return in.skip(count * element_size(column.type) * 8);
    case Type::decimal: skip_run(in, count, 0); return skip_run(in, count, 0);
    case Type::bytes: return skip_strings(in, count);
  }
}

std::uint64_t value_bits_bound(const RecordColumn& column, std::uint64_t count,
                               std::uint64_t value_bytes) {
  switch (column.type) {
    case Type::boolean: return count;
    case Type::float32:
    case Type::float64: return count * element_size(column.type) * 8;
    case Type::decimal: return 2 * kCodeBits + count * (64 + kExponentBits);
    case Type::bytes: return kCodeBits + count * bit_length(value_bytes) + 7;
    default: return column.width != 0 ? count * column.width : kCodeBits + count * 64;
  }
}

}  // namespace

void put_values(Packer& out, const RecordColumn& column, const void* values, std::size_t count) {
  switch (column.type) {
    case Type::boolean:
      return out.put_each(count, 1,
                          [=](std::size_t i) { return element_at<std::uint8_t>(values, i) != 0; });
    case Type::int64: return put_integers<std::int64_t>(out, column, values, count);
    case Type::uint64: return put_integers<std::uint64_t>(out, column, values, count);
    case Type::float32:
    case Type::float64: return put_floats(out, values, count * element_size(column.type));
    case Type::decimal: return put_decimals(out, column, values, count);
    case Type::bytes: return put_strings(out, column, values, count);
  }
}

std::uint64_t column_bits_bound(const RecordColumn& column, std::uint32_t nodes,
                                std::uint64_t value_bytes) {
  const std::size_t rows = row_count(column, nodes);
  if (rows == 0) return 0;
  if (column.sorted) return sorted_bits_bound(column, rows);
  return (column.nullable ? kPresenceBits + rows : 0) + value_bits_bound(column, rows, value_bytes);
}

void put_column(Packer& out, const RecordColumn& column, const ColumnArray& array,
                const TreeArrays& tree, Workspace& room) {
  const std::size_t rows = row_count(column, tree.nodes);
  if (rows == 0) return;
  if (column.sorted) return put_sorted(out, column, array.values, tree, room);
  const std::size_t count = column.nullable ? put_presence(out, array.present, rows) : rows;
  if (count == 0) return;
  if (count < rows) close_up(array, rows, element_size(column.type), room.elements);
  put_values(out, column, count < rows ? room.elements : array.values, count);
}

ColumnArray get_column(Unpacker& in, const RecordColumn& column, const Workspace::ColumnRoom& into,
                       const TreeArrays& tree, Workspace& room) {
  const std::size_t rows = row_count(column, tree.nodes);
  if (rows == 0) return {into.values};
  if (column.sorted) {
    get_sorted(in, column, into.values, tree, room);
    return {into.values};
  }
  const std::size_t count = column.nullable ? get_presence(in, into.present, rows) : rows;
  if (count > 0) get_values(in, column, count < rows ? room.elements : into.values, count);
  if (count == rows) return {into.values};
  spread_out(room.elements, rows, element_size(column.type), into);
  return {into.values, into.present};
}

void skip_column(Unpacker& in, const RecordColumn& column, std::size_t nodes) {
  const std::size_t rows = row_count(column, nodes);
  if (rows == 0) return;
  if (column.sorted) return skip_sorted(in, column, rows);
  const std::size_t count = column.nullable ? get_presence(in, nullptr, rows) : rows;
  if (count > 0) skip_values(in, column, count);
}

}  // namespace treepack::record
