#include "read/json/json_path.h"

namespace treepack {

JsonPath parse_json_path(std::string_view text) {
  const bool is_pointer = text.starts_with('/');
  if (text == "$" || text.starts_with("$.") || text.starts_with("$[")) text.remove_prefix(1);
  JsonPath path(1);
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (is_pointer ? letter == '/' : letter == '.' || letter == '[' || letter == ']') {
      if (!path.back().empty()) path.emplace_back();
    } else if (is_pointer && (text.substr(at, 2) == "~0" || text.substr(at, 2) == "~1")) {
      path.back() += text[++at] == '0' ? '~' : '/';
    } else {
      path.back() += letter;
    }
  }
  if (path.back().empty()) path.pop_back();
  return path;
}

std::optional<std::size_t> PathWalker::steps_to(const JsonItem& item) {
  if (levels_.empty()) return 0;
  Level& level = levels_.back();
  const std::size_t position = level.count++;
  if (level.steps == path_.size()) return level.steps;
  const std::string& step = path_[level.steps];
  if (step == "*") return level.steps + 1;
  if (level.is_array && !kDigits.has_all(step)) return level.steps;
  const bool matches = level.is_array ? step == std::to_string(position)
                                      : step == unescape(in_.text(item.key), Escape::json);
  return matches ? std::optional(level.steps + 1) : std::nullopt;
}

bool PathWalker::next() {
  while (true) {
    if (levels_.empty() && in_.skip(kBlanks) == kEndOfText) return false;
    if (levels_.empty()) in_.skip_byte_order_mark();
    const JsonItem item = cursor_.next();
    if (item.kind == JsonItem::Kind::close) {
      levels_.pop_back();
      continue;
    }
    const std::optional<std::size_t> steps = steps_to(item);
    if (!steps || !item.is_container()) {
      cursor_.skip(item);
    } else if (item.kind == JsonItem::Kind::object && *steps == path_.size()) {
      cursor_.hand_over(item);
      return true;
    } else {
      levels_.push_back({*steps, item.kind == JsonItem::Kind::array});
    }
  }
}

}  // namespace treepack
