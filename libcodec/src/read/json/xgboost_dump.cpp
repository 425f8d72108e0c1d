#include "read/json/xgboost_dump.h"

namespace treepack {
namespace {

using Kind = JsonItem::Kind;

}  // namespace

bool DumpMembers::knows(std::string_view key) {
  return is_any_word(
      key, {"nodeid", "yes", "no", "missing", "leaf", "split_condition", "gain", "cover"});
}

void DumpMembers::add_fields() {
  node_id_ = out_.keys().reserve({"nodeid"});
  side_names_ = {in_.draft().stash("left"), in_.draft().stash("right")};
}

void DumpMembers::look_at_tree() {
  objects_.clear();
  in_.look_ahead([this] { collect_objects(); });
}

void DumpMembers::collect_objects() {
  constexpr std::size_t kNone = SIZE_MAX;
  struct Open {
    std::size_t object;  // This container, or the nearest one around it.
    std::size_t parent = kNone;
    bool is_object = false;
    bool holds_children = false;
  };
  JsonCursor cursor(in_);
  const JsonItem root = cursor.next();
  if (root.kind != Kind::object) return;
  objects_.push_back({root.token.begin});
  for (std::vector<Open> open{{0, kNone, true}}; !open.empty();) {
    const JsonItem item = cursor.next();
    const Open top = open.back();
    Object& object = objects_[top.object];
    if (item.kind == Kind::close) {
      open.pop_back();
      if (top.parent == kNone) continue;
      Object& parent = objects_[top.parent];
      if (parent.children < 2) parent.child_ids[parent.children] = object.id;
      ++parent.children;
    } else if (item.kind == Kind::object) {
      object.has_only_nodes_inside &= top.holds_children;
      open.push_back({objects_.size(), top.object, true});
      objects_.push_back({item.token.begin});
    } else if (item.kind == Kind::array) {
      open.push_back({top.object, kNone, false, top.is_object && in_.text(item.key) == "children"});
    } else if (item.kind == Kind::word && object.id.size == 0 && in_.text(item.key) == "nodeid") {
      object.id = item.token;
    }
  }
}

bool DumpMembers::read(const JsonItem& item, std::size_t object_begin) {
  if (item.kind != Kind::word) return false;
  const std::string_view key = in_.text(item.key);
  if (key == "leaf" || key == "split_condition" || key == "gain" || key == "cover") {
    FieldKeys& keys = out_.keys();
    out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfNode, key)), Reading::float32,
                     item.token);
    return true;
  }
  const auto object =
      std::partition_point(objects_.begin(), objects_.end(),
                           [&](const Object& one) { return one.begin < object_begin; });
  if (object == objects_.end()) return false;
  if (item.token.begin == object->id.begin) {
    out_.value(node_id_, item.token);
    return true;
  }
  return (key == "yes" || key == "no" || key == "missing") && read_link(item, *object);
}

// Users see `yes` and `missing` as the side that they lead to.
bool DumpMembers::read_link(const JsonItem& item, const Object& object) {
  const std::string_view target = in_.text(item.token);
  const std::size_t side = target == in_.text(object.child_ids[0]) ? 0 : 1;
  if (!object.has_only_nodes_inside || target != in_.text(object.child_ids[side])) return false;
  if (const std::string_view key = in_.text(item.key); key != "no") {
    FieldKeys& keys = out_.keys();
    const FieldId field =
        keys.field(keys.claim(keys.member(FieldKeys::kOfNode, key)), Reading::text);
    if (field == kNoField) return false;
    in_.draft().add_token(field, out_.recorder().open_row(), side_names_[side]);
  }
  out_.recorder().related(node_id_, side == 0 ? Relative::first_child : Relative::second_child,
                          item.token.begin, std::size_t{item.token.begin} + item.token.size);
  return true;
}

}  // namespace treepack
