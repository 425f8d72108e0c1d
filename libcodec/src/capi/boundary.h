// What every function of the C interface shares: its handles, and the way from errors to statuses.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "base/failure.h"
#include "block/block.h"
#include "treepack/array.h"
#include "treepack/options.h"
#include "treepack/progress.h"
#include "treepack/record.h"
#include "treepack/treepack.h"

struct treepack_context {
  treepack::Limits limits;
  treepack_progress progress = nullptr;
  void* progress_user = nullptr;
  // Of a fixed size, so that running out of memory can be reported too.
  std::array<char, 512> message{};
  std::optional<treepack::Array> value_given;  // By a view.
};

struct treepack_schema {
  treepack::Schema schema;
};

struct treepack_forest {
  treepack::Forest forest;
};

namespace treepack::capi {

treepack_status report(treepack_context& context, const Error& error) noexcept;

// `work` stands on the C++ interface, whose functions see to the floating-point state. It does
// not report progress, so this is for records, whose every nanosecond counts.
template <class Work>
treepack_status call_unwatched(treepack_context* context, Work work) noexcept {
  if (context == nullptr) return TREEPACK_MISUSE;
  context->message[0] = '\0';
  try {
    work();
    return TREEPACK_OK;
  } catch (...) {
    return report(*context, current_error());
  }
}

// Makes `scope` report to the context's callback, if it has one.
void watch(const treepack_context& context, std::optional<ProgressScope>& scope);

template <class Work>
treepack_status call(treepack_context* context, Work work) noexcept {
  return call_unwatched(context, [&] {
    std::optional<ProgressScope> scope;
    watch(*context, scope);
    work();
  });
}

template <class T>
T& required(T* pointer) {
  if (pointer == nullptr) fail(ErrorKind::misuse, "a required pointer is null");
  return *pointer;
}

// `make` returns the new handle's contents.
template <class Handle, class Make>
treepack_status create(treepack_context* context, Handle** handle, Make make) noexcept {
  if (handle != nullptr) *handle = nullptr;
  return call(context, [&] {
    Handle*& result = required(handle);
    result = std::make_unique<Handle>(make()).release();
  });
}

inline std::string_view view_of(const void* bytes, std::size_t size) {
  if (size == 0) return "";
  return {&required(static_cast<const char*>(bytes)), size};
}

inline void check_flags(unsigned flags, unsigned known) {
  if ((flags & ~known) != 0) fail(ErrorKind::misuse, "there is no such flag");
}

inline void apply_writer_flags(unsigned flags, WriteOptions& options) {
  check_flags(flags, TREEPACK_MODELLED | TREEPACK_NAVIGABLE | TREEPACK_BEST |
                         TREEPACK_COMPATIBLE_0_1 | TREEPACK_MIX_COLUMNS);
  options.mix_columns = (flags & TREEPACK_MIX_COLUMNS) != 0;
  options.modelled = (flags & (TREEPACK_MODELLED | TREEPACK_BEST)) != 0;
  options.best = (flags & TREEPACK_BEST) != 0;
  if ((flags & TREEPACK_COMPATIBLE_0_1) != 0) options.compatible = Compatibility::release_0_1;
  options.navigable = (flags & TREEPACK_NAVIGABLE) != 0;
  if (options.modelled && options.navigable) {
    fail(ErrorKind::misuse, "a block cannot be both modelled and navigable");
  }
  check_options(options);
}

treepack_value value_of(const Value& value, Type type);

// Fills `columns`, which must be as many as the schema's.
inline TreeArrays arrays_of(const treepack_tree& tree, std::vector<ColumnArray>& columns) {
  for (std::size_t at = 0; at < columns.size(); ++at) {
    const treepack_column& column = (&required(tree.columns))[at];
    columns[at] = {column.values, column.present};
  }
  return {tree.nodes, tree.child_counts, tree.slots, columns};
}

}  // namespace treepack::capi
