#include "messages/json_object.h"

#include "failure.h"
#include "treepack/escape.h"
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

std::string json_string(std::string_view text) { return take(quote_as_json(text)); }

std::string json_array(const std::vector<std::string>& values) {
  return "[" + joined(values, ", ") + "]";
}

}  // namespace treepack::cli
