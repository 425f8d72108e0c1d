/* Writes seeded schemas and records of every kind to standard output. It uses only the first
 * release's interface, so that any two libraries can be compared by what it writes with each. */
#include <stdio.h>
#include <stdlib.h>
#include <treepack/treepack.h>

enum { kMostNodes = 3000, kMostColumns = 4, kSchemas = 1000 };

static treepack_context* context;

static uint64_t random_word(void) {
  static uint64_t state = 1;
  state ^= state << 13;
  state ^= state >> 7;
  state ^= state << 17;
  return state;
}

static unsigned below(unsigned bound) { return (unsigned)(random_word() >> 16) % bound; }

static void expect_ok(treepack_status status) {
  if (status == TREEPACK_OK) return;
  fprintf(stderr, "%s\n", treepack_message(context));
  exit(1);
}

static uint32_t child_counts[kMostNodes];
static uint8_t slots[kMostNodes];
static uint64_t in_order[kMostNodes]; /* Keys that rise in in-order, if the tree is binary. */

/* In preorder, each node hangs from some node on the path from the root to the one before it. */
static void make_shape(unsigned arity, unsigned nodes) {
  static struct {
    unsigned node;
    unsigned next_slot;
    uint64_t low, high;
  } path[kMostNodes];
  unsigned depth = 0;
  for (unsigned node = 0; node < nodes; ++node) {
    uint64_t low = 0;
    uint64_t high = (uint64_t)1 << 40;
    child_counts[node] = 0;
    slots[node] = 0;
    if (node > 0) {
      unsigned parent = depth - 1 - below(depth < 4 ? depth : 4);
      while (arity != TREEPACK_ORDERED && path[parent].next_slot == arity) ++parent;
      if (arity != TREEPACK_ORDERED) {
        slots[node] = (uint8_t)(path[parent].next_slot + below(arity - path[parent].next_slot));
        path[parent].next_slot = slots[node] + 1U;
      }
      ++child_counts[path[parent].node];
      low = slots[node] == 0 ? path[parent].low : in_order[path[parent].node];
      high = slots[node] == 0 ? in_order[path[parent].node] : path[parent].high;
      depth = parent + 1;
    }
    in_order[node] = low + (high - low) / 2;
    path[depth].node = node;
    path[depth].next_slot = 0;
    path[depth].low = low;
    path[depth++].high = high;
  }
}

static treepack_column_spec make_spec(unsigned arity, unsigned number) {
  static const char* const kNames[kMostColumns] = {"a", "b", "c", "d"};
  treepack_column_spec spec = {kNames[number], (int)below(TREEPACK_BYTES + 1), 0, 0};
  const int is_integer = spec.type == TREEPACK_INT64 || spec.type == TREEPACK_UINT64;
  if (is_integer && arity == TREEPACK_BINARY && below(3) == 0) {
    spec.flags = TREEPACK_SORTED;
    return spec;
  }
  if (below(5) == 0) spec.flags |= TREEPACK_PER_TREE;
  if (below(3) == 0) spec.flags |= TREEPACK_NULLABLE;
  if (is_integer && below(2) == 0) spec.width = 2 + below(63);
  return spec;
}

static treepack_column make_column(const treepack_column_spec* spec, unsigned number) {
  static union {
    uint8_t booleans[kMostNodes];
    uint32_t halves[kMostNodes];
    uint64_t words[kMostNodes];
    treepack_decimal decimals[kMostNodes];
    treepack_bytes strings[kMostNodes];
  } values[kMostColumns];
  static uint8_t present[kMostColumns][kMostNodes];
  static const char kLetters[] = "oak elm ash yew fir";
  const unsigned bits = spec->width != 0 ? spec->width - 1 : 1 + below(64);
  const uint64_t least = spec->width == 0 && below(3) == 0 ? random_word() : 0;
  const unsigned chance = below(4);
  for (unsigned row = 0; row < kMostNodes; ++row) {
    const uint64_t word = least + (random_word() >> (64 - bits));
    present[number][row] = below(3) < chance;
    if (spec->type == TREEPACK_BOOL) {
      values[number].booleans[row] = word % 2;
    } else if (spec->type == TREEPACK_FLOAT32) {
      values[number].halves[row] = (uint32_t)word;
    } else if (spec->type == TREEPACK_DECIMAL) {
      values[number].decimals[row] = (treepack_decimal){(int64_t)word, (int32_t)(word % 9) - 6};
    } else if (spec->type == TREEPACK_BYTES) {
      values[number].strings[row] = (treepack_bytes){kLetters + word % 8, word % 11};
    } else {
      values[number].words[row] = spec->flags == TREEPACK_SORTED ? in_order[row] : word;
    }
  }
  return (treepack_column){&values[number],
                           (spec->flags & TREEPACK_NULLABLE) != 0 ? present[number] : NULL};
}

static void print_schema_and_record(void) {
  static const unsigned kArities[] = {TREEPACK_ORDERED, TREEPACK_BINARY, TREEPACK_BINARY, 3, 200};
  static const unsigned kSizes[] = {4, 40, 40, 400, kMostNodes};
  static char buffer[1 << 20];
  const unsigned arity = kArities[below(5)];
  const unsigned nodes = below(kSizes[below(5)]);
  const unsigned count = below(kMostColumns + 1);
  treepack_column_spec specs[kMostColumns];
  treepack_column columns[kMostColumns];
  make_shape(arity, nodes);
  for (unsigned number = 0; number < count; ++number) {
    specs[number] = make_spec(arity, number);
    columns[number] = make_column(&specs[number], number);
  }

  treepack_schema* schema = NULL;
  treepack_codec* codec = NULL;
  const treepack_tree tree = {nodes, child_counts, slots, columns};
  size_t size = 0;
  expect_ok(treepack_schema_new(context, arity, specs, count, below(2), &schema));
  expect_ok(treepack_schema_encode(context, schema, buffer, sizeof buffer, &size));
  fwrite(buffer, 1, size, stdout);
  expect_ok(treepack_codec_new(context, schema, &codec));
  expect_ok(treepack_record_encode(context, codec, &tree, buffer, sizeof buffer, &size));
  fwrite(buffer, 1, size, stdout);
  treepack_codec_free(codec);
  treepack_schema_free(schema);
}

int main(void) {
  context = treepack_context_new();
  for (int round = 0; round < kSchemas; ++round) print_schema_and_record();
  treepack_context_free(context);
  return 0;
}
