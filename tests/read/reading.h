// Packs text, checks that it comes back, and shows what was read.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "layout/layout.h"
#include "support.h"
#include "treepack/pack_text.h"

namespace treepack {

struct Packed {
  std::string bytes;
  PackSummary summary;
  std::vector<std::string> warnings;  // Each as "line:column: message".
};

// Requires that `text` packs, and unpacks to itself.
Packed pack_and_check(std::string_view text, PackOptions options = {});

// The trees as JSON, with ' for ", no empty lists of children, and a space between trees.
std::string trees_of(std::string_view text, const PackOptions& options = {});

// The warnings about `text`, each as "line:column: message" and a line end.
std::string warnings_of(std::string_view text, const PackOptions& options = {});

// What `unpack --to` writes for `text`.
std::string converted_to(std::string_view format, std::string_view text);

// "line:column: cause" of the syntax error that `text` must have, without the advice.
std::string fault_of(std::string_view text, const PackOptions& options = {});

// The blocks before they are coded, each checked against its text.
std::vector<Block> blocks_of(std::string_view text, const PackOptions& options = {});
// How many values the columns called `name` hold.
std::size_t stored_values(std::string_view text, std::string_view name);

PackOptions from(std::string_view dialect);
PackOptions lenient(std::uint64_t block_size = WriteOptions().block_size);

std::string quirk(std::string_view name);
std::string replaced(std::string text, std::string_view old_text, std::string_view new_text);
std::string repeated(std::string_view text, std::size_t times);

}  // namespace treepack
