#include "convert/svg/drawing.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <utility>

namespace treepack::svg {
namespace {

// In pixels.
constexpr double kNarrowestTree = 480;
constexpr double kWidestTree = 720;
constexpr double kWidestCladogram = 1600;
constexpr double kLongestStep = 36;  // From one level of a cladogram to the next.
constexpr double kStem = 8;          // The root's branch, which is never to scale.
constexpr double kNarrowestTriangle = 6;
constexpr double kSmallFontSize = 10;
constexpr double kTextGap = 4;

struct ScaleBar {
  double share = 0;  // Of the length that was asked for.
  std::string label;
};

// The greatest length up to `most` that is 1, 2 or 5 times a power of ten. It is found in the
// decimal text, since logarithms differ between processors.
ScaleBar round_scale_bar(double most) {
  std::array<char, 32> text{};
  char* const end =
      std::to_chars(text.data(), text.data() + text.size(), most, std::chars_format::scientific, 6)
          .ptr;
  const char* const mark = std::find(text.data(), end, 'e');
  double mantissa = 1;
  int power = 0;
  std::from_chars(text.data(), mark, mantissa);
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, power);

  const int digit = mantissa >= 5 ? 5 : mantissa >= 2 ? 2 : 1;
  ScaleBar bar{digit / mantissa, std::to_string(digit)};
  if (power < -5 || power > 6) {
    bar.label += 'e' + std::to_string(power);
  } else if (power < 0) {
    bar.label.insert(0, "0." + std::string(static_cast<std::size_t>(-power - 1), '0'));
  } else {
    bar.label.append(static_cast<std::size_t>(power), '0');
  }
  return bar;
}

double branch_text_width(const FigurePart& part) {
  const double blank = part.branch_name.empty() || part.support.empty() ? 0 : 0.4;
  return (part.branch_name.width + blank + part.support.width) * kSmallFontSize;
}

class Artist {
 public:
  explicit Artist(const Figure& figure)
      : figure_(figure), parts_(figure.parts), places_(parts_.size()) {}

  Drawing draw() && {
    place_rows();
    // A tree of more rows has more branches between its root and a leaf.
    tree_width_ = std::clamp(0.6 * drawing_.height, kNarrowestTree, kWidestTree);
    if (figure_.unit > 0) {
      place_by_length();
    } else {
      place_by_level();
    }
    make_room_at_left();

    draw_intervals();
    draw_branches();
    draw_triangles();
    draw_row_text();
    const std::uint32_t crowded_out = draw_branch_text();
    if (figure_.unit > 0) draw_scale_bar();

    for (const std::string& note : figure_.notes) add_note(note, drawing_);
    if (crowded_out > 0) {
      add_note("No room for " + counted(crowded_out, "inner label", "inner labels"), drawing_);
    }
    return std::move(drawing_);
  }

 private:
  struct Place {
    double x = 0;
    double y = 0;
    double end = 0;  // Of a triangle; otherwise `x`.
    std::uint32_t children = 0;
  };
  struct TextBox {
    bool overlaps(const TextBox& other) const {
      return left < other.right && other.left < right &&
             std::max(baseline - other.baseline, other.baseline - baseline) < 0.8 * kSmallFontSize;
    }

    double left = 0;
    double right = 0;
    double baseline = 0;
  };

  // An inner node is halfway between its first child and its last.
  void place_rows() {
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      if (parts_[at].kind == Part::Kind::inner) continue;
      places_[at].y = drawing_.height + 0.75 * kRowHeight;
      drawing_.height += kRowHeight;
    }
    drawing_.height += kRowHeight / 2;
    std::vector<double> last_child(parts_.size());
    for (std::size_t at = parts_.size() - 1; at > 0; --at) {
      const std::uint32_t parent = parts_[at].parent;
      if (places_[parent].children++ == 0) last_child[parent] = places_[at].y;
      places_[parent].y = (places_[at].y + last_child[parent]) / 2;
    }
  }

  void place_by_length() {
    for (const FigurePart& part : parts_) deepest_ = std::max(deepest_, part.reach);
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      Place& place = places_[at];
      place.x = place.end = x_at(parts_[at].depth);
      if (!parts_[at].is_folded()) continue;
      place.end = std::max(x_at(parts_[at].reach), place.x + kNarrowestTriangle);
    }
  }

  // A vague interval may reach far past the root, and is cut off.
  double x_at(double depth) const { return std::clamp(depth / deepest_, -1.0, 1.0) * tree_width_; }

  // The rows end in line, and each branch is long enough for its name if the page allows.
  void place_by_level() {
    std::vector<std::uint32_t> levels(parts_.size());
    for (std::size_t at = 1; at < parts_.size(); ++at) levels[at] = levels[parts_[at].parent] + 1;
    const double step = std::min(kLongestStep, tree_width_ / (std::ranges::max(levels) + 1));

    std::vector<double> to_end(parts_.size());
    for (std::size_t at = parts_.size(); at-- > 0;) {
      const FigurePart& part = parts_[at];
      if (part.is_folded()) to_end[at] = kLongestStep;
      if (at == 0) break;
      double branch = part.kind == Part::Kind::siblings ? 0 : step;
      if (!part.branch_name.empty())
        branch = std::max(step, branch_text_width(part) + 2 * kTextGap);
      to_end[part.parent] = std::max(to_end[part.parent], to_end[at] + branch);
    }
    const double squeeze = kWidestCladogram / std::max(to_end[0], kWidestCladogram);
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      Place& place = places_[at];
      place.x = (to_end[0] - to_end[at]) * squeeze;
      place.end = parts_[at].is_folded() ? to_end[0] * squeeze : place.x;
    }
  }

  // Text and intervals near the root may stick out past it.
  void make_room_at_left() {
    double room = kStem;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      room = std::max(room, branch_text_width(parts_[at]) + kTextGap - places_[at].x);
      if (parts_[at].interval) room = std::max(room, -x_at(parts_[at].interval->from));
    }
    for (Place& place : places_) {
      place.x += room;
      place.end += room;
    }
  }

  static std::string move_to(double x, double y) { return 'M' + pixels(x) + ' ' + pixels(y); }

  void put_path(std::string_view attributes, const std::string& steps) {
    if (steps.empty()) return;
    drawing_.markup.append("<path ").append(attributes) += " d=\"" + steps + "\"/>\n";
  }

  void put_group(std::string_view attributes, const std::string& elements) {
    if (elements.empty()) return;
    drawing_.markup.append("<g ").append(attributes) += ">\n" + elements + "</g>\n";
  }

  void draw_intervals() {
    std::string bars;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      if (!parts_[at].interval) continue;
      const auto [from, to] = *parts_[at].interval;
      bars += move_to(places_[0].x + x_at(from), places_[at].y);
      bars += 'H' + pixels(places_[0].x + x_at(to));
    }
    put_path(R"(class="intervals" stroke="#b5d3f0" stroke-width="5")", bars);
  }

  void draw_branches() {
    const Place& root = places_[0];
    const double stem = std::max(kStem, branch_text_width(parts_[0]) + kTextGap);
    std::string solid = move_to(root.x - stem, root.y) + 'H' + pixels(root.x);
    std::string dashed;
    std::string dots;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      const Place& place = places_[at];
      // Nothing else would show that there is a node.
      if (place.children == 1) dots += move_to(place.x, place.y) + "h0";
      if (at == 0) continue;
      const Place& parent = places_[parts_[at].parent];
      (parts_[at].skipped > 0 ? dashed : solid) +=
          move_to(parent.x, parent.y) + 'V' + pixels(place.y) + 'H' + pixels(place.x);
    }
    put_path(R"(class="branches" fill="none" stroke="#333" stroke-width="1.2")"
             R"( stroke-linecap="square")",
             solid);
    put_path(R"(class="chains" fill="none" stroke="#333" stroke-dasharray="3")", dashed);
    put_path(R"(class="dots" stroke="#333" stroke-width="4" stroke-linecap="round")", dots);
  }

  void draw_triangles() {
    constexpr double kBase = kRowHeight - 3;
    std::string triangles;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      if (!parts_[at].is_folded()) continue;
      const Place& place = places_[at];
      triangles += move_to(place.x, place.y) + 'L' + pixels(place.end) + ' ';
      triangles += pixels(place.y - kBase / 2) + 'v' + pixels(kBase) + 'z';
    }
    put_path(R"(class="folds" fill="#dde5ec" stroke="#567" stroke-linejoin="round")", triangles);
  }

  void draw_row_text() {
    std::string elements;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
      const FigurePart& part = parts_[at];
      const double x = places_[at].end + kTextGap;
      const double ems = part.row_name.width + part.contents.width + 0.4;
      drawing_.width = std::max(drawing_.width, x + ems * kFontSize);
      std::string markup = part.row_name.markup;
      if (part.is_folded()) {
        if (!markup.empty()) markup += ' ';
        markup += R"(<tspan fill="#456">)" + part.contents.markup + "</tspan>";
      }
      if (!markup.empty()) put_text(x, places_[at].y + kFontSize / 3, markup, elements);
    }
    put_group(R"(class="rows")", elements);
  }

  // Text ends at its node. It goes on the side of the branch that is away from the parent, where
  // there are fewest lines, or else on the other.
  std::optional<TextBox> find_room(std::size_t at, const std::vector<TextBox>& taken) const {
    const Place& place = places_[at];
    const double right = place.x - kTextGap / 2;
    const double clearance = parts_[at].interval ? 4 : 3;
    std::array baselines{place.y - clearance, place.y + clearance + 0.7 * kSmallFontSize};
    // Names keep to one side, or one between two rows could belong to either.
    if (place.y > places_[parts_[at].parent].y && parts_[at].branch_name.empty()) {
      std::swap(baselines[0], baselines[1]);
    }
    for (const double baseline : baselines) {
      const TextBox box{right - branch_text_width(parts_[at]), right, baseline};
      if (std::ranges::none_of(taken, [&](const TextBox& other) { return box.overlaps(other); })) {
        return box;
      }
    }
    return std::nullopt;
  }

  // Returns how many there was no room for. Children choose first, as they have less of it.
  std::uint32_t draw_branch_text() {
    std::uint32_t crowded_out = 0;
    std::vector<TextBox> taken;
    std::string elements;
    for (std::size_t at = parts_.size(); at-- > 0;) {
      const FigurePart& part = parts_[at];
      if (part.branch_name.empty() && part.support.empty()) continue;
      const std::optional<TextBox> box = find_room(at, taken);
      if (!box) {
        ++crowded_out;
        continue;
      }
      taken.push_back(*box);
      std::string markup = part.branch_name.markup;
      if (!part.support.empty()) {
        if (!markup.empty()) markup += ' ';
        markup += R"(<tspan fill="#a32">)" + part.support.markup + "</tspan>";
      }
      put_text(box->right, box->baseline, markup, elements);
    }
    // The white outline keeps text legible where it crosses a line.
    put_group(R"(class="inner" text-anchor="end" fill="#159" stroke="#fff" stroke-width="2")"
              R"( stroke-linejoin="round" paint-order="stroke" font-size=")" +
                  pixels(kSmallFontSize) + '"',
              elements);
    return crowded_out;
  }

  void draw_scale_bar() {
    using Range = std::numeric_limits<double>;
    const double most = std::clamp(deepest_ / 4 * figure_.unit, Range::denorm_min(), Range::max());
    const ScaleBar bar = round_scale_bar(most);
    const double left = places_[0].x;
    const double right = left + x_at(most / figure_.unit * bar.share);
    const double y = drawing_.height + kRowHeight / 2;
    std::string elements = R"(<path stroke="#333" d=")" + move_to(left, y) + 'H' + pixels(right);
    elements += move_to(left, y - 3) + "v6" + move_to(right, y - 3) + "v6\"/>\n";
    put_text(right + kTextGap, y + kSmallFontSize / 3, bar.label, elements);
    put_group(R"(class="scale" font-size=")" + pixels(kSmallFontSize) + '"', elements);
    drawing_.height += kRowHeight;
  }

  const Figure& figure_;
  const std::vector<FigurePart>& parts_;
  std::vector<Place> places_;
  double tree_width_ = 0;
  double deepest_ = 0;
  Drawing drawing_;
};

}  // namespace

Drawing draw_figure(const Figure& figure, Budget& budget) {
  if (figure.parts.empty()) {
    Drawing drawing;
    add_note("An empty tree", drawing);
    return drawing;
  }
  // Each text is compared with those before it.
  budget.take_work(figure.parts.size(), figure.parts.size());
  return Artist(figure).draw();
}

void add_note(std::string_view note, Drawing& drawing) {
  const Text text = fit_text(note, std::numeric_limits<double>::max());
  drawing.width = std::max(drawing.width, text.width * kSmallFontSize);
  drawing.height += kRowHeight;
  put_text(0, drawing.height - kTextGap, text.markup, drawing.markup,
           R"( class="note" fill="#666" font-size=")" + pixels(kSmallFontSize) + '"');
}

}  // namespace treepack::svg
