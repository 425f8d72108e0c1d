// Texts and blobs, on their way from and to SQLite.
#pragma once

#include <sqlite3ext.h>

#include <cstddef>
#include <string_view>
#include <utility>

SQLITE_EXTENSION_INIT3

namespace treepack::sqlite {

// The bytes of a text or a blob, which SQLite keeps until the call returns.
std::string_view bytes_of(sqlite3_value* value);

// Without what SQLite allows around a number and from_chars does not: blanks, and a plus sign.
std::string_view bare_number(std::string_view text);

// The most bytes that the connection allows in a value.
std::size_t length_limit(sqlite3* database);

// Bytes that copies share, with each other and with SQLite. They never change once shared, so while
// one is held, an argument at the same address is known to be the same without being read.
class SharedBytes {
 public:
  SharedBytes() = default;
  explicit SharedBytes(std::string_view bytes) { append(bytes, bytes.size()); }
  SharedBytes(const SharedBytes& other);
  SharedBytes(SharedBytes&& other) noexcept : header_(std::exchange(other.header_, nullptr)) {}
  SharedBytes& operator=(SharedBytes other) noexcept;
  ~SharedBytes();

  // Only before the first copy. Reserves no room beyond `final_size_at_most`.
  void append(std::string_view more, std::size_t final_size_at_most);

  std::string_view view() const;
  bool is_at(std::string_view bytes) const;

  // Makes them the call's result, as SQLITE_TEXT or SQLITE_BLOB.
  void give(sqlite3_context* call, int type) const;

 private:
  // The bytes follow it, since SQLite hands a destructor nothing but their address.
  struct Header {
    std::size_t owners;
    std::size_t size;
    std::size_t capacity;
  };
  static void release(void* bytes);

  Header* header_ = nullptr;
};

}  // namespace treepack::sqlite
