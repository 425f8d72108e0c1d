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

Option label_column_option(std::string& name);

// --to, --columns and --no-formula-guard.
struct FormatOptions {
  void declare(std::vector<Option>& options, const std::string& to_help);
  std::optional<std::vector<std::string>> column_names() const;

  std::string to;
  std::optional<std::string> columns;
  bool unguarded = false;
};

// Those, with --trees and the options for decoding.
struct ConversionOptions {
  void declare(std::vector<Option>& options, const std::string& to_help);
  // Throws UsageError. It leaves `on_warning` empty.
  UnpackOptions settled() const;

  FormatOptions format;
  std::optional<std::string> slice;
  DecodeOptions decoding;
};

}  // namespace treepack::cli
