#include "messages/json_object.h"

#include "base/unicode.h"
#include "spelling/string_text.h"
#include "usage/manual.h"

namespace treepack::cli {

JsonObject& JsonObject::add(std::string_view key, std::uint64_t number) {
  return add_json(key, std::to_string(number));
}

JsonObject& JsonObject::add(std::string_view key, std::string_view text) {
  return add_json(key, json_string(text));
}

JsonObject& JsonObject::add_json(std::string_view key, std::string_view json) {
  if (members_.size() > 1) members_ += ", ";
  members_.append(json_string(key)).append(": ").append(json);
  return *this;
}

std::string json_string(std::string_view text) {
  // In ASCII only, so that it is safe on a terminal too.
  const Spelling spelling{.flags = Spelling::kAsciiOnly, .escape = Escape::json};
  std::string out = "\"";
  put_escaped(is_utf8(text) ? std::string(text) : windows1252_to_utf8(text), spelling, out);
  return out + '"';
}

std::string json_array(const std::vector<std::string>& values) {
  return "[" + joined(values, ", ") + "]";
}

}  // namespace treepack::cli
