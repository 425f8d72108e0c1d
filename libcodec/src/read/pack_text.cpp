#include "treepack/pack_text.h"

#include "file/stream_writer.h"
#include "read/read_text.h"

namespace treepack {

Result<PackSummary> pack_text(Source& text, Sink& packed, const PackOptions& options) noexcept {
  return guarded([&] {
    StreamWriter writer(packed, options);
    const Dialect dialect = read_text(text, options, [&](BlockDraft&& draft) {
      writer.write(std::move(draft), options.reader_limits);
    });
    writer.finish();
    if (!writer.beyond_limits().empty() && options.on_warning) {
      const Warning warning{.message = "a block " + writer.beyond_limits(),
                            .remedy = Remedy::raise_limits};
      call_host([&] { options.on_warning(warning); });
    }
    return PackSummary{writer.trees(), writer.nodes(), dialect_name(dialect)};
  });
}

}  // namespace treepack
