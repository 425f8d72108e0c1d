#include <algorithm>

#include "capi/boundary.h"
#include "capi/host_io.h"
#include "capi/reader.h"
#include "treepack/file.h"
#include "treepack/pack_text.h"
#include "treepack/repack.h"
#include "treepack/unpack_text.h"

using namespace treepack;
using namespace treepack::capi;

struct treepack_appender {
  Appender appender;
};

struct treepack_metadata {
  std::vector<std::pair<std::string, std::string>> entries;  // By key.
};

namespace {

template <class OpenSource>
treepack_status open_reader(treepack_context* context, unsigned flags, treepack_reader** reader,
                            OpenSource open_source) {
  return create(context, reader, [&] {
    check_flags(flags, TREEPACK_ALLOW_UNFINISHED);
    std::unique_ptr<RandomSource> source = open_source();
    const ReadOptions options{context->limits, flags != 0};
    const FileReader file = unwrap(FileReader::open(*source, options));
    return treepack_reader{std::move(source), options, file};
  });
}

RepackOptions repack_options(const treepack_context& context, unsigned flags, uint64_t block_size) {
  RepackOptions options{.limits = context.limits};
  apply_writer_flags(flags, options.write);
  if (block_size != 0) options.write.block_size = block_size;
  return options;
}

}  // namespace

treepack_status treepack_reader_open(treepack_context* context, const char* path, unsigned flags,
                                     treepack_reader** reader) {
  return open_reader(context, flags, reader, [&] { return unwrap(open_file(path)); });
}

treepack_status treepack_reader_open_memory(treepack_context* context, const void* bytes,
                                            size_t size, unsigned flags, treepack_reader** reader) {
  return open_reader(context, flags, reader,
                     [&] { return std::make_unique<MemorySource>(view_of(bytes, size)); });
}

treepack_status treepack_reader_open_source(treepack_context* context, treepack_read_at read_at,
                                            void* user, uint64_t size, unsigned flags,
                                            treepack_reader** reader) {
  return open_reader(context, flags, reader,
                     [&] { return std::make_unique<HostSource>(read_at, user, size); });
}

void treepack_reader_free(treepack_reader* reader) { delete reader; }

uint64_t treepack_reader_tree_count(const treepack_reader* reader) {
  return reader != nullptr ? reader->file.tree_count() : 0;
}

size_t treepack_reader_block_count(const treepack_reader* reader) {
  return reader != nullptr ? reader->file.block_count() : 0;
}

treepack_status treepack_reader_block_info(treepack_context* context, const treepack_reader* reader,
                                           size_t block, treepack_block* info) {
  return call(context, [&] {
    const BlockInfo found = unwrap(required(reader).file.block_info(block));
    required(info) = {found.offset, found.size, found.first_tree, found.trees};
  });
}

treepack_status treepack_reader_blocks_in(treepack_context* context, const treepack_reader* reader,
                                          uint64_t begin, uint64_t end, size_t* first,
                                          size_t* last) {
  return call(context, [&] {
    const BlockRange range = required(reader).file.blocks_in(begin, end);
    required(first) = range.first;
    required(last) = range.last;
  });
}

treepack_status treepack_read_block(treepack_context* context, const treepack_reader* reader,
                                    size_t block, treepack_forest** forest) {
  return create(context, forest,
                [&] { return treepack_forest{unwrap(required(reader).file.read_block(block))}; });
}

treepack_status treepack_read_tree(treepack_context* context, const treepack_reader* reader,
                                   uint64_t tree, treepack_forest** forest) {
  return create(context, forest,
                [&] { return treepack_forest{unwrap(required(reader).file.read_tree(tree))}; });
}

treepack_status treepack_read_metadata(treepack_context* context, const treepack_reader* reader,
                                       treepack_metadata** metadata) {
  return create(context, metadata, [&] {
    treepack_metadata sorted;
    for (auto& [key, value] : unwrap(required(reader).file.metadata())) {
      sorted.entries.emplace_back(key, std::move(value));
    }
    return sorted;
  });
}

void treepack_metadata_free(treepack_metadata* metadata) { delete metadata; }

treepack_bytes treepack_metadata_key(const treepack_metadata* metadata, size_t number) {
  if (metadata == nullptr || number >= metadata->entries.size()) return {};
  const std::string& key = metadata->entries[number].first;
  return {key.data(), key.size()};
}

treepack_bytes treepack_metadata_value(const treepack_metadata* metadata, const void* key,
                                       size_t key_size) {
  if (metadata == nullptr || (key == nullptr && key_size > 0)) return {};
  const std::string_view wanted = view_of(key, key_size);
  const auto found = std::ranges::partition_point(
      metadata->entries, [&](const auto& entry) { return entry.first < wanted; });
  if (found == metadata->entries.end() || found->first != wanted) return {};
  return {found->second.data(), found->second.size()};
}

treepack_status treepack_appender_open(treepack_context* context, const char* path, unsigned flags,
                                       uint64_t block_size, treepack_appender** appender) {
  return create(context, appender, [&] {
    AppendOptions options{.limits = context->limits};
    apply_writer_flags(flags, options.write);
    if (block_size != 0) options.write.block_size = block_size;
    return treepack_appender{unwrap(Appender::open(path, options))};
  });
}

treepack_status treepack_append(treepack_context* context, treepack_appender* appender,
                                const treepack_schema* schema, const treepack_tree* tree) {
  return call(context, [&] {
    std::vector<ColumnArray> columns(required(schema).schema.columns.size());
    const Forest forest = unwrap(make_forest(schema->schema, arrays_of(required(tree), columns)));
    unwrap(required(appender).appender.append(forest));
  });
}

treepack_status treepack_append_forest(treepack_context* context, treepack_appender* appender,
                                       const treepack_forest* forest) {
  return call(context,
              [&] { unwrap(required(appender).appender.append(required(forest).forest)); });
}

treepack_status treepack_set_metadata(treepack_context* context, treepack_appender* appender,
                                      const void* key, size_t key_size, const void* value,
                                      size_t value_size) {
  return call(context, [&] {
    unwrap(required(appender).appender.set_metadata(view_of(key, key_size),
                                                    view_of(value, value_size)));
  });
}

treepack_status treepack_sync(treepack_context* context, treepack_appender* appender) {
  return call(context, [&] { unwrap(required(appender).appender.sync()); });
}

uint64_t treepack_appender_tree_count(const treepack_appender* appender) {
  return appender != nullptr ? appender->appender.tree_count() : 0;
}

uint64_t treepack_appender_dropped_bytes(const treepack_appender* appender) {
  return appender != nullptr ? appender->appender.dropped_bytes() : 0;
}

const char* treepack_appender_tail_copy(const treepack_appender* appender) {
  return appender != nullptr ? appender->appender.tail_copy().data() : "";
}

treepack_status treepack_appender_readable(treepack_context* context,
                                           const treepack_appender* appender) {
  return call(context, [&] { unwrap(required(appender).appender.readable()); });
}

void treepack_appender_free(treepack_appender* appender) { delete appender; }

treepack_status treepack_pack_text(treepack_context* context, const void* text, size_t size,
                                   const char* dialect, unsigned flags, treepack_write write,
                                   void* user) {
  return call(context, [&] {
    PackOptions options;
    apply_writer_flags(flags, options);
    if (dialect != nullptr) options.from = dialect;
    MemorySource source(view_of(text, size));
    HostSink sink(write, user);
    unwrap(pack_text(source, sink, options));
  });
}

treepack_status treepack_unpack_text(treepack_context* context, const void* packed, size_t size,
                                     const char* format, treepack_write write, void* user) {
  return call(context, [&] {
    MemorySource source(view_of(packed, size));
    HostSink sink(write, user);
    unwrap(unpack_text(source, sink,
                       {.to = format != nullptr ? format : "", .limits = context->limits}));
  });
}

treepack_status treepack_repack(treepack_context* context, const void* packed, size_t size,
                                unsigned flags, uint64_t block_size, treepack_write write,
                                void* user) {
  return call(context, [&] {
    MemorySource source(view_of(packed, size));
    HostSink sink(write, user);
    unwrap(repack(source, sink, repack_options(*context, flags, block_size)));
  });
}

treepack_status treepack_repack_file(treepack_context* context, const char* path, unsigned flags,
                                     uint64_t block_size) {
  return call(context,
              [&] { unwrap(repack_file(path, repack_options(*context, flags, block_size))); });
}
