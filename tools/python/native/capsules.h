// Arrow's C structures, in the capsules of its protocol for Python.
#pragma once

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gil.h"
#include "treepack/arrow_abi.h"

namespace treepack::python {

// Releases one of the three structures, unless it has been moved out.
template <class Structure>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : structure_(other.take()) {}
  // Empties the capsule.
  explicit Owned(const py::handle& capsule) {
    auto* const held = static_cast<Structure*>(PyCapsule_GetPointer(capsule.ptr(), kCapsuleName));
    if (held == nullptr) throw py::error_already_set();
    if (held->release == nullptr) throw py::value_error("the Arrow data has been consumed already");
    structure_ = *held;
    held->release = nullptr;
  }
  ~Owned() {
    if (structure_.release != nullptr) structure_.release(&structure_);
  }

  Structure& operator*() { return structure_; }
  Structure* operator->() { return &structure_; }
  Structure take() { return std::exchange(structure_, Structure{}); }

  py::capsule into_capsule() {
    auto held = std::make_unique<Structure>();
    py::capsule capsule(held.get(), kCapsuleName, [](void* pointer) {
      const std::unique_ptr<Structure> structure(static_cast<Structure*>(pointer));
      if (structure->release != nullptr) structure->release(structure.get());
    });
    *held.release() = take();
    return capsule;
  }

 private:
  static constexpr const char* kCapsuleName =
      std::is_same_v<Structure, ArrowSchema>  ? "arrow_schema"
      : std::is_same_v<Structure, ArrowArray> ? "arrow_array"
                                              : "arrow_array_stream";

  Structure structure_{};
};

struct TypedArray {
  Owned<ArrowSchema> schema;
  Owned<ArrowArray> array;

  py::tuple into_capsules() { return py::make_tuple(schema.into_capsule(), array.into_capsule()); }
};

// One array, without its children. The first buffer says which rows are valid.
struct ArrayParts {
  std::string format;
  std::string name;
  std::int64_t length = 0;
  std::int64_t null_count = 0;
  std::vector<std::string> buffers;
  std::string metadata{};  // In Arrow's form, or empty.
};

TypedArray assemble(ArrayParts parts, std::vector<TypedArray> children);

void bind_capsules(py::module_& module);

}  // namespace treepack::python
