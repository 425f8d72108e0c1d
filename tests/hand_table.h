// Arrow streams built by hand, for the tests and the fuzzer of `write_table`.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "treepack/arrow.h"

namespace treepack::hand {

template <class Cell>
using Cells = std::vector<std::optional<Cell>>;
inline constexpr std::nullopt_t null = std::nullopt;

// An empty one is given as a null pointer.
using Buffer = std::vector<char>;

// One ArrowArray, and its type.
struct Part {
  std::string format;
  std::int64_t length = 0;
  std::int64_t null_count = 0;
  std::int64_t offset = 0;
  std::vector<Buffer> buffers{};
  bool is_indexes = false;
};

// Each part is the child, or the dictionary, of the one before it.
using Parts = std::vector<Part>;

struct Field {
  std::string name;
  Parts parts;
};

template <class Number>
void put(Buffer& buffer, Number number) {
  buffer.resize(buffer.size() + sizeof(number));
  std::memcpy(&buffer[buffer.size() - sizeof(number)], &number, sizeof(number));
}

inline void put_offset(Buffer& buffer, std::size_t offset, bool is_large) {
  is_large ? put(buffer, static_cast<std::int64_t>(offset))
           : put(buffer, static_cast<std::int32_t>(offset));
}

template <class Cell, class Test>
Buffer bitmap_of(const Cells<Cell>& cells, Test test) {
  Buffer bits((cells.size() + 7) / 8);
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (test(cells[at])) bits[at / 8] = static_cast<char>(bits[at / 8] | 1 << at % 8);
  }
  return bits;
}

// Its first buffer says which cells are null, and the rest are empty.
template <class Cell>
Part part_for(std::string format, const Cells<Cell>& cells, std::size_t buffers) {
  Part part{std::move(format), std::ssize(cells)};
  part.buffers.resize(buffers);
  for (const auto& cell : cells) part.null_count += cell ? 0 : 1;
  if (part.null_count > 0) {
    part.buffers[0] = bitmap_of(cells, [](const auto& cell) { return cell.has_value(); });
  }
  return part;
}

inline Parts nulls(std::int64_t count) { return {{"n", count, count}}; }

inline Parts booleans(const Cells<bool>& cells) {
  Part part = part_for("b", cells, 2);
  part.buffers[1] = bitmap_of(cells, [](const auto& cell) { return cell.value_or(true); });
  return {part};
}

// A null has bytes that would show if they were read.
template <class Number>
Parts numbers(std::string format, const Cells<Number>& cells) {
  Part part = part_for(std::move(format), cells, 2);
  for (const auto& cell : cells) {
    if (cell) put(part.buffers[1], *cell);
    if (!cell) part.buffers[1].resize(part.buffers[1].size() + sizeof(Number), 0x55);
  }
  return {part};
}

inline Parts integers(const Cells<std::int64_t>& cells) { return numbers("l", cells); }

// Long strings are dealt to two buffers in turn.
inline Parts string_views(const std::string& format, const Cells<std::string>& cells) {
  Part part = part_for(format, cells, 5);
  std::int32_t turn = 0;
  for (const auto& cell : cells) {
    const std::string text = cell.value_or("");
    Buffer& views = part.buffers[1];
    put(views, static_cast<std::int32_t>(text.size()));
    const bool is_inline = text.size() <= 12;
    for (std::size_t at = 0; at < (is_inline ? 12U : 4U); ++at) {
      views.push_back(at < text.size() ? text[at] : '\0');
    }
    if (is_inline) continue;
    Buffer& data = part.buffers[2 + turn];
    put(views, std::exchange(turn, 1 - turn));
    put_offset(views, data.size(), false);
    data.insert(data.end(), text.begin(), text.end());
  }
  for (const std::size_t data : {2, 3})
    put_offset(part.buffers[4], part.buffers[data].size(), true);
  return {part};
}

// Any format of text or binary.
inline Parts strings(const std::string& format, const Cells<std::string>& cells) {
  if (format[0] == 'v') return string_views(format, cells);
  const bool is_fixed = format[0] == 'w';
  const bool is_large = format == "U" || format == "Z";
  Part part = part_for(format, cells, is_fixed ? 2 : 3);
  Buffer& data = part.buffers.back();
  if (!is_fixed) put_offset(part.buffers[1], 0, is_large);
  for (const auto& cell : cells) {
    const std::string text =
        cell.value_or(std::string(is_fixed ? std::stoul(format.substr(2)) : 0, '?'));
    for (const char letter : text) data.push_back(letter);
    if (!is_fixed) put_offset(part.buffers[1], data.size(), is_large);
  }
  return {part};
}

// Any format of list. Each takes the next so many `items`; so does a null of a fixed size.
inline Parts lists(const std::string& format, const Cells<std::size_t>& sizes, Parts items) {
  const bool is_view = format[1] == 'v';
  const bool is_fixed = format[1] == 'w';
  const bool is_large = format.back() == 'L';
  Part part = part_for(format, sizes, is_fixed ? 1 : is_view ? 3 : 2);
  std::size_t taken = 0;
  for (std::size_t at = 0; !is_fixed && at < sizes.size(); ++at) {
    put_offset(part.buffers[1], taken, is_large);
    if (is_view) put_offset(part.buffers[2], sizes[at].value_or(0), is_large);
    taken += sizes[at].value_or(0);
  }
  if (!is_fixed && !is_view) put_offset(part.buffers[1], taken, is_large);
  items.insert(items.begin(), part);
  return items;
}

inline Parts dictionary(Parts indexes, const Parts& values) {
  indexes[0].is_indexes = true;
  indexes.insert(indexes.end(), values.begin(), values.end());
  return indexes;
}

// Without its first cells, as a producer slices it.
inline Parts after(std::int64_t skipped, Parts parts) {
  parts[0].offset += skipped;
  parts[0].length -= skipped;
  if (parts[0].null_count > 0) parts[0].null_count = -1;
  return parts;
}

// Its batches are slices of the same columns, by the offset and the length of their struct.
class Table {
 public:
  explicit Table(std::vector<Field> columns) : fields(std::move(columns)) {}

  // Starts again from the first row. The table must not change or move until that is released.
  ArrowArrayStream& stream() {
    next_row_ = 0;
    ++unreleased;
    return stream_ = {get_schema, get_next, get_last_error, release<ArrowArrayStream>, this};
  }

  std::vector<Field> fields;
  std::string metadata;
  std::int64_t batch_rows = INT32_MAX;
  // These may spoil what is about to be given. Any result but 0 is the callback's failure.
  std::function<int(ArrowSchema&)> on_schema = [](ArrowSchema&) { return 0; };
  std::function<int(ArrowArray&)> on_batch = [](ArrowArray&) { return 0; };
  const char* last_error = nullptr;
  int unreleased = 0;  // Streams, schemas and batches.

 private:
  template <class Structure>
  struct Held {
    Structure structure{};
    std::vector<Structure*> children;
    std::vector<const void*> buffers;
  };

  template <class Structure>
  static void release(Structure* structure) {
    --static_cast<Table*>(structure->private_data)->unreleased;
    structure->release = nullptr;
  }

  // Makes a structure for each part, which `describe` fills in, and for the struct of them all.
  template <class Structure, class Describe>
  Structure link(std::deque<Held<Structure>>& store, Describe describe) {
    const auto adopt = [](Held<Structure>& parent, Held<Structure>& child) {
      parent.children.push_back(&child.structure);
      parent.structure.children = parent.children.data();
      ++parent.structure.n_children;
    };
    store.clear();
    Held<Structure>& top = store.emplace_back();
    for (const Field& field : fields) {
      Held<Structure>* above = &top;
      bool is_dictionary = false;
      for (const Part& part : field.parts) {
        Held<Structure>& held = store.emplace_back();
        describe(field, part, held);
        if (is_dictionary) above->structure.dictionary = &held.structure;
        if (!is_dictionary) adopt(*above, held);
        above = &held;
        is_dictionary = part.is_indexes;
      }
    }
    for (Held<Structure>& held : store) {
      held.structure.release = release<Structure>;
      held.structure.private_data = this;
    }
    return top.structure;
  }

  static int get_schema(ArrowArrayStream* stream, ArrowSchema* schema) {
    Table& table = *static_cast<Table*>(stream->private_data);
    *schema = table.link(table.schemas_, [](const Field& field, const Part& part, auto& held) {
      held.structure.format = part.format.c_str();
      held.structure.name = field.name.c_str();
    });
    schema->format = "+s";
    if (!table.metadata.empty()) schema->metadata = table.metadata.data();
    const int code = table.on_schema(*schema);
    if (code == 0) ++table.unreleased;
    return code;
  }

  static void describe_array(const Field&, const Part& part, Held<ArrowArray>& held) {
    for (const Buffer& buffer : part.buffers) {
      held.buffers.push_back(buffer.empty() ? nullptr : buffer.data());
    }
    held.structure = {part.length, part.null_count, part.offset, std::ssize(part.buffers)};
    held.structure.buffers = held.buffers.data();
  }

  static int get_next(ArrowArrayStream* stream, ArrowArray* batch) {
    Table& table = *static_cast<Table*>(stream->private_data);
    const std::int64_t left = table.fields[0].parts[0].length - table.next_row_;
    *batch = {};
    if (left == 0) return 0;
    if (table.next_row_ == 0) table.whole_ = table.link(table.arrays_, describe_array);
    *batch = table.whole_;
    batch->offset = table.next_row_;
    batch->length = left < table.batch_rows ? left : table.batch_rows;
    batch->n_buffers = 1;
    batch->buffers = &table.no_bitmap_;
    table.next_row_ += batch->length;
    const int code = table.on_batch(*batch);
    if (code == 0) ++table.unreleased;
    return code;
  }

  static const char* get_last_error(ArrowArrayStream* stream) {
    return static_cast<Table*>(stream->private_data)->last_error;
  }

  ArrowArrayStream stream_{};
  std::deque<Held<ArrowSchema>> schemas_;
  std::deque<Held<ArrowArray>> arrays_;
  ArrowArray whole_{};
  const void* no_bitmap_ = nullptr;
  std::int64_t next_row_ = 0;
};

inline std::string metadata_of(const std::vector<std::pair<std::string, std::string>>& pairs) {
  Buffer bytes;
  put_offset(bytes, pairs.size(), false);
  for (const auto& [key, value] : pairs) {
    for (const std::string& text : {key, value}) {
      put_offset(bytes, text.size(), false);
      bytes.insert(bytes.end(), text.begin(), text.end());
    }
  }
  return {bytes.begin(), bytes.end()};
}

}  // namespace treepack::hand
