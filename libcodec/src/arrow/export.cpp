// The half of treepack/arrow.h that hands tables out.
#include <array>
#include <cerrno>
#include <string>
#include <utility>
#include <vector>

#include "arrow/array_data.h"
#include "arrow/notes.h"
#include "base/bytes.h"
#include "base/failure.h"
#include "treepack/arrow.h"

namespace treepack {
namespace {

// The private data of an ArrowSchema or an ArrowArray. A consumer may move any child out, and
// release it on its own.
template <class Struct>
struct Exported {
  explicit Exported(std::size_t child_count) : children(child_count) {
    for (Struct& child : children) pointers.push_back(&child);
  }
  Exported(const Exported&) = delete;
  Exported& operator=(const Exported&) = delete;
  virtual ~Exported() {
    for (Struct& child : children) {
      if (child.release != nullptr) child.release(&child);
    }
  }

  // Makes `out` the owner of `contents`.
  static void hand_over(std::unique_ptr<Exported> contents, Struct& out) {
    out.n_children = static_cast<std::int64_t>(contents->children.size());
    out.children = contents->pointers.data();
    out.private_data = contents.release();
    out.release = [](Struct* self) {
      delete static_cast<Exported*>(self->private_data);
      self->release = nullptr;
    };
  }

  std::vector<Struct> children;
  std::vector<Struct*> pointers;
};

struct ExportedType : Exported<ArrowSchema> {
  using Exported::Exported;

  std::string name;
  std::string metadata;
};

struct ExportedBuffers : Exported<ArrowArray> {
  using Exported::Exported;

  std::shared_ptr<const ArrayData> data;
  std::array<const void*, 3> buffers{};
};

// Releases a struct unless it has been taken.
template <class Struct>
struct Unclaimed {
  Unclaimed() = default;
  Unclaimed(const Unclaimed&) = delete;
  Unclaimed& operator=(const Unclaimed&) = delete;
  ~Unclaimed() {
    if (held.release != nullptr) held.release(&held);
  }
  Struct take() { return std::exchange(held, {}); }

  Struct held{};
};

const char* format_of(CellType type) {
  static constexpr const char* kFormats[] = {"b", "i", "l", "L", "f", "g", "u", "z"};
  return kFormats[static_cast<int>(type)];
}

// From the items outwards.
ArrowSchema type_of_column(std::string_view name, CellType type, unsigned list_depth) {
  Unclaimed<ArrowSchema> inner;
  for (unsigned depth = 0; depth <= list_depth; ++depth) {
    auto contents = std::make_unique<ExportedType>(depth == 0 ? 0 : 1);
    contents->name = depth == list_depth ? name : "item";
    if (depth > 0) contents->children[0] = inner.take();
    inner.held = {.format = depth == 0 ? format_of(type) : "+l",
                  .name = contents->name.c_str(),
                  .flags = ARROW_FLAG_NULLABLE};
    ExportedType::hand_over(std::move(contents), inner.held);
  }
  return inner.take();
}

ArrowSchema type_of_table(const TableScan& scan) {
  auto contents = std::make_unique<ExportedType>(scan.columns().size());
  for (std::size_t at = 0; at < scan.columns().size(); ++at) {
    const TableColumn& column = scan.columns()[at];
    contents->children[at] = type_of_column(column.name, column.type, column.list_depth);
  }
  ArrowSchema out{.format = "+s", .name = ""};
  if (scan.arity() != kOrdered) {
    const std::string arity = std::to_string(scan.arity());
    put_word(contents->metadata, std::uint32_t{1});
    for (const std::string_view text : {kArityKey, std::string_view(arity)}) {
      put_word(contents->metadata, static_cast<std::uint32_t>(text.size()));
      contents->metadata += text;
    }
    out.metadata = contents->metadata.data();
  }
  ExportedType::hand_over(std::move(contents), out);
  return out;
}

ArrowArray buffers_of_column(const Array& array) {
  std::vector<std::shared_ptr<const ArrayData>> levels{ArrayData::of(array)};
  while (levels.back()->items) levels.push_back(levels.back()->items);
  Unclaimed<ArrowArray> inner;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    const ArrayData& data = **level;
    auto contents = std::make_unique<ExportedBuffers>(data.items ? 1 : 0);
    contents->data = *level;
    if (data.items) contents->children[0] = inner.take();
    std::size_t count = 0;
    contents->buffers[count++] = data.validity.as<void>();
    if (data.offsets) contents->buffers[count++] = data.offsets.as<void>();
    if (data.values) contents->buffers[count++] = data.values.as<void>();
    inner.held = {.length = static_cast<std::int64_t>(data.size),
                  .null_count = static_cast<std::int64_t>(data.null_count),
                  .n_buffers = static_cast<std::int64_t>(count),
                  .buffers = contents->buffers.data()};
    ExportedBuffers::hand_over(std::move(contents), inner.held);
  }
  inner.held.offset = static_cast<std::int64_t>(ArrayData::offset_of(array));
  inner.held.length = static_cast<std::int64_t>(array.size());
  inner.held.null_count = static_cast<std::int64_t>(array.null_count());
  return inner.take();
}

ArrowArray buffers_of_batch(const Batch& batch) {
  auto contents = std::make_unique<ExportedBuffers>(batch.size());
  for (std::size_t at = 0; at < batch.size(); ++at) {
    contents->children[at] = buffers_of_column(batch[at]);
  }
  ArrowArray out{.length = static_cast<std::int64_t>(batch[0].size()),
                 .n_buffers = 1,
                 .buffers = contents->buffers.data()};
  ExportedBuffers::hand_over(std::move(contents), out);
  return out;
}

struct ExportedStream {
  template <class Work>
  static int run(ArrowArrayStream* stream, Work work) noexcept {
    auto& self = *static_cast<ExportedStream*>(stream->private_data);
    const Status status = caught([&] { work(self.scan); });
    if (status) return 0;
    put_error(status.error(), self.message);
    switch (status.error().kind) {
      case ErrorKind::no_memory: return ENOMEM;
      case ErrorKind::io: return EIO;
      case ErrorKind::cancelled: return ECANCELED;
      case ErrorKind::unsupported: return ENOSYS;
      default: return EINVAL;
    }
  }

  TableScan scan;
  // Of a fixed size, so that running out of memory can be reported too.
  std::array<char, 512> message{};
};

}  // namespace

Status export_schema(const TableScan& scan, ArrowSchema& schema) noexcept {
  schema = {};
  return caught([&] { schema = type_of_table(scan); });
}

Status export_array(const Array& array, std::string_view name, ArrowSchema& schema,
                    ArrowArray& exported) noexcept {
  schema = {};
  exported = {};
  return caught([&] {
    Unclaimed<ArrowSchema> type;
    type.held = type_of_column(name, array.type(), array.list_depth());
    exported = buffers_of_column(array);
    schema = type.take();
  });
}

Status export_stream(TableScan scan, ArrowArrayStream& stream) noexcept {
  stream = {};
  return caught([&] {
    stream.private_data =
        std::make_unique<ExportedStream>(ExportedStream{std::move(scan)}).release();
    stream.get_schema = [](ArrowArrayStream* self, ArrowSchema* out) {
      return ExportedStream::run(self, [&](TableScan& own) { *out = type_of_table(own); });
    };
    stream.get_next = [](ArrowArrayStream* self, ArrowArray* out) {
      *out = {};
      return ExportedStream::run(self, [&](TableScan& own) {
        if (const std::optional<Batch> batch = unwrap(own.next())) *out = buffers_of_batch(*batch);
      });
    };
    stream.get_last_error = [](ArrowArrayStream* self) -> const char* {
      return static_cast<ExportedStream*>(self->private_data)->message.data();
    };
    stream.release = [](ArrowArrayStream* self) {
      delete static_cast<ExportedStream*>(self->private_data);
      self->release = nullptr;
    };
  });
}

}  // namespace treepack
