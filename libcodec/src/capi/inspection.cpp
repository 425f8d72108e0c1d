#include "capi/boundary.h"
#include "capi/host_io.h"
#include "treepack/inspect.h"

using namespace treepack;
using namespace treepack::capi;

struct treepack_description {
  FileDescription file;
};

struct treepack_recovery {
  Recovery outcome;
};

static_assert(TREEPACK_LOSS_TREES == static_cast<int>(Loss::Kind::trees) &&
              TREEPACK_LOSS_UNKNOWN == static_cast<int>(Loss::Kind::unknown) &&
              TREEPACK_LOSS_FOREIGN == static_cast<int>(Loss::Kind::foreign) &&
              TREEPACK_LOSS_METADATA == static_cast<int>(Loss::Kind::metadata));

treepack_status treepack_describe(treepack_context* context, const void* packed, size_t size,
                                  treepack_description** description) {
  return create(context, description, [&] {
    MemorySource source(view_of(packed, size));
    return treepack_description{unwrap(describe_file(source, {context->limits}))};
  });
}

void treepack_description_free(treepack_description* description) { delete description; }

uint64_t treepack_description_count(const treepack_description* description, int what) {
  if (description == nullptr) return 0;
  const FileDescription& file = description->file;
  switch (what) {
    case TREEPACK_COUNT_TREES: return file.trees;
    case TREEPACK_COUNT_NODES: return file.nodes;
    case TREEPACK_COUNT_BLOCKS: return file.blocks;
    case TREEPACK_COUNT_COLUMNS: return file.columns.size();
    case TREEPACK_COUNT_TEXT_BYTES: return file.text_bytes;
    case TREEPACK_COUNT_SHAPE_BYTES: return file.shape_bytes;
    case TREEPACK_COUNT_LAYOUT_BYTES: return file.layout_bytes;
    case TREEPACK_COUNT_CONTAINER_BYTES: return file.container_bytes;
    default: return 0;
  }
}

const char* treepack_description_dialect(const treepack_description* description, size_t number) {
  if (description == nullptr || number >= description->file.dialects.size()) return nullptr;
  return description->file.dialects[number].c_str();
}

treepack_status treepack_description_column(treepack_context* context,
                                            const treepack_description* description, size_t column,
                                            treepack_column_spec* spec, uint64_t* values,
                                            uint64_t* bytes) {
  return call(context, [&] {
    const std::vector<ColumnDescription>& columns = required(description).file.columns;
    if (column >= columns.size()) fail(ErrorKind::misuse, "the file has no such column");
    const ColumnDescription& found = columns[column];
    unsigned flags = TREEPACK_NULLABLE;
    if (found.scope == Scope::tree) flags |= TREEPACK_PER_TREE;
    required(spec) = {found.name.c_str(), static_cast<int>(found.type), flags, 0};
    required(values) = found.values;
    required(bytes) = found.bytes;
  });
}

treepack_status treepack_verify(treepack_context* context, const void* packed, size_t size) {
  return call(context, [&] {
    MemorySource source(view_of(packed, size));
    unwrap(verify_file(source, {context->limits}));
  });
}

treepack_status treepack_recover(treepack_context* context, const void* damaged, size_t size,
                                 treepack_write write, void* user, treepack_recovery** recovery) {
  return create(context, recovery, [&] {
    const MemorySource source(view_of(damaged, size));
    HostSink sink(write, user);
    return treepack_recovery{unwrap(recover_file(source, sink, {context->limits}))};
  });
}

void treepack_recovery_free(treepack_recovery* recovery) { delete recovery; }

uint64_t treepack_recovery_count(const treepack_recovery* recovery, int what) {
  if (recovery == nullptr) return 0;
  const Recovery& outcome = recovery->outcome;
  switch (what) {
    case TREEPACK_RECOVERY_TREES: return outcome.trees;
    case TREEPACK_RECOVERY_LOSSES: return outcome.losses.size();
    case TREEPACK_RECOVERY_FOUND_DAMAGE: return outcome.found_damage ? 1 : 0;
    case TREEPACK_RECOVERY_UNCHECKED_BLOCKS: return outcome.unchecked_blocks;
    default: return 0;
  }
}

treepack_status treepack_recovery_loss(treepack_context* context, const treepack_recovery* recovery,
                                       size_t loss, int* kind, uint64_t* first_tree,
                                       uint64_t* trees) {
  return call(context, [&] {
    const std::vector<Loss>& losses = required(recovery).outcome.losses;
    if (loss >= losses.size()) fail(ErrorKind::misuse, "there is no such loss");
    required(kind) = static_cast<int>(losses[loss].kind);
    required(first_tree) = losses[loss].first_tree;
    required(trees) = losses[loss].trees;
  });
}
