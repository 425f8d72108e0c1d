#include "read/json/json_survey.h"

#include <vector>

namespace treepack {
namespace {

using Kind = JsonItem::Kind;

// Roots are looked at until one settles the matter, or this much text has not.
constexpr std::size_t kSurveyReach = std::size_t{1} << 20;

class Surveyor {
 public:
  explicit Surveyor(Scanner& in) : in_(in), cursor_(in) {}

  void look() {
    const std::size_t begin = in_.position();
    if (starts_array_of_trees(in_)) cursor_.next();
    while (!is_settled_ && in_.position() - begin < kSurveyReach &&
           in_.skip(kBlanks) != kEndOfText) {
      const JsonItem root = cursor_.next();
      if (root.kind == Kind::object) {
        look_at_root();
      } else {
        cursor_.skip(root);
      }
    }
  }

  JsonSurvey result() const {
    if (is_model_) return {nesting_, Dialect::xgboost};
    const bool is_dump = has_node_id_ && has_dump_key_ && nesting_ != JsonNesting::sides;
    return {nesting_, is_dump ? Dialect::xgboost_dump : Dialect::json};
  }

 private:
  void look_at_root() {
    bool is_first = true;
    for (JsonItem item = cursor_.next(); item.kind != Kind::close; item = cursor_.next()) {
      const std::string_view key = in_.text(item.key);
      has_node_id_ |= key == "nodeid" && item.kind == Kind::word;
      has_dump_key_ |= key == "leaf" || key == "yes";
      if (is_word(key, "children")) {
        if (item.kind == Kind::array) settle(JsonNesting::children);
        // A dump whose keys were sorted shows what it is only after its children.
        if (is_settled_ && !is_first) return;
        if (item.kind == Kind::null) nesting_ = JsonNesting::children;
      } else if (!is_settled_ && is_any_word(key, {"left", "right"})) {
        if (item.kind == Kind::object) return settle(JsonNesting::sides);
        if (item.kind == Kind::null) nesting_ = JsonNesting::sides;
      } else if (!is_settled_ && key == "learner" && item.kind == Kind::object) {
        is_model_ = has_array_of_trees();
        if (is_model_) return settle(nesting_);
        continue;
      }
      cursor_.skip(item);
      is_first = false;
    }
  }

  // XGBoost's linear models and configurations also have a learner. Passes it if it is one of them.
  bool has_array_of_trees() {
    for (const std::size_t inside = cursor_.depth(); cursor_.depth() >= inside;) {
      const JsonItem item = cursor_.next();
      if (item.kind == Kind::array && in_.text(item.key) == "trees") return true;
    }
    return false;
  }

  void settle(JsonNesting nesting) {
    nesting_ = nesting;
    is_settled_ = true;
  }

  Scanner& in_;
  JsonCursor cursor_;
  JsonNesting nesting_ = JsonNesting::members;
  bool is_settled_ = false;
  bool is_model_ = false;
  bool has_node_id_ = false;
  bool has_dump_key_ = false;
};

// Tells a syntax tree that has a binary operator at its root from a binary tree. Every node of the
// first states its type, no operand is null, and objects under other keys state their types too.
class SyntaxTreeEvidence {
 public:
  explicit SyntaxTreeEvidence(Scanner& in) : in_(in), cursor_(in) {}

  bool weigh() {
    in_.look_ahead([&] {
      const std::size_t begin = in_.position();
      if (starts_array_of_trees(in_)) cursor_.next();
      while (!is_ruled_out_ && in_.position() - begin < kSurveyReach &&
             in_.skip(kBlanks) != kEndOfText) {
        note(cursor_.next());
      }
    });
    return has_other_nodes_ && !is_ruled_out_;
  }

 private:
  struct Open {
    bool is_binary_node = false;  // A root, or reached from one through left and right alone.
    bool has_type = false;
  };

  void note(const JsonItem& item) {
    if (open_.empty()) {
      if (item.is_container()) open_.push_back({item.kind == Kind::object});
      return;
    }
    Open& top = open_.back();
    const std::string_view key = in_.text(item.key);
    const bool is_side = top.is_binary_node && is_any_word(key, {"left", "right"});
    if (item.kind == Kind::close) {
      is_ruled_out_ = top.is_binary_node && !top.has_type;
      open_.pop_back();
    } else if (item.is_container()) {
      open_.push_back({is_side && item.kind == Kind::object});
    } else if (item.kind == Kind::null) {
      is_ruled_out_ = is_side;
    } else if (is_any_word(key, {"type", "kind", "_type", "nodetype", "node_type", "ast_type"})) {
      top.has_type = true;
      has_other_nodes_ |= !top.is_binary_node;
    }
  }

  Scanner& in_;
  JsonCursor cursor_;
  std::vector<Open> open_;
  bool has_other_nodes_ = false;
  bool is_ruled_out_ = false;
};

}  // namespace

JsonSurvey survey_json(Scanner& in) {
  Surveyor surveyor(in);
  in.look_ahead([&] { surveyor.look(); });
  JsonSurvey survey = surveyor.result();
  if (survey.nesting == JsonNesting::sides && SyntaxTreeEvidence(in).weigh()) {
    survey.nesting = JsonNesting::members;
  }
  return survey;
}

bool starts_array_of_trees(Scanner& in) {
  static constexpr ByteSet kBetweenItems = kBlanks | ByteSet(",");
  const std::size_t begin = in.position();
  bool found = false;
  if (in.skip(kBlanks) == '[') {
    in.advance();
    do {
      in.skip(kBetweenItems);
    } while (in.take_word("null"));
    found = in.peek() == '{' || in.peek() == ']';
  }
  in.seek(begin);
  return found;
}

}  // namespace treepack
