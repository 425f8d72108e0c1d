// JSON and JSON Lines: objects are nodes, and their other members are values.
//
// A block in which some keys or positions turn out to be data is read a second time, and those are
// then kept as runs of text.
#include <utility>
#include <vector>

#include "read/json/child_positions.h"
#include "read/json/json_plan.h"
#include "read/json/key_census.h"
#include "read/json/preorder.h"
#include "read/json/text_runs.h"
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

// Splits and leaves share these columns, as they do when LightGBM's text model is read.
std::string_view as_in_text_model(std::string_view key) {
  if (!key.starts_with("leaf_") && !key.starts_with("internal_")) return key;
  const std::string_view rest = key.substr(key.find('_') + 1);
  return rest == "value" || rest == "weight" || rest == "count" ? rest : key;
}

class JsonReader {
 public:
  JsonReader(Scanner& in, const JsonPlan& plan)
      : in_(in),
        plan_(plan),
        is_dump_(plan.dialect == Dialect::xgboost_dump),
        is_lightgbm_(plan.dialect == Dialect::lightgbm_dump),
        nesting_(plan.nesting) {}

  void read() {
    in_.draft().separable = !plan_.root && !starts_array_of_trees(in_);
    in_.draft().shapes.arity = first_arity();
    if (in_.draft().separable) in_.skip_to_next_text();
    try {
      plan_.root ? read_inner_trees(*plan_.root) : read_documents();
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
    std::uint32_t count = 0;  // Of its elements or members.
    std::uint32_t begin = 0;
    Token member;                      // The key that the nodes in an array hang under.
    std::uint32_t columns_before = 0;  // By the census, when an array began.
    std::uint32_t runs = 0;            // How many it has begun.
    std::uint32_t depth = 0;           // Inside a run, the size of its elements' paths.
    bool has_run = false;              // Its latest run has not ended.
    bool is_in_run = false;            // It lies inside a run of a container around it.
    bool follows_container = false;
  };
  // Each run of an object is a column, so the last takes in whatever follows.
  static constexpr std::uint32_t kMostRuns = 4;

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

  void read_inner_trees(const JsonPath& root) {
    if (plan_.rows) out_.keep_in_one_block();
    for (PathWalker walker(in_, root); walker.next();) {
      if (!out_.take_tree()) return;
    }
    if (plan_.children_key.empty() || plan_.rows || has_children_) return;
    in_.warn(0, "no root has an array of objects named " + quoted_excerpt(plan_.children_key),
             Remedy::name_root);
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
    if (plan_.rows) {
      plan_.rows->add_fields(out_);
      out_.recorder().keep_blanks();
    }
    if (nesting_ != JsonNesting::members) return;
    member_ = out_.keys().reserve({"member", Scope::node, Reading::text});
  }

  void read_tree() {
    if (is_dump_) dump_.look_at_tree();
    open_.clear();
    cursor_.reset();
    runs_.reset();
    previous_member_ = {};
    const JsonItem root = cursor_.next();
    is_lightgbm_ ? read_tree_info() : read_nodes(root);
    if (!in_.draft().separable) return;
    in_.skip_to_next_text();
    in_.skip_byte_order_mark();
  }

  void read_nodes(const JsonItem& root) {
    if (root.kind != Kind::null) read_any_as_node(root);
    while (!open_.empty()) {
      previous_end_ = in_.position();
      read_item(cursor_.next());
    }
    if (root.kind == Kind::array && nesting_ != JsonNesting::members) out_.end_node(in_.position());
  }

  // LightGBM's root is one member of an object, whose others are values of the tree.
  void read_tree_info() {
    bool has_root = false;
    for (JsonItem item = cursor_.next(); item.kind != Kind::close; item = cursor_.next()) {
      if (item.is_value()) {
        out_.keyed_value(out_.keys().claim(member_key(FieldKeys::kOfTree, item)),
                         json_reading_of(item.token), item.token);
      } else if (item.kind == Kind::object && in_.text(item.key) == "tree_structure" &&
                 !std::exchange(has_root, true)) {
        read_nodes(item);
      } else if (item.is_container()) {
        in_.note_unread_text();
        cursor_.skip(item);
      }
    }
  }

  void read_item(const JsonItem& item) {
    Open& top = open_.back();
    if (item.kind == Kind::close) return close();
    if (top.role == Role::node_array) return read_any_as_node(item);
    if (is_for_run(item, top)) return read_in_run(item, top);
    if (is_object(top)) compare_with_previous(item, top);
    switch (top.role) {
      case Role::node: return read_member(item, top);
      case Role::values: return read_value(item, top.key, member_key(top.key, item));
      case Role::child_array: return read_child(item, top);
      default: return read_value(item, top.key, out_.keys().element(top.key, top.count++));
    }
  }

  static bool is_object(const Open& open) {
    return open.role == Role::node || open.role == Role::values;
  }

  static std::size_t begin_of_value(const JsonItem& item) {
    return item.token.begin - (item.kind == Kind::string ? 1 : 0);
  }

  static std::size_t begin_of(const JsonItem& item, const Open& container) {
    return is_object(container) ? item.key.begin - 1 : begin_of_value(item);
  }

  // Begins, cuts or ends the container's run, as `item` requires.
  bool is_for_run(const JsonItem& item, Open& top) {
    if (top.is_in_run) {
      // The points of a polygon are items, although its rings are the elements.
      const bool cuts = std::exchange(top.follows_container, item.is_container());
      if (cuts && !is_object(top)) runs_.cut_at_comma(begin_of(item, top));
      return true;
    }
    const bool belongs = is_object(top) ? census_.is_map(top.key) && is_data(item, top)
                                        : top.has_run || is_long_list(item, top);
    if (belongs && top.has_run) {
      runs_.cut_at_comma(begin_of(item, top));
    } else if (belongs) {
      runs_.begin(out_.json_fields(top.key, kind_of_run(top), top.runs++), begin_of(item, top));
      top.depth =
          static_cast<std::uint32_t>(out_.keys().path(top.key).size()) + (is_object(top) ? 0 : 1);
    } else if (top.has_run) {
      runs_.end(previous_end_);
    }
    return top.has_run = belongs;
  }

  const JsonColumnKind& kind_of_run(const Open& container) const {
    if (!is_object(container)) return kJsonElements;
    return census_.has_likelier_values(container.key) ? kJsonMembersByValue : kJsonMembers;
  }

  void compare_with_previous(const JsonItem& member, Open& object) {
    constexpr std::uint32_t kMembersOfRecord = 32;
    if (++object.count <= kMembersOfRecord || !member.is_value()) return;
    census_.compare(object.key, {in_.text(previous_member_.key), in_.text(member.key)},
                    {in_.text(previous_member_.token), in_.text(member.token)});
    previous_member_ = member;
  }

  bool is_long_list(const JsonItem& item, const Open& array) {
    if (census_.is_concluded()) return array.count == 0 && census_.is_long_list(array.key);
    const bool is_node = array.role == Role::child_array && item.kind == Kind::object;
    if (!is_node && array.count > KeyCensus::kMostPositions &&
        census_.column_count() - array.columns_before > KeyCensus::kMostPositions) {
      census_.give_up_on(array.key);
    }
    return census_.is_long_list(array.key);
  }

  // For a member of a map.
  bool is_data(const JsonItem& item, const Open& object) {
    const bool is_node = object.role == Role::node;
    if (is_node && is_structure(item)) return false;
    if (object.has_run && object.runs >= kMostRuns) return true;
    if (is_node && is_child(item)) return false;
    const Key key = member_key(object.key, item);
    if (is_node && may_hold_nodes(item) && census_.has_no_values(key)) return false;
    const KeyCensus::Standing standing = census_.standing(key);
    return standing == KeyCensus::Standing::rare ||
           (standing == KeyCensus::Standing::middling && object.has_run);
  }

  // Whether a node's member is one that the dialect gives a meaning to.
  bool is_structure(const JsonItem& item) const {
    const std::string_view key = in_.text(item.key);
    if (nesting_ == JsonNesting::members) return key == "member" && !is_child(item);
    if (nesting_ == JsonNesting::children) {
      return may_hold_nodes(item) || (is_dump_ && DumpMembers::knows(key));
    }
    if (plan_.rows) return plan_.rows->knows(key);
    return !item.is_value() && side_named(key);
  }

  std::optional<unsigned> side_named(std::string_view key) const {
    if (is_word(key, is_lightgbm_ ? "left_child" : "left")) return 0;
    if (is_word(key, is_lightgbm_ ? "right_child" : "right")) return 1;
    return std::nullopt;
  }

  bool names_children(std::string_view key) const {
    if (plan_.children_key.empty()) return is_word(key, "children");
    return key == plan_.children_key || (key.find('\\') != std::string_view::npos &&
                                         unescape(key, Escape::json) == plan_.children_key);
  }

  bool is_child(const JsonItem& member) const {
    return member.kind == Kind::object && nesting_ == JsonNesting::members;
  }

  bool may_hold_nodes(const JsonItem& member) const {
    return member.kind == Kind::array &&
           (nesting_ == JsonNesting::members ||
            (nesting_ == JsonNesting::children && names_children(in_.text(member.key))));
  }

  // Only looks for nodes, and for places to cut.
  void read_in_run(const JsonItem& item, Open& top) {
    if (top.role == Role::node && is_child(item)) return read_member(item, top);
    if (top.role == Role::child_array && item.kind == Kind::object) return read_child(item, top);
    ++top.count;
    if (top.has_run && is_object(top)) runs_.cut_at_colon(begin_of_value(item));
    if (!item.is_container()) return;
    const bool is_member = top.role == Role::node;
    if (top.depth >= kDeepestPath ||
        (is_member && out_.keys().is_too_deep(member_key(top.key, item)))) {
      return cursor_.skip(item);
    }
    Open inner{Role::values, 0, top.key, 0, 0, is_member ? item.key : top.member};
    if (item.kind == Kind::array) {
      const bool holds_nodes =
          nesting_ == JsonNesting::members && (is_member || top.role == Role::child_array);
      inner.role = holds_nodes ? Role::child_array : Role::value_array;
    }
    inner.depth = top.depth + (item.kind == Kind::array ? 1 : 0);
    inner.is_in_run = true;
    open_.push_back(inner);
  }

  bool is_inside_run() const {
    return !open_.empty() && (open_.back().has_run || open_.back().is_in_run);
  }

  Key member_key(Key parent, const JsonItem& item) {
    const std::string_view key = in_.text(item.key);
    return out_.keys().member(parent, is_lightgbm_ ? as_in_text_model(key) : key, Escape::json);
  }

  void close() {
    const Open top = open_.back();
    open_.pop_back();
    if (top.has_run) runs_.end(previous_end_);
    if (top.role == Role::node || top.role == Role::node_array) {
      out_.end_node(in_.position());
      if (is_inside_run()) runs_.resume_after_node(in_.position());
    } else if (top.role == Role::child_array && nesting_ == JsonNesting::children) {
      positions_.add_places(out_.recorder().open_row(), top.count);
    }
  }

  std::uint32_t begin_node(std::size_t at, std::uint32_t place = 0) {
    census_.count_node();
    const std::uint32_t row = out_.begin_node(at, place);
    if (nesting_ == JsonNesting::children) positions_.add_node(row, place);
    return row;
  }

  std::uint32_t open_node(const JsonItem& item, std::size_t at, std::uint32_t place = 0) {
    const bool has_lead = is_inside_run();
    open_.push_back({item.kind == Kind::object ? Role::node : Role::node_array, 0,
                     FieldKeys::kOfNode, 0, item.token.begin});
    const std::uint32_t row = begin_node(has_lead ? runs_.lead_begin() : at, place);
    if (has_lead) runs_.record_lead(at);
    return row;
  }

  void read_any_as_node(const JsonItem& item) {
    if (item.kind == Kind::object ||
        (item.kind == Kind::array && nesting_ == JsonNesting::members)) {
      open_node(item, item.token.begin);
      return;
    }
    begin_node(begin_of_value(item));
    read_value(item, FieldKeys::kOfNode, out_.keys().member(FieldKeys::kOfNode, "value"));
    if (item.kind != Kind::array) out_.end_node(in_.position());
  }

  void read_member(const JsonItem& item, Open& node) {
    if (is_dump_ && dump_.read(item, node.begin)) return;
    if (plan_.rows && plan_.rows->read(item, cursor_, out_)) return;
    if (is_child(item)) {
      open_node(item, item.key.begin - 1);
      return out_.value(member_, item.key);
    }
    if (nesting_ == JsonNesting::sides && !item.is_value() && read_side(item, node)) return;
    read_value(item, node.key, member_key(node.key, item), may_hold_nodes(item), item.key);
  }

  bool read_side(const JsonItem& item, Open& node) {
    const unsigned slot = side_named(in_.text(item.key)).value_or(kBinary);
    if (slot == kBinary || (node.sides >> slot & 1) != 0) return false;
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
      read_value(item, array.key, out_.keys().element(array.key, index), is_member, member);
    } else if (is_member) {
      in_.draft().add_token(member_, open_node(item, item.token.begin), member);
    } else {
      has_children_ = true;
      open_node(item, item.token.begin, positions_.places(out_.recorder().open_row()) + index);
    }
  }

  Key claim(Key parent, Key key) {
    FieldKeys& keys = out_.keys();
    key = keys.claim(key);
    census_.count(parent, key, keys.path(key).size() > keys.path(parent).size());
    return key;
  }

  void record(Key key, Reading reading, const Token& token) {
    census_.count_values(key, 1);
    out_.keyed_value(key, reading, token);
  }

  void read_value(const JsonItem& item, Key parent, Key key, bool holds_nodes = false,
                  Token member = {}) {
    if (item.kind == Kind::null) return;
    key = claim(parent, key);
    if (item.is_value()) return record(key, json_reading_of(item.token), item.token);
    if (out_.keys().is_too_deep(key)) {
      cursor_.skip(item);
      return record(key, Reading::text, Token::in_source(item.token.begin, in_.position()));
    }
    if (item.kind == Kind::object) return open_.push_back({Role::values, 0, key});
    if (read_flat_array(key)) return;
    open_.push_back({holds_nodes ? Role::child_array : Role::value_array, 0, key, 0, 0, member,
                     census_.column_count()});
  }

  // Stays put unless the array is short or can be a list.
  bool read_flat_array(Key key) {
    const std::size_t begin = in_.position();
    if (!cursor_.take_flat_array(items_)) return false;
    if (out_.suits_list(items_)) {
      census_.count_values(key, items_.size());
      out_.keyed_list(key, json_reading_of(items_[0]), items_);
    } else if (items_.size() > FieldKeys::kShortList) {
      cursor_.reopen_array(begin);
      return false;
    } else {
      for (std::uint32_t index = 0; index < items_.size(); ++index) {
        record(claim(key, out_.keys().element(key, index)), json_reading_of(items_[0]),
               items_[index]);
      }
    }
    return true;
  }

  void end_block() {
    census_ = {};
    if (plan_.rows) plan_.rows->join(in_.draft());
    if (std::exchange(has_mirrored_, false)) put_left_children_first(in_.draft());
    if (nesting_ == JsonNesting::children) positions_.apply(in_.draft().shapes, is_dump_);
  }

  Scanner& in_;
  const JsonPlan& plan_;
  const bool is_dump_;
  const bool is_lightgbm_;
  const JsonNesting nesting_;
  Recording out_{in_,
                 {[this] { begin_block(); }, [this] { read_tree(); },
                  [this] { skip_to_line_starting(in_, ByteSet("{[n")); }, [this] { end_block(); },
                  [this] { return census_.conclude(); }}};
  DumpMembers dump_{in_, out_};
  JsonCursor cursor_{in_};
  TextRuns runs_{in_, out_};
  FieldId member_ = kNoField;
  bool has_children_ = false;
  JsonItem previous_member_;
  std::size_t previous_end_ = 0;  // Of the item before the one in hand.
  std::vector<Open> open_;
  std::vector<Token> items_;
  // Of the current block.
  KeyCensus census_;
  ChildPositions positions_;
  bool has_mirrored_ = false;
};

}  // namespace

void read_json(Scanner& in, const JsonPlan& plan) { JsonReader(in, plan).read(); }

}  // namespace treepack
