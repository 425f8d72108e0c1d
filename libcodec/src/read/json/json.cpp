// JSON and JSON Lines: objects are nodes, and their other members are values.
#include <utility>
#include <vector>

#include "read/json/child_positions.h"
#include "read/json/json_survey.h"
#include "read/json/preorder.h"
#include "read/json/xgboost_dump.h"
#include "read/readers.h"
#include "read/recording.h"

namespace treepack {
namespace {

using Kind = JsonItem::Kind;
using Key = FieldKeys::Key;

Reading json_reading_of(const Token& token) {
  return token.escape == Escape::json ? Reading::text : Reading::guess;
}

class JsonReader {
 public:
  JsonReader(Scanner& in, JsonNesting nesting)
      : in_(in), is_dump_(in.draft().dialect == Dialect::xgboost_dump), nesting_(nesting) {}

  void read() {
    in_.draft().separable = !starts_array_of_trees(in_);
    in_.draft().shapes.arity = first_arity();
    if (in_.draft().separable) in_.skip_to_next_text();
    try {
      read_documents();
    } catch (const SyntaxFault& fault) {
      if (!out_.follows_damage()) in_.tolerate(fault);
    }
    out_.finish();
  }

 private:
  enum class Role : std::uint8_t {
    node,         // An object.
    node_array,   // An array outside any object: it and its elements are nodes.
    values,       // An object whose members are values of the node around it.
    value_array,  // Likewise, an array.
    child_array,  // An array whose objects are nodes.
  };
  struct Open {
    Role role;
    std::uint8_t sides = 0;  // Of a node: a bit for each that it has.
    Key key = FieldKeys::kOfNode;
    std::uint32_t count = 0;  // Of an array's elements.
    std::uint32_t begin = 0;
    Token member;  // The key that the nodes in an array hang under.
  };

  unsigned first_arity() const { return nesting_ == JsonNesting::sides ? kBinary : kOrdered; }

  void read_documents() {
    while (!in_.at_end()) {
      if (in_.draft().separable) {
        out_.take_tree();
      } else if (starts_array_of_trees(in_)) {
        if (!read_array_of_trees()) return;
      } else if (in_.skip(kBlanks) != kEndOfText && !out_.take_tree()) {
        return;
      }
    }
  }

  bool read_array_of_trees() {
    in_.skip(kBlanks);
    in_.advance();
    if (in_.skip(kBlanks) != ']') {
      do {
        in_.skip(kBlanks);
        if (!out_.take_tree()) return false;
      } while (in_.skip(kBlanks) == ',' && in_.take(','));
    }
    if (!in_.take(']')) in_.fail_expecting("',' or ']'");
    return true;
  }

  void begin_block() {
    in_.draft().shapes.arity = first_arity();
    if (is_dump_) dump_.add_fields();
    if (nesting_ != JsonNesting::members) return;
    member_ = out_.keys().reserve({"member", Scope::node, Reading::text});
  }

  void read_tree() {
    if (is_dump_) dump_.look_at_tree();
    open_.clear();
    cursor_.reset();
    const JsonItem root = cursor_.next();
    if (root.kind != Kind::null) read_any_as_node(root);
    while (!open_.empty()) read_item(cursor_.next());
    if (root.kind == Kind::array && nesting_ != JsonNesting::members) out_.end_node(in_.position());
    if (!in_.draft().separable) return;
    in_.skip_to_next_text();
    in_.skip_byte_order_mark();
  }

  void read_item(const JsonItem& item) {
    Open& top = open_.back();
    FieldKeys& keys = out_.keys();
    if (item.kind == Kind::close) return close();
    switch (top.role) {
      case Role::node: return read_member(item, top);
      case Role::node_array: return read_any_as_node(item);
      case Role::values: return read_value(item, member_key(top.key, item));
      case Role::value_array: return read_value(item, keys.element(top.key, top.count++));
      case Role::child_array: return read_child(item, top);
    }
  }

  Key member_key(Key parent, const JsonItem& item) {
    return out_.keys().member(parent, in_.text(item.key), Escape::json);
  }

  void close() {
    const Open top = open_.back();
    open_.pop_back();
    if (top.role == Role::node || top.role == Role::node_array) {
      out_.end_node(in_.position());
    } else if (top.role == Role::child_array && nesting_ == JsonNesting::children) {
      positions_.add_places(out_.recorder().open_row(), top.count);
    }
  }

  std::uint32_t begin_node(std::size_t at, std::uint32_t place = 0) {
    const std::uint32_t row = out_.begin_node(at, place);
    if (nesting_ == JsonNesting::children) positions_.add_node(row, place);
    return row;
  }

  std::uint32_t open_node(const JsonItem& item, std::size_t at, std::uint32_t place = 0) {
    open_.push_back({item.kind == Kind::object ? Role::node : Role::node_array, 0,
                     FieldKeys::kOfNode, 0, item.token.begin});
    return begin_node(at, place);
  }

  void read_any_as_node(const JsonItem& item) {
    if (item.kind == Kind::object ||
        (item.kind == Kind::array && nesting_ == JsonNesting::members)) {
      open_node(item, item.token.begin);
      return;
    }
    begin_node(item.token.begin - (item.kind == Kind::string ? 1 : 0));
    read_value(item, out_.keys().member(FieldKeys::kOfNode, "value"));
    if (item.kind != Kind::array) out_.end_node(in_.position());
  }

  void read_member(const JsonItem& item, Open& node) {
    if (is_dump_ && dump_.read(item, node.begin)) return;
    if (item.kind == Kind::object && nesting_ == JsonNesting::members) {
      open_node(item, item.key.begin - 1);
      return out_.value(member_, item.key);
    }
    if (nesting_ == JsonNesting::sides && !item.is_value() && read_side(item, node)) return;
    const bool may_hold_nodes =
        item.kind == Kind::array &&
        (nesting_ == JsonNesting::members ||
         (nesting_ == JsonNesting::children && is_word(in_.text(item.key), "children")));
    read_value(item, member_key(FieldKeys::kOfNode, item), may_hold_nodes, item.key);
  }

  bool read_side(const JsonItem& item, Open& node) {
    const std::string_view key = in_.text(item.key);
    const unsigned slot = is_word(key, "right") ? 1 : 0;
    if ((slot == 0 && !is_word(key, "left")) || (node.sides >> slot & 1) != 0) return false;
    if (item.kind == Kind::array) return false;
    node.sides |= 1U << slot;
    if (item.kind == Kind::null) return true;
    if (node.sides == 2) {
      out_.recorder().mirror();
      has_mirrored_ = true;
    }
    open_node(item, item.token.begin, slot);
    return true;
  }

  void read_child(const JsonItem& item, Open& array) {
    const Token member = array.member;
    const bool is_member = nesting_ == JsonNesting::members;
    const std::uint32_t index = array.count++;
    if (item.kind != Kind::object) {
      read_value(item, out_.keys().element(array.key, index), is_member, member);
    } else if (is_member) {
      in_.draft().add_token(member_, open_node(item, item.token.begin), member);
    } else {
      open_node(item, item.token.begin, positions_.places(out_.recorder().open_row()) + index);
    }
  }

  void read_value(const JsonItem& item, Key key, bool may_hold_nodes = false, Token member = {}) {
    if (item.kind == Kind::null) return;
    key = out_.keys().claim(key);
    if (item.is_value()) return out_.keyed_value(key, json_reading_of(item.token), item.token);
    if (out_.keys().is_too_deep(key)) {
      cursor_.skip(item);
      return out_.keyed_value(key, Reading::text,
                              Token::in_source(item.token.begin, in_.position()));
    }
    if (item.kind == Kind::object) return open_.push_back({Role::values, 0, key});
    if (cursor_.take_flat_array(items_)) return read_flat_array(key);
    open_.push_back({may_hold_nodes ? Role::child_array : Role::value_array, 0, key, 0, 0, member});
  }

  void read_flat_array(Key key) {
    if (out_.suits_list(items_)) return out_.keyed_list(key, json_reading_of(items_[0]), items_);
    FieldKeys& keys = out_.keys();
    for (std::uint32_t index = 0; index < items_.size(); ++index) {
      out_.keyed_value(keys.claim(keys.element(key, index)), json_reading_of(items_[0]),
                       items_[index]);
    }
  }

  void end_block() {
    if (std::exchange(has_mirrored_, false)) put_left_children_first(in_.draft());
    if (nesting_ == JsonNesting::children) positions_.apply(in_.draft().shapes, is_dump_);
  }

  Scanner& in_;
  const bool is_dump_;
  const JsonNesting nesting_;
  Recording out_{in_,
                 {[this] { begin_block(); }, [this] { read_tree(); },
                  [this] { skip_to_line_starting(in_, ByteSet("{[n")); }, [this] { end_block(); }}};
  DumpMembers dump_{in_, out_};
  JsonCursor cursor_{in_};
  FieldId member_ = kNoField;
  std::vector<Open> open_;
  std::vector<Token> items_;
  // Of the current block.
  ChildPositions positions_;
  bool has_mirrored_ = false;
};

}  // namespace

void read_json(Scanner& in, JsonNesting nesting) { JsonReader(in, nesting).read(); }

}  // namespace treepack
