#include "record_schemas.h"

#include "watch.h"

namespace treepack::python {
namespace {

PlainRecordSchema plain_record_schema(const Schema& schema) {
  std::vector<PlainRecordColumn> columns;
  columns.reserve(schema.columns.size());
  for (const RecordColumn& column : schema.columns) {
    columns.emplace_back(column.name, static_cast<int>(column.type), static_cast<int>(column.scope),
                         column.nullable, column.width, column.sorted, column.dictionary);
  }
  return {schema.arity, std::move(columns), schema.checksum, schema.natural_shapes};
}

template <class Work>
PlainRecordSchema schema_made_by(const Work& work) {
  return plain_record_schema(Watch(py::none()).run(work));
}

}  // namespace

Schema record_schema_of(const PlainRecordSchema& plain) {
  const auto& [arity, columns, checksum, natural_shapes] = plain;
  Schema schema{arity, {}, checksum, natural_shapes};
  for (const auto& [name, type, scope, nullable, width, sorted, dictionary] : columns) {
    schema.columns.push_back({std::string(name), static_cast<Type>(type), static_cast<Scope>(scope),
                              nullable, width, sorted, std::string(dictionary)});
  }
  return schema;
}

void bind_record_schemas(py::module_& module) {
  module.def("encode_schema", [](const PlainRecordSchema& plain) {
    const Schema schema = record_schema_of(plain);
    return py::bytes(Watch(py::none()).run([&] { return encode_schema(schema); }));
  });
  module.def("decode_schema", [](std::string_view stored, const Limits& limits) {
    return schema_made_by([&] { return decode_schema(stored, limits); });
  });
  module.def("infer_schema", [](const std::vector<Forest>& trees) {
    return schema_made_by([&] { return infer_schema(trees); });
  });
  module.def("train_dictionaries", [](const PlainRecordSchema& plain,
                                      const std::vector<Forest>& trees, std::size_t most_bytes) {
    const Schema schema = record_schema_of(plain);
    return schema_made_by([&] { return train_dictionaries(schema, trees, most_bytes); });
  });
}

}  // namespace treepack::python
