// The structures that an Arrow consumer is given, through C++ and through C.
#include <cerrno>
#include <cstring>

#include "arrow/table_text.h"
#include "support.h"
#include "treepack/arrow.h"
#include "treepack/treepack.h"

namespace treepack {
namespace {

template <class Item>
std::vector<Item> buffer_of(const ArrowArray& array, int buffer, std::int64_t count) {
  const Item* const first = static_cast<const Item*>(array.buffers[buffer]) + array.offset;
  return {first, first + count};
}

std::string formats_of(const ArrowSchema& table) {
  std::string text;
  for (std::int64_t at = 0; at < table.n_children; ++at) {
    const ArrowSchema* column = table.children[at];
    text += std::string(column->name) + ":" + column->format;
    for (; column->n_children > 0; column = column->children[0])
      text += column->children[0]->format;
    text += ' ';
  }
  return text;
}

struct Consuming {
  ~Consuming() {
    if (schema.release != nullptr) schema.release(&schema);
    if (batch.release != nullptr) batch.release(&batch);
    if (stream.release != nullptr) stream.release(&stream);
  }
  bool next() {
    if (batch.release != nullptr) batch.release(&batch);
    REQUIRE(stream.get_next(&stream, &batch) == 0);
    return batch.release != nullptr;
  }

  ArrowArrayStream stream{};
  ArrowSchema schema{};
  ArrowArray batch{};
};

TEST_CASE_FIXTURE(Consuming, "a stream has a batch for each block, in Arrow's layout") {
  const std::string file = packed_text("(ab:1.5[&r={1,2},b=true],c);") + packed_text("(d);");
  unwrap(export_stream(unwrap(open_tables(file).scan()), stream));
  REQUIRE(stream.get_schema(&stream, &schema) == 0);
  CHECK(formats_of(schema) == "tree:l node:i parent:i label:u length:g r:+ll b:b ");
  CHECK(schema.metadata == nullptr);

  REQUIRE(next());
  CHECK(batch.length == 3);
  const ArrowArray& labels = *batch.children[3];
  CHECK(labels.null_count == 1);
  CHECK((buffer_of<std::uint8_t>(labels, 0, 1)[0] & 7) == 6);
  CHECK(buffer_of<std::int32_t>(labels, 1, 4) == std::vector{0, 0, 2, 3});
  CHECK(std::memcmp(labels.buffers[2], "abc", 3) == 0);
  CHECK(batch.children[0]->buffers[0] == nullptr);

  // A consumer may keep one column and drop the rest.
  ArrowArray lists = std::exchange(*batch.children[5], {});
  REQUIRE(next());
  CHECK(batch.children[5]->null_count == 2);
  CHECK_FALSE(next());
  stream.release(&stream);
  CHECK(buffer_of<std::int32_t>(lists, 1, 4) == std::vector{0, 0, 2, 2});
  CHECK(buffer_of<std::int64_t>(*lists.children[0], 1, 2) == std::vector<std::int64_t>{1, 2});
  lists.release(&lists);
  CHECK((lists.release == nullptr));
}

TEST_CASE_FIXTURE(Consuming, "an arity is in the schema's metadata") {
  unwrap(export_schema(unwrap(open_tables(packed_text("(...)\n")).scan()), schema));
  using namespace std::string_view_literals;
  constexpr std::string_view kPairs =
      "\1\0\0\0\16\0\0\0treepack.arity\1\0\0\0"
      "3"sv;
  REQUIRE(schema.metadata != nullptr);
  CHECK(std::string_view(schema.metadata, kPairs.size()) == kPairs);
}

TEST_CASE_FIXTURE(Consuming, "one tree's column is a slice") {
  TableBlock block = unwrap(open_tables(packed_text("(a:1,b:2);(c:3);")).block_of(1));
  unwrap(export_array(unwrap(block.column(1, Scope::node, "length")), "length", schema, batch));
  CHECK(std::string(schema.name) == "length");
  CHECK((batch.offset == 3 && batch.length == 2 && batch.null_count == 1));
  CHECK(buffer_of<std::int64_t>(batch, 1, 2)[1] == 3);
}

TEST_CASE_FIXTURE(Consuming, "a stream reports damage with its place") {
  const std::string good = packed_text("(a,b);", {{.modelled = false}});
  std::string bad = good;
  bad[30] ^= 1;
  const TableReader reader = open_tables(good + bad, {.schema = open_tables(good).schema()});
  unwrap(export_stream(unwrap(reader.scan()), stream));
  REQUIRE(next());
  batch.release(&batch);
  CHECK(stream.get_next(&stream, &batch) == EINVAL);
  CHECK(std::string(stream.get_last_error(&stream))
            .starts_with("at byte " + std::to_string(good.size() + 10) + ": "));
}

TEST_CASE_FIXTURE(Consuming, "C reads the chosen columns of the chosen trees") {
  const std::string file = packed_text("(a:1,b:2);\n[&R](c:3);\n(d:4);\n");
  treepack_context* const context = treepack_context_new();
  treepack_reader* reader = nullptr;
  REQUIRE(treepack_reader_open_memory(context, file.data(), file.size(), 0, &reader) ==
          TREEPACK_OK);
  const char* const names[] = {"length", "lenght"};
  CHECK(treepack_read_table(context, reader, 0, names, 2, nullptr, &stream) == TREEPACK_MISUSE);
  CHECK(std::string(treepack_message(context)).starts_with("there is no column 'lenght'"));
  CHECK(treepack_read_table(context, reader, 0, nullptr, 1, nullptr, &stream) == TREEPACK_MISUSE);
  CHECK(treepack_read_table(context, nullptr, 0, nullptr, 0, nullptr, &stream) == TREEPACK_MISUSE);
  CHECK((stream.release == nullptr));

  REQUIRE(treepack_read_table(context, reader, TREEPACK_PER_TREE, nullptr, 0, nullptr, &stream) ==
          TREEPACK_OK);
  REQUIRE(stream.get_schema(&stream, &schema) == 0);
  CHECK(formats_of(schema) == "tree:l nodes:i rooting:u ");
  stream.release(&stream);

  const treepack_slice backwards{INT64_MAX, INT64_MIN, -2};
  REQUIRE(treepack_read_table(context, reader, 0, names, 1, &backwards, &stream) == TREEPACK_OK);
  treepack_reader_free(reader);
  treepack_context_free(context);
  REQUIRE(next());
  CHECK(batch.n_children == 4);
  CHECK(buffer_of<std::int64_t>(*batch.children[3], 1, 5) ==
        std::vector<std::int64_t>{0, 4, 0, 1, 2});
}

TEST_CASE_FIXTURE(Consuming, "C writes a table, and releases it even if the call is wrong") {
  const TableReader reader = open_tables(packed_text("(a:1,b:2.5);\n(c);\n"));
  treepack_context* const context = treepack_context_new();
  std::string file;
  const treepack_write append = [](void* out, const void* bytes, std::size_t size) {
    static_cast<std::string*>(out)->append(static_cast<const char*>(bytes), size);
    return 0;
  };
  for (const unsigned flags : {1U << 30, 0U}) {
    unwrap(export_stream(unwrap(reader.scan()), stream));
    CHECK(treepack_write_table(context, &stream, nullptr, flags, append, &file) ==
          (flags == 0 ? TREEPACK_OK : TREEPACK_MISUSE));
    CHECK((stream.release == nullptr));
  }
  treepack_context_free(context);
  CHECK(show_table(open_tables(file)) == show_table(reader));
}

}  // namespace
}  // namespace treepack
