/* Keeps a search tree as a record, and then in a log, from C.
 *
 *   cc tree_log.c $(pkg-config --cflags --libs treepack) -o tree_log && ./tree_log trees.trpk */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <treepack/arrow_abi.h>
#include <treepack/treepack.h>

static treepack_context* context;

static void check(treepack_status status) {
  if (status == TREEPACK_OK) return;
  fprintf(stderr, "%s: %s\n", treepack_status_name(status), treepack_message(context));
  exit(1);
}

static void expect(int holds, const char* claim) {
  if (holds) return;
  fprintf(stderr, "expected that %s\n", claim);
  exit(1);
}

/* In preorder: 20 has the children 10 and 30, and 30 has the right child 40. */
static const uint32_t child_counts[] = {2, 0, 1, 0};
static const uint8_t slots[] = {0, 0, 1, 1};
static const int64_t keys[] = {20, 10, 30, 40};
static const float weights[] = {0.5F, 0.125F, 0.25F, 0.125F};
static const treepack_column columns[] = {{keys, NULL}, {weights, NULL}};
static const treepack_tree tree = {4, child_counts, slots, columns};

static treepack_schema* make_schema(void) {
  const treepack_column_spec specs[] = {{"key", TREEPACK_INT64, TREEPACK_SORTED, 0},
                                        {"weight", TREEPACK_FLOAT32, 0, 0}};
  treepack_schema* schema;
  check(treepack_schema_new(context, TREEPACK_BINARY, specs, 2, TREEPACK_CHECKSUM, &schema));
  return schema;
}

static void use_a_record(const treepack_schema* schema) {
  treepack_codec* codec;
  char record[256];
  size_t size;
  treepack_tree back;
  check(treepack_codec_new(context, schema, &codec));
  check(treepack_record_encode(context, codec, &tree, record, sizeof record, &size));
  check(treepack_record_decode(context, codec, record, size, &back));
  expect(memcmp(back.columns[0].values, keys, sizeof keys) == 0, "the keys come back");
  printf("a record of %zu nodes takes %zu bytes\n", back.nodes, size);

  record[3] ^= 1;
  expect(treepack_record_decode(context, codec, record, size, &back) == TREEPACK_CORRUPT,
         "damage is noticed");
  treepack_codec_free(codec);
}

/* Returns the number of the tree in the log. */
static uint64_t append_to_log(const char* path, const treepack_schema* schema) {
  treepack_appender* log;
  check(treepack_appender_open(context, path, 0, 0, &log));
  const uint64_t number = treepack_appender_tree_count(log);
  check(treepack_append(context, log, schema, &tree));
  check(treepack_sync(context, log));
  treepack_appender_free(log);
  return number;
}

static void fetch_from_log(const char* path, uint64_t number) {
  treepack_reader* reader;
  treepack_forest* forest;
  treepack_node root;
  treepack_value key;
  check(treepack_reader_open(context, path, 0, &reader));
  check(treepack_read_tree(context, reader, number, &forest));
  check(treepack_forest_node(context, forest, treepack_forest_root(forest, 0), &root));
  check(treepack_forest_value(context, forest, 0, root.first_child, 0, &key));
  expect(key.present && key.as.int64 == 10, "the root's first child is 10");
  printf("tree %llu of the log has %zu nodes\n", (unsigned long long)number, root.subtree_size);
  treepack_forest_free(forest);
  treepack_reader_free(reader);
}

static void add_up_weights(const char* path) {
  treepack_reader* reader;
  double total = 0;
  int error;
  check(treepack_reader_open(context, path, 0, &reader));

  const char* const names[] = {"weight"};
  struct ArrowArrayStream rows;
  struct ArrowArray batch;
  check(treepack_read_table(context, reader, 0, names, 1, NULL, &rows));
  while ((error = rows.get_next(&rows, &batch)) == 0 && batch.release != NULL) {
    const float* column = batch.children[4]->buffers[1]; /* After tree, node, parent and slot. */
    for (int64_t row = 0; row < batch.length; ++row) {
      if (!isnan(column[row])) total += column[row]; /* A null is NaN. */
    }
    batch.release(&batch);
  }
  expect(error == 0, rows.get_last_error(&rows));
  rows.release(&rows);

  expect(total >= 1, "the weights are all there");
  treepack_reader_free(reader);
}

static void walk_in_place(const char* path, uint64_t number) {
  treepack_reader* reader;
  check(treepack_reader_open(context, path, 0, &reader));

  treepack_view* view;
  size_t node;
  size_t count;
  treepack_value key;
  check(treepack_view_open(context, reader, number, &view));
  check(treepack_view_find(context, view, "key", "40", 2, &node, 1, &count));
  check(treepack_view_parent(context, view, node, &node));
  check(treepack_view_value(context, view, "key", node, &key));
  treepack_view_free(view);

  expect(count == 1 && key.as.int64 == 30, "40 is under 30");
  treepack_reader_free(reader);
}

static int note_progress(void* trees_done, uint64_t trees, uint64_t bytes) {
  *(uint64_t*)trees_done = trees;
  return bytes > 1000000000; /* Anything but 0 cancels the call. */
}

static void check_log(const char* path) {
  FILE* file = fopen(path, "rb");
  expect(file != NULL && fseek(file, 0, SEEK_END) == 0, "the log opens");
  const size_t size = (size_t)ftell(file);
  char* bytes = malloc(size);
  expect(bytes != NULL && fseek(file, 0, SEEK_SET) == 0 && fread(bytes, 1, size, file) == size,
         "the log is read");
  fclose(file);

  treepack_description* description;
  uint64_t trees;
  uint64_t trees_done = 0;
  check(treepack_set_progress(context, note_progress, &trees_done));
  check(treepack_verify(context, bytes, size));
  check(treepack_describe(context, bytes, size, &description));
  trees = treepack_description_count(description, TREEPACK_COUNT_TREES);
  treepack_description_free(description);
  expect(trees > 0 && trees_done == trees, "every tree was reported");
  check(treepack_set_progress(context, NULL, NULL));
  free(bytes);
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fprintf(stderr, "Usage: tree_log FILE\n");
    return 2;
  }
  context = treepack_context_new();
  expect(context != NULL, "there is memory");
  check(treepack_set_limit(context, TREEPACK_LIMIT_MEMORY, 64 << 20));
  treepack_schema* schema = make_schema();
  use_a_record(schema);
  const uint64_t number = append_to_log(argv[1], schema);
  fetch_from_log(argv[1], number);
  add_up_weights(argv[1]);
  walk_in_place(argv[1], number);
  check_log(argv[1]);
  treepack_schema_free(schema);
  treepack_context_free(context);
  return 0;
}
