#include "treepack/pack_text.h"

#include "file/stream_writer.h"
#include "read/read_text.h"

namespace treepack {

Result<PackSummary> pack_text(Source& text, Sink& packed, const PackOptions& options) noexcept {
  return guarded([&] {
    StreamWriter writer(packed, options, options.reader_limits);
    const Dialect dialect =
        read_text(text, options, [&](BlockDraft&& draft) { writer.write(std::move(draft)); });
    writer.finish();
    if (!writer.readable() && options.on_warning) {
      const Error& refusal = writer.readable().error();
      const Warning warning{.message = refusal.message, .remedy = refusal.remedy};
      call_host([&] { options.on_warning(warning); });
    }
    return PackSummary{writer.trees(), writer.nodes(), dialect_name(dialect)};
  });
}

}  // namespace treepack
