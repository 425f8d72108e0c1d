#include "sql_value.h"

#include <algorithm>
#include <new>

namespace treepack::sqlite {

std::string_view bytes_of(sqlite3_value* value) {
  // Text is asked for as text, or a UTF-16 database would give its own encoding.
  const void* bytes = sqlite3_value_type(value) == SQLITE_BLOB ? sqlite3_value_blob(value)
                                                               : sqlite3_value_text(value);
  const auto size = static_cast<std::size_t>(sqlite3_value_bytes(value));
  if (size == 0) return "";
  if (bytes == nullptr) throw std::bad_alloc();
  return {static_cast<const char*>(bytes), size};
}

std::string_view bare_number(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\n\v\f\r";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::size_t length_limit(sqlite3* database) {
  return static_cast<std::size_t>(sqlite3_limit(database, SQLITE_LIMIT_LENGTH, -1));
}

SharedBytes::SharedBytes(const SharedBytes& other) : header_(other.header_) {
  if (header_ != nullptr) ++header_->owners;
}

SharedBytes& SharedBytes::operator=(SharedBytes other) noexcept {
  std::swap(header_, other.header_);
  return *this;
}

SharedBytes::~SharedBytes() {
  if (header_ != nullptr) release(header_ + 1);
}

void SharedBytes::release(void* bytes) {
  Header* const header = static_cast<Header*>(bytes) - 1;
  if (--header->owners == 0) sqlite3_free(header);
}

void SharedBytes::append(std::string_view more, std::size_t final_size_at_most) {
  const std::size_t size = view().size();
  const std::size_t needed = size + more.size();
  if (header_ == nullptr || needed > header_->capacity) {
    const std::size_t capacity = std::max(needed, std::min(size + size / 2, final_size_at_most));
    void* const grown = sqlite3_realloc64(header_, sizeof(Header) + capacity);
    if (grown == nullptr) throw std::bad_alloc();
    header_ = new (grown) Header{1, size, capacity};
  }
  std::ranges::copy(more, reinterpret_cast<char*>(header_ + 1) + size);
  header_->size = needed;
}

std::string_view SharedBytes::view() const {
  if (header_ == nullptr) return "";
  return {reinterpret_cast<const char*>(header_ + 1), header_->size};
}

bool SharedBytes::is_at(std::string_view bytes) const {
  return bytes.data() == view().data() && bytes.size() == view().size();
}

void SharedBytes::give(sqlite3_context* call, int type) const {
  if (header_ != nullptr) ++header_->owners;
  const sqlite3_destructor_type done = header_ != nullptr ? release : nullptr;
  const std::string_view bytes = view();
  if (type == SQLITE_TEXT) {
    sqlite3_result_text64(call, bytes.data(), bytes.size(), done, SQLITE_UTF8);
  } else {
    sqlite3_result_blob64(call, bytes.data(), bytes.size(), done);
  }
}

}  // namespace treepack::sqlite
