// The handle of an open file.
#pragma once

#include <memory>

#include "treepack/file.h"
#include "treepack/treepack.h"

struct treepack_reader {
  std::shared_ptr<const treepack::RandomSource> source;
  treepack::ReadOptions options;
  treepack::FileReader file;
};
