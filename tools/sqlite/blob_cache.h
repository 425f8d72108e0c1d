// What a connection remembers so that a join need not pack or decode again for each outer row.
#pragma once

#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <string_view>

#include "packed_blob.h"
#include "sql_value.h"

namespace treepack::sqlite {

// Keeps at most one blob and one packed text for each open cursor, so nothing between queries.
// Cursors cannot do it alone: SQLite opens a new one each time that it runs a subquery.
class BlobCache {
 public:
  void add_cursor() { ++cursors_; }
  void remove_cursor();
  void forget();

  std::shared_ptr<PackedBlob> open(std::string_view bytes, const Limits& limits);
  SharedBytes packed(std::string_view text, std::string_view settings,
                     const std::function<SharedBytes()>& pack);

 private:
  struct Packing {
    std::string text;
    std::string settings;
    SharedBytes blob;
  };

  std::size_t cursors_ = 0;
  // Both have the most recently used first.
  std::list<std::shared_ptr<PackedBlob>> blobs_;
  std::list<Packing> packings_;
};

}  // namespace treepack::sqlite
