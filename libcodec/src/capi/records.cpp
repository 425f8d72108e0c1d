#include <cstddef>

#include "base/budget.h"
#include "capi/boundary.h"
#include "record/named_columns.h"
#include "record/schema.h"

using namespace treepack;
using namespace treepack::capi;

// Arrays of these pass between the two interfaces as they are.
static_assert(sizeof(treepack_decimal) == sizeof(Decimal) &&
              offsetof(treepack_decimal, exponent) == offsetof(Decimal, exponent));
static_assert(sizeof(treepack_bytes) == sizeof(Bytes) &&
              offsetof(treepack_bytes, size) == offsetof(Bytes, size));
static_assert(TREEPACK_BYTES == static_cast<int>(Type::bytes));

struct treepack_codec {
  RecordCodec codec;
  std::vector<ColumnArray> given;
  std::vector<treepack_column> decoded;
};

namespace {

RecordColumn column_of(const treepack_column_spec& spec) {
  check_flags(spec.flags, TREEPACK_PER_TREE | TREEPACK_NULLABLE | TREEPACK_SORTED);
  if (spec.type < 0 || spec.type > TREEPACK_BYTES) fail(ErrorKind::misuse, "there is no such type");
  return {.name = &required(spec.name),
          .type = static_cast<Type>(spec.type),
          .scope = (spec.flags & TREEPACK_PER_TREE) != 0 ? Scope::tree : Scope::node,
          .nullable = (spec.flags & TREEPACK_NULLABLE) != 0,
          .width = spec.width,
          .sorted = (spec.flags & TREEPACK_SORTED) != 0};
}

std::span<char> buffer_of(void* buffer, std::size_t capacity) {
  if (capacity == 0) return {};
  return {&required(static_cast<char*>(buffer)), capacity};
}

void apply_schema_flags(unsigned flags, Schema& schema) {
  check_flags(flags, TREEPACK_CHECKSUM | TREEPACK_NATURAL_SHAPES);
  schema.checksum = (flags & TREEPACK_CHECKSUM) != 0;
  schema.natural_shapes = (flags & TREEPACK_NATURAL_SHAPES) != 0;
}

std::vector<Forest> forests_of(const treepack_forest* const* forests, std::size_t count) {
  std::vector<Forest> given;
  while (given.size() < count) given.push_back(required((&required(forests))[given.size()]).forest);
  return given;
}

treepack_codec codec_handle(Result<RecordCodec> made) {
  RecordCodec codec = unwrap(std::move(made));
  const std::size_t columns = codec.schema().columns.size();
  return {std::move(codec), std::vector<ColumnArray>(columns),
          std::vector<treepack_column>(columns)};
}

// The size is given for a buffer that is too small as well.
void give_record_size(Result<std::size_t> written, std::size_t& size) {
  if (!written && written.error().kind == ErrorKind::buffer_too_small)
    size = *written.error().offset;
  size = unwrap(std::move(written));
}

}  // namespace

treepack_status treepack_schema_new(treepack_context* context, unsigned arity,
                                    const treepack_column_spec* columns, size_t column_count,
                                    unsigned flags, treepack_schema** schema) {
  return create(context, schema, [&] {
    Schema made{.arity = arity};
    apply_schema_flags(flags, made);
    Budget::check(column_count, "columns", context->limits.columns);
    for (std::size_t at = 0; at < column_count; ++at) {
      made.columns.push_back(column_of((&required(columns))[at]));
    }
    record::check_schema(made);
    return treepack_schema{std::move(made)};
  });
}

treepack_status treepack_schema_encode(treepack_context* context, const treepack_schema* schema,
                                       void* buffer, size_t capacity, size_t* size) {
  return call(context, [&] {
    const std::string stored = unwrap(encode_schema(required(schema).schema));
    required(size) = stored.size();
    if (stored.size() > capacity) {
      fail(ErrorKind::buffer_too_small, "the schema needs " + std::to_string(*size) + " bytes");
    }
    stored.copy(buffer_of(buffer, capacity).data(), stored.size());
  });
}

treepack_status treepack_schema_decode(treepack_context* context, const void* bytes, size_t size,
                                       treepack_schema** schema) {
  return create(context, schema, [&] {
    return treepack_schema{unwrap(decode_schema(view_of(bytes, size), context->limits))};
  });
}

void treepack_schema_free(treepack_schema* schema) { delete schema; }

unsigned treepack_schema_arity(const treepack_schema* schema) {
  return schema != nullptr ? schema->schema.arity : 0;
}

unsigned treepack_schema_flags(const treepack_schema* schema) {
  if (schema == nullptr) return 0;
  return (schema->schema.checksum ? TREEPACK_CHECKSUM : 0) |
         (schema->schema.natural_shapes ? TREEPACK_NATURAL_SHAPES : 0);
}

size_t treepack_schema_column_count(const treepack_schema* schema) {
  return schema != nullptr ? schema->schema.columns.size() : 0;
}

treepack_status treepack_schema_column(treepack_context* context, const treepack_schema* schema,
                                       size_t column, treepack_column_spec* spec) {
  return call(context, [&] {
    const std::vector<RecordColumn>& columns = required(schema).schema.columns;
    if (column >= columns.size()) fail(ErrorKind::misuse, "there is no such column");
    const RecordColumn& found = columns[column];
    const int flags = (found.scope == Scope::tree ? TREEPACK_PER_TREE : 0) |
                      (found.nullable ? TREEPACK_NULLABLE : 0) |
                      (found.sorted ? TREEPACK_SORTED : 0);
    required(spec) = {found.name.c_str(), static_cast<int>(found.type),
                      static_cast<unsigned>(flags), found.width};
  });
}

treepack_status treepack_schema_infer(treepack_context* context,
                                      const treepack_forest* const* forests, size_t count,
                                      unsigned flags, treepack_schema** schema) {
  return create(context, schema, [&] {
    Schema made = unwrap(infer_schema(forests_of(forests, count)));
    apply_schema_flags(flags, made);
    return treepack_schema{std::move(made)};
  });
}

treepack_status treepack_schema_train(treepack_context* context, const treepack_schema* schema,
                                      const treepack_forest* const* samples, size_t count,
                                      size_t most_bytes, treepack_schema** trained) {
  return create(context, trained, [&] {
    return treepack_schema{unwrap(
        train_dictionaries(required(schema).schema, forests_of(samples, count), most_bytes))};
  });
}

treepack_status treepack_schema_inherit(treepack_context* context, const treepack_schema* schema,
                                        const treepack_schema* older, treepack_schema** result) {
  return create(context, result, [&] {
    Schema made = required(schema).schema;
    const record::ColumnNames names(required(older).schema);
    for (RecordColumn& column : made.columns) {
      const std::size_t number = names.find(column.scope, column.name, column.type);
      if (number == record::ColumnNames::kLacking || !record::can_have_dictionary(column)) continue;
      const RecordColumn& source = older->schema.columns[number];
      if (source.type == column.type) column.dictionary = source.dictionary;
    }
    return treepack_schema{std::move(made)};
  });
}

treepack_status treepack_codec_new(treepack_context* context, const treepack_schema* schema,
                                   treepack_codec** codec) {
  return create(context, codec, [&] {
    return codec_handle(RecordCodec::create(required(schema).schema, context->limits));
  });
}

treepack_status treepack_codec_for_reading(treepack_context* context,
                                           const treepack_schema* written,
                                           const treepack_schema* wanted, treepack_codec** codec) {
  return create(context, codec, [&] {
    return codec_handle(RecordCodec::for_reading(required(written).schema, required(wanted).schema,
                                                 context->limits));
  });
}

void treepack_codec_free(treepack_codec* codec) { delete codec; }

size_t treepack_record_bound(treepack_codec* codec, size_t nodes, size_t value_bytes) {
  return codec != nullptr ? codec->codec.size_bound(nodes, value_bytes) : 0;
}

treepack_status treepack_record_encode(treepack_context* context, treepack_codec* codec,
                                       const treepack_tree* tree, void* buffer, size_t capacity,
                                       size_t* size) {
  return call_unwatched(context, [&] {
    required(size) = 0;
    const TreeArrays arrays = arrays_of(required(tree), required(codec).given);
    give_record_size(codec->codec.encode(arrays, buffer_of(buffer, capacity)), *size);
  });
}

treepack_status treepack_record_encode_by_name(treepack_context* context, treepack_codec* codec,
                                               const treepack_forest* forest, size_t tree,
                                               void* buffer, size_t capacity, size_t* size) {
  return call_unwatched(context, [&] {
    required(size) = 0;
    give_record_size(required(codec).codec.encode_by_name(required(forest).forest, tree,
                                                          buffer_of(buffer, capacity)),
                     *size);
  });
}

treepack_status treepack_record_decode(treepack_context* context, treepack_codec* codec,
                                       const void* record, size_t size, treepack_tree* tree) {
  return call_unwatched(context, [&] {
    required(tree) = {};
    const TreeArrays arrays = unwrap(required(codec).codec.decode(view_of(record, size)));
    for (std::size_t at = 0; at < arrays.columns.size(); ++at) {
      codec->decoded[at] = {arrays.columns[at].values, arrays.columns[at].present};
    }
    *tree = {arrays.nodes, arrays.child_counts, arrays.slots, codec->decoded.data()};
  });
}

treepack_status treepack_record_nodes(treepack_context* context, treepack_codec* codec,
                                      const void* record, size_t size, size_t* nodes) {
  return call_unwatched(context, [&] {
    required(nodes) = unwrap(required(codec).codec.node_count(view_of(record, size)));
  });
}

treepack_status treepack_record_shape(treepack_context* context, treepack_codec* codec,
                                      const void* record, size_t size, treepack_tree* tree) {
  return call_unwatched(context, [&] {
    required(tree) = {};
    const TreeArrays arrays = unwrap(required(codec).codec.decode_shape(view_of(record, size)));
    *tree = {arrays.nodes, arrays.child_counts, arrays.slots, nullptr};
  });
}

treepack_status treepack_record_column(treepack_context* context, treepack_codec* codec,
                                       const void* record, size_t size, size_t column,
                                       treepack_column* values) {
  return call_unwatched(context, [&] {
    required(values) = {};
    const ColumnArray array =
        unwrap(required(codec).codec.decode_column(view_of(record, size), column));
    *values = {array.values, array.present};
  });
}
