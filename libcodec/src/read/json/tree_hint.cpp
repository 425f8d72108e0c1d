#include "read/json/tree_hint.h"

#include <map>

#include "read/json/json_cursor.h"

namespace treepack {
namespace {

// Counts the objects that arrays hold, by the key that the array hangs under.
class ArrayCensus {
 public:
  explicit ArrayCensus(Scanner& in) : in_(in) {
    constexpr std::size_t kReach = std::size_t{1} << 20;
    in.look_ahead([&] {
      JsonCursor cursor(in);
      const std::size_t begin = in.position();
      do {
        note(cursor.next());
      } while (cursor.depth() > 0 && in.position() - begin < kReach);
    });
  }

  void hint() {
    const auto most =
        std::ranges::max_element(uses_, {}, [](const auto& use) { return use.second.objects; });
    if (most == uses_.end()) return;
    const auto& [key, use] = *most;
    // A syntax tree has arrays within arrays too, but under many keys, and objects beside them.
    const bool is_tree = is_word(key, "children") ? 2 * use.objects > objects_
                                                  : use.nests && 10 * use.objects >= 9 * objects_ &&
                                                        !has_nested_members_;
    if (!is_tree) return;
    const std::string place = use.root.empty() ? "" : " at " + quoted_excerpt(use.root) + ",";
    in_.warn(use.begin,
             "every object is read as a node, but there seems to be a tree" + place +
                 " with children under " + quoted_excerpt(key),
             Remedy::name_root);
  }

 private:
  struct Open {
    Token key;
    bool is_array = false;
    bool is_element = false;
  };
  struct Use {
    std::size_t objects = 0;
    bool nests = false;
    std::size_t begin = 0;
    std::string root;
  };

  void note(const JsonItem& item) {
    if (item.kind == JsonItem::Kind::close) return open_.pop_back();
    if (!item.is_container()) return;
    const bool is_element = !open_.empty() && open_.back().is_array;
    if (is_element && item.kind == JsonItem::Kind::object && open_.back().key.size > 0)
      count_element();
    open_.push_back(
        {is_element ? open_.back().key : item.key, item.kind == JsonItem::Kind::array, is_element});
  }

  void count_element() {
    constexpr std::size_t kDeepestRoot = 16;
    const Token key = open_.back().key;
    const Open& holder = open_[open_.size() - 2];
    Use& use = uses_[std::string(in_.text(key))];
    ++objects_;
    use.nests |= holder.is_element && !holder.is_array && in_.text(holder.key) == in_.text(key);
    has_nested_members_ |= use.objects > 0 && !holder.is_element && open_.size() > first_depth_;
    if (use.objects++ > 0) return;
    first_depth_ = std::max(first_depth_, open_.size());
    use.begin = key.begin - 1;
    for (const Open& outer : std::span(open_).first(std::min(open_.size() - 1, kDeepestRoot))) {
      if (outer.is_element || outer.key.size == 0) continue;
      (use.root += use.root.empty() ? "" : ".") += in_.text(outer.key);
    }
  }

  Scanner& in_;
  std::vector<Open> open_;
  std::map<std::string, Use> uses_;
  std::size_t objects_ = 0;
  std::size_t first_depth_ = 0;
  bool has_nested_members_ = false;  // An array of objects lies in a member of some inner node.
};

}  // namespace

void hint_at_inner_tree(Scanner& in) { ArrayCensus(in).hint(); }

}  // namespace treepack
