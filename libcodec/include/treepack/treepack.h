/* The C interface: records, files, views, safe appends, packing text, and checks. It needs C99.
 *
 * Errors. A call that can fail takes a context and returns a status; the context keeps the message.
 * No exception crosses this interface. A null pointer where one is required is TREEPACK_MISUSE. On
 * failure a handle that was to be made is null. Every `_free` accepts null.
 *
 * Threads. A context, a codec or an appender belongs to one thread at a time. A schema, a forest, a
 * reader or a view never changes, so threads may share it, each with a context of its own. No
 * handle depends on the context or the schema that it was made with.
 *
 * Limits. A call obeys its context's limits in what it decodes, and a codec, reader or appender
 * keeps those that it was made with. They do not bound what is appended or packed. */
#ifndef TREEPACK_TREEPACK_H
#define TREEPACK_TREEPACK_H

#include <stddef.h>
#include <stdint.h>

#include "treepack/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum treepack_status {
  TREEPACK_OK,
  TREEPACK_NOT_TREEPACK, /* The bytes are in some other format. */
  TREEPACK_UNSUPPORTED,  /* Intact, but needs a newer reader. */
  TREEPACK_TRUNCATED,
  TREEPACK_CORRUPT,
  TREEPACK_OVER_LIMIT,
  TREEPACK_SYNTAX, /* Text that cannot be read. */
  TREEPACK_NO_MEMORY,
  TREEPACK_BUFFER_TOO_SMALL, /* The call's size result is the size needed. */
  TREEPACK_MISUSE,
  TREEPACK_IO,
  TREEPACK_CANCELLED /* By the context's progress callback. */
} treepack_status;

typedef struct treepack_context treepack_context;
typedef struct treepack_schema treepack_schema;
typedef struct treepack_codec treepack_codec;
typedef struct treepack_forest treepack_forest;
typedef struct treepack_reader treepack_reader;
typedef struct treepack_view treepack_view;
typedef struct treepack_appender treepack_appender;
typedef struct treepack_metadata treepack_metadata;
typedef struct treepack_description treepack_description;
typedef struct treepack_recovery treepack_recovery;

/* Contexts */

/* Each applies to one record or block. Memory is in bytes; a step of work is a few nanoseconds. */
enum {
  TREEPACK_LIMIT_TREES,
  TREEPACK_LIMIT_NODES,
  TREEPACK_LIMIT_COLUMNS,
  TREEPACK_LIMIT_TEXT_BYTES,
  TREEPACK_LIMIT_MEMORY,
  TREEPACK_LIMIT_WORK
};

TREEPACK_EXPORT const char* treepack_version(void);
TREEPACK_EXPORT const char* treepack_status_name(int status);

/* Null if there is no memory. */
TREEPACK_EXPORT treepack_context* treepack_context_new(void);
TREEPACK_EXPORT void treepack_context_free(treepack_context* context);
TREEPACK_EXPORT treepack_status treepack_set_limit(treepack_context* context, int limit,
                                                   uint64_t value);
/* Why the last call failed, with the position if it has one; "" if it did not. It may quote the
 * input, control characters and all, and lasts until the context's next call. */
TREEPACK_EXPORT const char* treepack_message(const treepack_context* context);

/* Told how many trees, and bytes of input, the call has done: after every block, and from time to
 * time in between. Returns 0 to go on; anything else makes the call fail with TREEPACK_CANCELLED.
 * It runs on the calling thread, and must not use the call's context. */
typedef int (*treepack_progress)(void* user, uint64_t trees, uint64_t bytes);

/* For all the context's later calls, but those on records. A null `progress` turns it off. */
TREEPACK_EXPORT treepack_status treepack_set_progress(treepack_context* context,
                                                      treepack_progress progress, void* user);

/* Schemas */

enum { TREEPACK_ORDERED = 0, TREEPACK_BINARY = 2 }; /* An arity can also be 3 to 255. */

/* A column's type, and the element of its arrays. */
enum {
  TREEPACK_BOOL,    /* uint8_t */
  TREEPACK_INT64,   /* int64_t */
  TREEPACK_UINT64,  /* uint64_t */
  TREEPACK_FLOAT32, /* float */
  TREEPACK_FLOAT64, /* double */
  TREEPACK_DECIMAL, /* treepack_decimal */
  TREEPACK_BYTES    /* treepack_bytes */
};

/* A column's flags. */
enum {
  TREEPACK_PER_TREE = 1, /* One value for the tree, not one for each node. */
  TREEPACK_NULLABLE = 2,
  TREEPACK_SORTED = 4 /* The integer keys of a binary search tree, stored as in-order gaps. */
};

/* A schema's flags. */
enum {
  TREEPACK_CHECKSUM =
      1, /* Each record has four more bytes, which catch damage and a wrong schema. */
  TREEPACK_NATURAL_SHAPES = 2 /* Two bits a node: faster than the index, and about a byte longer. */
};

typedef struct treepack_column_spec {
  const char* name;
  int type;
  unsigned flags;
  unsigned width; /* The bits that every integer fits in, or 0 to let each record choose. */
} treepack_column_spec;

TREEPACK_EXPORT treepack_status treepack_schema_new(treepack_context* context, unsigned arity,
                                                    const treepack_column_spec* columns,
                                                    size_t column_count, unsigned flags,
                                                    treepack_schema** schema);
TREEPACK_EXPORT treepack_status treepack_schema_encode(treepack_context* context,
                                                       const treepack_schema* schema, void* buffer,
                                                       size_t capacity, size_t* size);
TREEPACK_EXPORT treepack_status treepack_schema_decode(treepack_context* context, const void* bytes,
                                                       size_t size, treepack_schema** schema);
TREEPACK_EXPORT void treepack_schema_free(treepack_schema* schema);

TREEPACK_EXPORT unsigned treepack_schema_arity(const treepack_schema* schema);
TREEPACK_EXPORT unsigned treepack_schema_flags(const treepack_schema* schema);
TREEPACK_EXPORT size_t treepack_schema_column_count(const treepack_schema* schema);
/* The name lasts as long as the schema. */
TREEPACK_EXPORT treepack_status treepack_schema_column(treepack_context* context,
                                                       const treepack_schema* schema, size_t column,
                                                       treepack_column_spec* spec);

/* A schema with these flags, which `treepack_record_encode_by_name` can put every tree of the
 * forests into. Each name has a nullable column, and each place in a list its own, such as
 * `range[0]`. */
TREEPACK_EXPORT treepack_status treepack_schema_infer(treepack_context* context,
                                                      const treepack_forest* const* forests,
                                                      size_t count, unsigned flags,
                                                      treepack_schema** schema);
/* The schema with a new dictionary, of at most `most_bytes`, for each column that the samples show
 * would gain by one; 65,536 suits most. It still takes every tree that `schema` does. */
TREEPACK_EXPORT treepack_status treepack_schema_train(treepack_context* context,
                                                      const treepack_schema* schema,
                                                      const treepack_forest* const* samples,
                                                      size_t count, size_t most_bytes,
                                                      treepack_schema** trained);
/* The schema with the dictionaries of `older`, in the columns that have the same name, type and
 * scope there and can have one. */
TREEPACK_EXPORT treepack_status treepack_schema_inherit(treepack_context* context,
                                                        const treepack_schema* schema,
                                                        const treepack_schema* older,
                                                        treepack_schema** result);

/* Records. Equal trees give equal bytes. Up to 2,048 nodes, coding one allocates nothing. */

typedef struct treepack_decimal {
  int64_t digits;
  int32_t exponent; /* Of ten; from -9999 to 9999. */
} treepack_decimal;

typedef struct treepack_bytes {
  const char* data;
  size_t size;
} treepack_bytes;

/* An element for each node, or just one if the column is TREEPACK_PER_TREE. */
typedef struct treepack_column {
  const void* values;
  const uint8_t* present; /* 0 where there is no value. Null if every row has one. */
} treepack_column;

/* One tree in borrowed arrays, in preorder. */
typedef struct treepack_tree {
  size_t nodes;
  const uint32_t* child_counts;
  const uint8_t* slots; /* Each node's position: 0 is left, or the root. Unused if ordered. */
  const treepack_column* columns; /* One for each of the schema's. */
} treepack_tree;

TREEPACK_EXPORT treepack_status treepack_codec_new(treepack_context* context,
                                                   const treepack_schema* schema,
                                                   treepack_codec** codec);
/* Decodes records of `written` as trees of `wanted`, and cannot encode. Columns are matched by
 * name, and may be added if nullable, dropped, moved or widened. It is TREEPACK_MISUSE if some
 * record could not be given so. */
TREEPACK_EXPORT treepack_status treepack_codec_for_reading(treepack_context* context,
                                                           const treepack_schema* written,
                                                           const treepack_schema* wanted,
                                                           treepack_codec** codec);
TREEPACK_EXPORT void treepack_codec_free(treepack_codec* codec);

/* No record is longer if it has at most so many nodes, and bytes in all its TREEPACK_BYTES. */
TREEPACK_EXPORT size_t treepack_record_bound(treepack_codec* codec, size_t nodes,
                                             size_t value_bytes);
TREEPACK_EXPORT treepack_status treepack_record_encode(treepack_context* context,
                                                       treepack_codec* codec,
                                                       const treepack_tree* tree, void* buffer,
                                                       size_t capacity, size_t* size);
/* Each of the tree's values goes to the column of its name, in that column's type. It is
 * TREEPACK_MISUSE if there is no such column, or the type cannot hold the value exactly. */
TREEPACK_EXPORT treepack_status treepack_record_encode_by_name(treepack_context* context,
                                                               treepack_codec* codec,
                                                               const treepack_forest* forest,
                                                               size_t tree, void* buffer,
                                                               size_t capacity, size_t* size);
/* Decoded arrays are the codec's, and last until its next call. Bytes point into the record, unless
 * their column has a dictionary: then they may be the codec's too. */
TREEPACK_EXPORT treepack_status treepack_record_decode(treepack_context* context,
                                                       treepack_codec* codec, const void* record,
                                                       size_t size, treepack_tree* tree);
/* These check the checksum, if there is one, and otherwise only the part that they read. */
TREEPACK_EXPORT treepack_status treepack_record_nodes(treepack_context* context,
                                                      treepack_codec* codec, const void* record,
                                                      size_t size, size_t* nodes);
TREEPACK_EXPORT treepack_status treepack_record_shape(treepack_context* context,
                                                      treepack_codec* codec, const void* record,
                                                      size_t size, treepack_tree* tree);
TREEPACK_EXPORT treepack_status treepack_record_column(treepack_context* context,
                                                       treepack_codec* codec, const void* record,
                                                       size_t size, size_t column,
                                                       treepack_column* values);

/* Forests: the trees that are read from a file. Nodes are numbered in preorder, across trees. */

#define TREEPACK_NO_NODE SIZE_MAX

typedef struct treepack_node {
  size_t parent;
  size_t first_child;
  size_t next_sibling;
  size_t child_count;
  size_t subtree_size;
  unsigned slot;
} treepack_node;

typedef struct treepack_value {
  int present;
  int type;
  union {
    uint8_t boolean;
    int64_t int64;
    uint64_t uint64;
    float float32;
    double float64;
    treepack_decimal decimal;
    treepack_bytes bytes; /* Lasts as long as the forest. */
  } as;
} treepack_value;

/* A copy of one tree, such as a sample for `treepack_schema_train`. */
TREEPACK_EXPORT treepack_status treepack_forest_new(treepack_context* context,
                                                    const treepack_schema* schema,
                                                    const treepack_tree* tree,
                                                    treepack_forest** forest);
TREEPACK_EXPORT void treepack_forest_free(treepack_forest* forest);
TREEPACK_EXPORT size_t treepack_forest_tree_count(const treepack_forest* forest);
TREEPACK_EXPORT size_t treepack_forest_node_count(const treepack_forest* forest);
/* TREEPACK_NO_NODE for an empty tree, or past the last. */
TREEPACK_EXPORT size_t treepack_forest_root(const treepack_forest* forest, size_t tree);
/* A new schema with the forest's arity and columns, all nullable. */
TREEPACK_EXPORT treepack_status treepack_forest_schema(treepack_context* context,
                                                       const treepack_forest* forest,
                                                       treepack_schema** schema);
TREEPACK_EXPORT treepack_status treepack_forest_node(treepack_context* context,
                                                     const treepack_forest* forest, size_t number,
                                                     treepack_node* node);
/* Columns read from text may share a name: there is one for each type that its values take, and one
 * for each element of a short list. The path {1, 0} is name[1][0], and a plain value has a depth of
 * 0. If `is_list`, a row has any number of values there. The path lasts as long as the forest. */
TREEPACK_EXPORT treepack_status treepack_forest_path(treepack_context* context,
                                                     const treepack_forest* forest, size_t column,
                                                     const uint32_t** path, size_t* depth,
                                                     int* is_list);
/* `row` is a node, or a tree if the column is TREEPACK_PER_TREE. `item` counts through the row's
 * values in a column that is a list; otherwise it is 0. */
TREEPACK_EXPORT treepack_status treepack_forest_value(treepack_context* context,
                                                      const treepack_forest* forest, size_t column,
                                                      size_t row, size_t item,
                                                      treepack_value* value);

/* Reading files. Opening reads the index, and each fetch reads one block. */

/* Take the whole blocks of a file that is being written, or whose writer died, instead of failing
 * with TREEPACK_TRUNCATED. Opening such a file reads all of it. */
enum { TREEPACK_ALLOW_UNFINISHED = 1 };

/* Fills all of `buffer` and returns 0, or returns an errno. Threads may call it at once. */
typedef int (*treepack_read_at)(void* user, uint64_t offset, void* buffer, size_t size);

typedef struct treepack_block {
  uint64_t offset;
  uint64_t size;
  uint64_t first_tree;
  uint64_t trees;
} treepack_block;

TREEPACK_EXPORT treepack_status treepack_reader_open(treepack_context* context, const char* path,
                                                     unsigned flags, treepack_reader** reader);
/* Borrows the bytes, which may be a mapped file. */
TREEPACK_EXPORT treepack_status treepack_reader_open_memory(treepack_context* context,
                                                            const void* bytes, size_t size,
                                                            unsigned flags,
                                                            treepack_reader** reader);
TREEPACK_EXPORT treepack_status treepack_reader_open_source(treepack_context* context,
                                                            treepack_read_at read_at, void* user,
                                                            uint64_t size, unsigned flags,
                                                            treepack_reader** reader);
TREEPACK_EXPORT void treepack_reader_free(treepack_reader* reader);

TREEPACK_EXPORT uint64_t treepack_reader_tree_count(const treepack_reader* reader);
TREEPACK_EXPORT size_t treepack_reader_block_count(const treepack_reader* reader);
TREEPACK_EXPORT treepack_status treepack_reader_block_info(treepack_context* context,
                                                           const treepack_reader* reader,
                                                           size_t block, treepack_block* info);
/* The blocks from `first` up to `last` are those that start in the bytes from `begin` up to `end`.
 */
TREEPACK_EXPORT treepack_status treepack_reader_blocks_in(treepack_context* context,
                                                          const treepack_reader* reader,
                                                          uint64_t begin, uint64_t end,
                                                          size_t* first, size_t* last);
TREEPACK_EXPORT treepack_status treepack_read_block(treepack_context* context,
                                                    const treepack_reader* reader, size_t block,
                                                    treepack_forest** forest);
/* Gives a forest of one tree. */
TREEPACK_EXPORT treepack_status treepack_read_tree(treepack_context* context,
                                                   const treepack_reader* reader, uint64_t tree,
                                                   treepack_forest** forest);

/* Metadata: the host's own keys and values. A key has the last value that it was given. */

/* Decodes no block. Threads may share the result, and its bytes last as long as it does. */
TREEPACK_EXPORT treepack_status treepack_read_metadata(treepack_context* context,
                                                       const treepack_reader* reader,
                                                       treepack_metadata** metadata);
TREEPACK_EXPORT void treepack_metadata_free(treepack_metadata* metadata);
/* These two give null `data` if there is no such key. Keys are numbered from 0, in byte order. A
 * zero byte follows each key and value. */
TREEPACK_EXPORT treepack_bytes treepack_metadata_key(const treepack_metadata* metadata,
                                                     size_t number);
TREEPACK_EXPORT treepack_bytes treepack_metadata_value(const treepack_metadata* metadata,
                                                       const void* key, size_t key_size);

/* Tables: whole columns, as the arrays of Apache Arrow. treepack/arrow_abi.h declares them. */

struct ArrowArray;
struct ArrowArrayStream;
struct ArrowSchema;

/* Trees chosen as by a slice in Python. INT64_MIN and INT64_MAX lie beyond either end. */
typedef struct treepack_slice {
  int64_t start;
  int64_t stop;
  int64_t step;
} treepack_slice;

/* Gives a row for each node, or with the flag TREEPACK_PER_TREE for each tree, in a batch for each
 * block. Only the `columns` named are decoded, or all if that is null; a null `trees` is all of
 * them. The stream belongs to one thread at a time, and must be released. It may outlive the
 * reader, but not what the reader borrows. It reports errors in Arrow's way, and no progress. */
TREEPACK_EXPORT treepack_status treepack_read_table(treepack_context* context,
                                                    const treepack_reader* reader, unsigned flags,
                                                    const char* const* columns, size_t column_count,
                                                    const treepack_slice* trees,
                                                    struct ArrowArrayStream* stream);

/* Views: single nodes of one tree, numbered in preorder from 0. A navigable block is read in place,
 * and any other is decoded first. A call that meets a damaged page fails, and the view stays
 * usable. It may outlive its reader, whose limits it keeps, but not what the reader borrows. */

/* Reads the head of each block. For a second tree, the next call spares that, and shares the block
 * if it can. */
TREEPACK_EXPORT treepack_status treepack_view_open(treepack_context* context,
                                                   const treepack_reader* reader, uint64_t tree,
                                                   treepack_view** view);
TREEPACK_EXPORT treepack_status treepack_view_other_tree(treepack_context* context,
                                                         const treepack_view* view, uint64_t tree,
                                                         treepack_view** other);
TREEPACK_EXPORT void treepack_view_free(treepack_view* view);
TREEPACK_EXPORT size_t treepack_view_node_count(const treepack_view* view);

/* A step that leads nowhere gives TREEPACK_NO_NODE. These nine report no progress. */
TREEPACK_EXPORT treepack_status treepack_view_parent(treepack_context* context,
                                                     const treepack_view* view, size_t node,
                                                     size_t* parent);
TREEPACK_EXPORT treepack_status treepack_view_first_child(treepack_context* context,
                                                          const treepack_view* view, size_t node,
                                                          size_t* child);
TREEPACK_EXPORT treepack_status treepack_view_next_sibling(treepack_context* context,
                                                           const treepack_view* view, size_t node,
                                                           size_t* sibling);
TREEPACK_EXPORT treepack_status treepack_view_previous_sibling(treepack_context* context,
                                                               const treepack_view* view,
                                                               size_t node, size_t* sibling);
TREEPACK_EXPORT treepack_status treepack_view_depth(treepack_context* context,
                                                    const treepack_view* view, size_t node,
                                                    size_t* depth);
TREEPACK_EXPORT treepack_status treepack_view_subtree_size(treepack_context* context,
                                                           const treepack_view* view, size_t node,
                                                           size_t* size);
TREEPACK_EXPORT treepack_status treepack_view_slot(treepack_context* context,
                                                   const treepack_view* view, size_t node,
                                                   size_t* slot);
/* In these two, a node counts as its own ancestor. */
TREEPACK_EXPORT treepack_status treepack_view_is_ancestor(treepack_context* context,
                                                          const treepack_view* view,
                                                          size_t ancestor, size_t node,
                                                          int* answer);
TREEPACK_EXPORT treepack_status treepack_view_common_ancestor(treepack_context* context,
                                                              const treepack_view* view, size_t a,
                                                              size_t b, size_t* ancestor);

/* The nodes, in order, whose value in `column` reads as the text. A null column is `label`, or else
 * `name`. With TREEPACK_BUFFER_TOO_SMALL, as many as fit have been given. */
TREEPACK_EXPORT treepack_status treepack_view_find(treepack_context* context,
                                                   const treepack_view* view, const char* column,
                                                   const void* text, size_t size, size_t* nodes,
                                                   size_t capacity, size_t* count);
/* Names and types are those of the table of nodes, so there are no decimals. Bytes last until the
 * context is next given to this function. A column of lists is TREEPACK_MISUSE. */
TREEPACK_EXPORT treepack_status treepack_view_value(treepack_context* context,
                                                    const treepack_view* view, const char* column,
                                                    size_t node, treepack_value* value);
/* An Arrow array with a row for each of the nodes. Both results must be released. */
TREEPACK_EXPORT treepack_status treepack_view_values(treepack_context* context,
                                                     const treepack_view* view, const char* column,
                                                     const size_t* nodes, size_t count,
                                                     struct ArrowSchema* type,
                                                     struct ArrowArray* values);
/* Gives a forest of one tree, which has the values of the whole tree too. */
TREEPACK_EXPORT treepack_status treepack_view_subtree(treepack_context* context,
                                                      const treepack_view* view, size_t node,
                                                      treepack_forest** forest);

/* Appending. A tree that does not fit its schema is refused, and changes nothing. After any other
 * error an appender repeats that error, and the file is as after a crash: open it again. */

/* A writer's flags are 0 for the fast level, or one of the first three of these. The fourth may be
 * added to any level but the navigable one, and the last to any. */
enum {
  TREEPACK_MODELLED = 1,       /* The tool's default level: smaller, and slower to write. */
  TREEPACK_NAVIGABLE = 2,      /* Larger, and read in place by a view. */
  TREEPACK_BEST = 4,           /* The smallest, and slow to write and to fetch from. */
  TREEPACK_COMPATIBLE_0_1 = 8, /* Write only what release 0.1 can read. */
  /* Trees of one arity share a block even if their columns differ, and each is read back with all
   * of its block's columns. */
  TREEPACK_MIX_COLUMNS = 16
};

/* Creates the file if need be, and locks it: a second writer gets TREEPACK_IO. If the last writer
 * died, its whole blocks are kept and the incomplete tail is cut off; a tail with damage in it is
 * first copied to PATH.tail1, or the next such name that is free. A `block_size` of 0 is the
 * default. */
TREEPACK_EXPORT treepack_status treepack_appender_open(treepack_context* context, const char* path,
                                                       unsigned flags, uint64_t block_size,
                                                       treepack_appender** appender);
TREEPACK_EXPORT treepack_status treepack_append(treepack_context* context,
                                                treepack_appender* appender,
                                                const treepack_schema* schema,
                                                const treepack_tree* tree);
TREEPACK_EXPORT treepack_status treepack_append_forest(treepack_context* context,
                                                       treepack_appender* appender,
                                                       const treepack_forest* forest);
/* The next sync writes all that has been set, after the trees. A crash keeps all of it or none, and
 * never without them. More than the limit on memory allows is refused, and changes nothing. */
TREEPACK_EXPORT treepack_status treepack_set_metadata(treepack_context* context,
                                                      treepack_appender* appender, const void* key,
                                                      size_t key_size, const void* value,
                                                      size_t value_size);
/* Makes all that has been appended or set so far durable. */
TREEPACK_EXPORT treepack_status treepack_sync(treepack_context* context,
                                              treepack_appender* appender);
/* Synced or not, so this is the number of the next tree. */
TREEPACK_EXPORT uint64_t treepack_appender_tree_count(const treepack_appender* appender);
/* The size of the incomplete tail that opening cut off. */
TREEPACK_EXPORT uint64_t treepack_appender_dropped_bytes(const treepack_appender* appender);
/* The file that it was first copied to, if it was damaged and not just cut short; or else "". The
 * name lasts as long as the appender. */
TREEPACK_EXPORT const char* treepack_appender_tail_copy(const treepack_appender* appender);
/* TREEPACK_OVER_LIMIT once it has written a block that a reader with the appender's own limits will
 * refuse. The block is stored all the same. After a sync, this covers every tree appended. */
TREEPACK_EXPORT treepack_status treepack_appender_readable(treepack_context* context,
                                                           const treepack_appender* appender);
/* Syncs, but cannot say whether that worked. */
TREEPACK_EXPORT void treepack_appender_free(treepack_appender* appender);

/* Packing and unpacking */

/* Takes all of the bytes and returns 0, or returns an errno. */
typedef int (*treepack_write)(void* user, const void* bytes, size_t size);

/* Writes one whole stream. A null `dialect` is detected. `flags` are a writer's. */
TREEPACK_EXPORT treepack_status treepack_pack_text(treepack_context* context, const void* text,
                                                   size_t size, const char* dialect, unsigned flags,
                                                   treepack_write write, void* user);
/* With a null `format`, writes the text that was packed; otherwise converts, as to "json". */
TREEPACK_EXPORT treepack_status treepack_unpack_text(treepack_context* context, const void* packed,
                                                     size_t size, const char* format,
                                                     treepack_write write, void* user);

/* Writes one whole stream from Arrow tables: of nodes, and unless that is null, of trees. `flags`
 * are a writer's. Both streams are released, whatever happens. */
TREEPACK_EXPORT treepack_status treepack_write_table(treepack_context* context,
                                                     struct ArrowArrayStream* nodes,
                                                     struct ArrowArrayStream* trees, unsigned flags,
                                                     treepack_write write, void* user);

/* Repacking: the same trees, text and metadata at another level or block size. `flags` are a
 * writer's, and a `block_size` of 0 is 4 MiB. The limits apply to what is written too. */

TREEPACK_EXPORT treepack_status treepack_repack(treepack_context* context, const void* packed,
                                                size_t size, unsigned flags, uint64_t block_size,
                                                treepack_write write, void* user);
/* Replaces the file once the new one is durable and has been read back. Whatever happens, the path
 * names a whole file with all the trees. It takes an appender's lock, so free that first. */
TREEPACK_EXPORT treepack_status treepack_repack_file(treepack_context* context, const char* path,
                                                     unsigned flags, uint64_t block_size);

/* Describing, verifying and recovering. Each reads all of the bytes, which may be a mapped file. */

/* The last three, and the columns' bytes, add up to the size of the file. */
enum {
  TREEPACK_COUNT_TREES,
  TREEPACK_COUNT_NODES,
  TREEPACK_COUNT_BLOCKS,
  TREEPACK_COUNT_COLUMNS,
  TREEPACK_COUNT_TEXT_BYTES, /* What was packed. */
  TREEPACK_COUNT_SHAPE_BYTES,
  TREEPACK_COUNT_LAYOUT_BYTES,
  TREEPACK_COUNT_CONTAINER_BYTES
};

/* Checks every checksum and decodes the shapes, but no values. Threads may share the result. */
TREEPACK_EXPORT treepack_status treepack_describe(treepack_context* context, const void* packed,
                                                  size_t size, treepack_description** description);
TREEPACK_EXPORT void treepack_description_free(treepack_description* description);
/* `what` is a TREEPACK_COUNT_. One that this library does not know gives 0. */
TREEPACK_EXPORT uint64_t treepack_description_count(const treepack_description* description,
                                                    int what);
/* The dialects of the text that was packed, from 0; null past the last. This string, and a column's
 * name, last as long as the description. */
TREEPACK_EXPORT const char* treepack_description_dialect(const treepack_description* description,
                                                         size_t number);
/* All the file's columns of one name, scope and type count as one. */
TREEPACK_EXPORT treepack_status treepack_description_column(treepack_context* context,
                                                            const treepack_description* description,
                                                            size_t column,
                                                            treepack_column_spec* spec,
                                                            uint64_t* values, uint64_t* bytes);

/* Checks every checksum, and decodes every tree and all the text. Fails as unpacking would. */
TREEPACK_EXPORT treepack_status treepack_verify(treepack_context* context, const void* packed,
                                                size_t size);

enum {
  TREEPACK_RECOVERY_TREES, /* In the copy. */
  TREEPACK_RECOVERY_LOSSES,
  TREEPACK_RECOVERY_FOUND_DAMAGE,    /* 1, or 0 if the copy is the same as the file. */
  TREEPACK_RECOVERY_UNCHECKED_BLOCKS /* Kept on checksums alone: over the limits, or too new. */
};

/* A loss's kind. Trees are numbered as they were in the whole file, as far as that can be told. */
enum {
  TREEPACK_LOSS_TREES, /* These trees. With none, text or metadata that lay before `first_tree`. */
  TREEPACK_LOSS_UNKNOWN, /* Any number of trees, or none, before `first_tree`. */
  TREEPACK_LOSS_FOREIGN, /* A block among these trees, which are kept, is from another file. */
  TREEPACK_LOSS_METADATA /* Values set before `first_tree`. Earlier ones may show instead. */
};

/* Writes a valid file of every block that is intact. Damage is no error: see the result, which
 * threads may share. */
TREEPACK_EXPORT treepack_status treepack_recover(treepack_context* context, const void* damaged,
                                                 size_t size, treepack_write write, void* user,
                                                 treepack_recovery** recovery);
TREEPACK_EXPORT void treepack_recovery_free(treepack_recovery* recovery);
/* `what` is a TREEPACK_RECOVERY_. One that this library does not know gives 0. */
TREEPACK_EXPORT uint64_t treepack_recovery_count(const treepack_recovery* recovery, int what);
TREEPACK_EXPORT treepack_status treepack_recovery_loss(treepack_context* context,
                                                       const treepack_recovery* recovery,
                                                       size_t loss, int* kind, uint64_t* first_tree,
                                                       uint64_t* trees);

#ifdef __cplusplus
}
#endif

#endif
