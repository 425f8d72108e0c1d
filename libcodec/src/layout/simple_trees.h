// Format: layout.md, "Templates".
// Shows whole trees whose templates are all simple, as Newick's are. The templates are compiled to
// moves, for which what is the same at every node has been decided.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "layout/flat_renderer.h"

namespace treepack {

class SimpleTrees {
 public:
  // Borrows all three.
  SimpleTrees(const Shapes& shapes, FlatRenderer& flat, Budget& budget);

  // Whether each node's template is simple, and shows whatever children it has.
  bool is_simple(std::uint32_t tree);
  // Takes the position in the text, and returns the new one.
  [[gnu::noinline]] char* put(Place root, char* at);

 private:
  // One step. All but a slow one write `lead` first.
  struct Move {
    enum class Kind : std::uint8_t {
      decimal_at_each_node,
      literal,
      string,
      other_value,
      slow,
    };

    std::array<char, kShortText> lead{};
    const ColumnText* column = nullptr;
    const Step* step = nullptr;
    std::uint32_t lead_size = 0;
    Kind kind = Kind::slow;
    bool is_last = false;
  };
  // A template, in runs of moves.
  struct Routine {
    const Move* opening = nullptr;
    const Move* closing = nullptr;  // Null if it is flat.
    std::string_view separator;
    std::uint64_t work = 0;
  };
  struct Ancestor {
    const Routine* shown = nullptr;
    std::uint32_t node = 0;
    std::uint32_t children_left = 0;
  };

  void compile();
  Move::Kind kind_of(const Step& step) const;
  const Move* compile(std::span<const Step> steps);
  static inline char* put_quickly(const Move& move, std::uint32_t node, char* at);
  inline char* run(const Move* move, std::uint32_t node, char* at);
  [[gnu::noinline]] char* put_slowly(const Step& step, std::uint32_t node, char* at);
  [[gnu::noinline]] Ancestor* deepen();

  const Shapes& shapes_;
  FlatRenderer& flat_;
  Budget& budget_;
  // By template: a node with fewer children than this is simple.
  std::vector<std::uint32_t> child_bounds_;
  std::vector<Routine> routines_;  // Empty until a tree is shown.
  std::vector<Move> moves_;
  std::vector<Ancestor> ancestors_;  // Room for the open nodes. The first stands for the tree.
  std::uint32_t tree_ = 0;
};

}  // namespace treepack
