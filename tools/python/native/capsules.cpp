#include "capsules.h"

#include <pybind11/stl.h>

#include <cerrno>

namespace treepack::python {
namespace {

// What a structure points to: its strings or buffers, and its children.
template <class Structure>
struct Contents {
  std::vector<std::string> bytes;
  std::vector<const void*> byte_pointers;
  std::vector<Owned<Structure>> children;
  std::vector<Structure*> child_pointers;
};

template <class Structure>
Contents<Structure>& fill(Structure& structure, std::vector<std::string> bytes,
                          std::vector<Owned<Structure>> children) {
  auto* const contents = new Contents<Structure>{std::move(bytes), {}, std::move(children), {}};
  structure.private_data = contents;
  structure.release = [](Structure* released) {
    delete static_cast<Contents<Structure>*>(released->private_data);
    released->release = nullptr;
  };
  for (const std::string& piece : contents->bytes) contents->byte_pointers.push_back(piece.c_str());
  for (Owned<Structure>& child : contents->children) contents->child_pointers.push_back(&*child);
  structure.n_children = static_cast<std::int64_t>(contents->children.size());
  structure.children = contents->child_pointers.data();
  return *contents;
}

using CapsulePair = std::pair<py::object, py::object>;

TypedArray out_of_capsules(const CapsulePair& capsules) {
  return {Owned<ArrowSchema>(capsules.first), Owned<ArrowArray>(capsules.second)};
}

// A stream of one batch, which gives its schema only once.
py::capsule stream_of_batch(const CapsulePair& capsules) {
  Owned<ArrowArrayStream> stream;
  stream->private_data = new TypedArray(out_of_capsules(capsules));
  stream->get_schema = [](ArrowArrayStream* self, ArrowSchema* schema) {
    *schema = static_cast<TypedArray*>(self->private_data)->schema.take();
    return schema->release != nullptr ? 0 : EINVAL;
  };
  stream->get_next = [](ArrowArrayStream* self, ArrowArray* batch) {
    *batch = static_cast<TypedArray*>(self->private_data)->array.take();
    return 0;
  };
  stream->get_last_error = [](ArrowArrayStream*) { return "the schema has been taken already"; };
  stream->release = [](ArrowArrayStream* self) {
    delete static_cast<TypedArray*>(self->private_data);
    self->release = nullptr;
  };
  return stream.into_capsule();
}

}  // namespace

TypedArray assemble(ArrayParts parts, std::vector<TypedArray> children) {
  std::vector<Owned<ArrowSchema>> schemas;
  std::vector<Owned<ArrowArray>> arrays;
  for (TypedArray& child : children) {
    schemas.push_back(std::move(child.schema));
    arrays.push_back(std::move(child.array));
  }
  TypedArray typed;
  const auto& strings =
      fill(*typed.schema, {parts.format, parts.name, parts.metadata}, std::move(schemas)).bytes;
  typed.schema->format = strings[0].c_str();
  typed.schema->name = strings[1].c_str();
  if (!parts.metadata.empty()) typed.schema->metadata = strings[2].data();
  typed.schema->flags = ARROW_FLAG_NULLABLE;

  auto& buffers = fill(*typed.array, std::move(parts.buffers), std::move(arrays)).byte_pointers;
  if (parts.null_count == 0) buffers.at(0) = nullptr;
  typed.array->length = parts.length;
  typed.array->null_count = parts.null_count;
  typed.array->n_buffers = static_cast<std::int64_t>(buffers.size());
  typed.array->buffers = buffers.data();
  return typed;
}

void bind_capsules(py::module_& module) {
  module.def("assemble", [](std::string format, std::string name, std::int64_t length,
                            std::int64_t null_count, std::vector<std::string> buffers,
                            const std::vector<CapsulePair>& capsules) {
    std::vector<TypedArray> children;
    children.reserve(capsules.size());
    for (const CapsulePair& child : capsules) children.push_back(out_of_capsules(child));
    ArrayParts parts{std::move(format), std::move(name), length, null_count, std::move(buffers)};
    return assemble(std::move(parts), std::move(children)).into_capsules();
  });
  module.def("stream_of_batch", &stream_of_batch);
}

}  // namespace treepack::python
