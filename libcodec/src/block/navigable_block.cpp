// Format: navigable.md, "The payload".

#include "block/navigable_block.h"

#include <algorithm>
#include <deque>

#include "base/progress.h"
#include "navigate/paged_column.h"
#include "navigate/parentheses.h"

namespace treepack {
namespace {

// The columns that people look nodes up by.
bool deserves_index(const Column& column) {
  if (column.hidden || column.scope != Scope::node || column.list || !column.path.empty())
    return false;
  std::string name = column.name;
  for (char& letter : name) letter |= 0x20;
  const bool is_exact =
      column.type == Type::bytes || column.type == Type::int64 || column.type == Type::uint64;
  return column.label || (is_exact && (name == "label" || name == "name" || name == "id"));
}

}  // namespace

std::string encode_navigable_block(const Block& block) {
  const ForestData& forest = block.forest;
  std::string body;
  std::deque<std::string> sections{write_navigable_shapes(forest.shapes, body)};
  Head head{forest.shapes.arity, forest.shapes.node_count(), ShapeForm::navigable, sections[0], {},
            block.layout};
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    const Column& column = forest.columns[number];
    sections.push_back(
        write_paged_column(column, forest.row_count(column.scope), deserves_index(column), body));
    head.columns.push_back({number, column, column.size(), sections.back()});
    report_progress();
  }
  std::string payload = write_payload(head, BlobEffort::thorough);
  put_body(body, payload);
  return payload;
}

void describe_navigable_block(const StoredBlock& stored, const Head& head, BlockReport& report) {
  std::uint64_t offset = stored.payload_offset + head.stored_size;
  const auto add_field = [&](std::uint64_t size, std::string name, std::string value) {
    report.fields.push_back({offset, size, std::move(name), std::move(value)});
    offset += size;
    return size;
  };
  add_field(sizeof(std::uint32_t), "head checksum", "");
  // A part is taken to reach from its own first word to that of the next, as it does when written.
  const std::uint64_t body_offset = offset;
  const std::uint64_t body_end = offset + head.body->size();
  const auto add_part = [&](std::size_t next, std::string name, std::string value) {
    const std::uint64_t words =
        next < head.columns.size() ? ByteReader(head.columns[next].section).varint() : UINT64_MAX;
    const std::uint64_t end =
        std::max(offset, body_offset + 8 * std::min(words, head.body->size() / 8));
    return add_field(end - offset, std::move(name), std::move(value));
  };
  report.shape_bytes = add_part(0, "shapes", report.shape_coding);
  report.shape_bits = 8 * report.shape_bytes;
  report.columns.resize(head.columns.size());
  for (std::size_t at = 0; at < head.columns.size(); ++at) {
    const Head::ColumnEntry& entry = head.columns[at];
    const auto rows =
        static_cast<std::uint32_t>(entry.header.scope == Scope::node ? head.nodes : stored.trees);
    const PagedColumn paged(entry.section, *head.body, entry.header, rows, entry.values);
    BlockReport::ColumnUse& use = report.columns[entry.number];
    use = {entry.header, entry.values, 0, paged.has_index() ? "paged; indexed" : "paged"};
    if (use.hidden && use.name.empty()) use.name = "template";
    use.bytes = add_part(at + 1, "column", use.name + ": " + use.coding);
  }
  add_field(stored.payload_offset + stored.payload.size() - body_end, "page checksums", "");
}

}  // namespace treepack
