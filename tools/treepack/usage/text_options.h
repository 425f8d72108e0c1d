// Options of the commands that read trees from text, or write them as text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.h"
#include "treepack/pack_text.h"
#include "treepack/unpack_text.h"
#include "usage/shared_options.h"

namespace treepack::cli {

// --from, --lenient, --id and --parent.
void declare_reading(std::vector<Option>& options, PackOptions& reading);

// --to and those that go with it.
struct ConversionOptions {
  void declare(std::vector<Option>& options, const std::string& to_help);
  // Throws UsageError. It leaves `on_warning` empty.
  UnpackOptions settled() const;

  std::string to;
  std::optional<std::string> slice;
  std::optional<std::string> columns;
  bool unguarded = false;
  DecodeOptions decoding;
};

}  // namespace treepack::cli
