#include "capi/boundary.h"
#include "capi/host_io.h"
#include "capi/reader.h"
#include "treepack/arrow.h"

using namespace treepack;
using namespace treepack::capi;

treepack_status treepack_read_table(treepack_context* context, const treepack_reader* reader,
                                    unsigned flags, const char* const* columns, size_t column_count,
                                    const treepack_slice* trees, ArrowArrayStream* stream) {
  if (stream != nullptr) *stream = {};
  return call(context, [&] {
    check_flags(flags, TREEPACK_PER_TREE);
    TableQuery query{.table = flags != 0 ? Scope::tree : Scope::node};
    if (columns != nullptr) query.columns.emplace();
    for (std::size_t at = 0; at < column_count; ++at) {
      const char* const name = (&required(columns))[at];
      query.columns->emplace_back(&required(name));
    }
    if (trees != nullptr) query.trees = {trees->start, trees->stop, trees->step};
    const treepack_reader& file = required(reader);
    const TableReader tables = unwrap(TableReader::open(file.source, {file.options}));
    unwrap(export_stream(unwrap(tables.scan(query)), required(stream)));
  });
}

treepack_status treepack_write_table(treepack_context* context, ArrowArrayStream* nodes,
                                     ArrowArrayStream* trees, unsigned flags, treepack_write write,
                                     void* user) {
  const treepack_status status = call(context, [&] {
    WriteTableOptions options;
    apply_writer_flags(flags, options);
    HostSink sink(write, user);
    unwrap(write_table(required(nodes), trees, sink, options));
  });
  // A wrong argument stops the call before the streams have been taken.
  for (ArrowArrayStream* const stream : {nodes, trees}) {
    if (stream != nullptr && stream->release != nullptr) stream->release(stream);
  }
  return status;
}
