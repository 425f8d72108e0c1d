// Builds the JSON that `info` and `dump` write.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace treepack::cli {

class JsonObject {
 public:
  JsonObject& add(std::string_view key, std::uint64_t number);
  JsonObject& add(std::string_view key, std::string_view text);
  // `json` is a whole value.
  JsonObject& add_json(std::string_view key, std::string_view json);

  std::string text() const { return members_ + "}"; }
  // Without its end, after starting a last member that is an array.
  std::string open_array(std::string_view key) { return add_json(key, "[").members_; }

 private:
  std::string members_ = "{";
};

std::string json_string(std::string_view text);
std::string json_array(const std::vector<std::string>& values);

}  // namespace treepack::cli
