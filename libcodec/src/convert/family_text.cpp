// The methods of treepack/family.h that take and give text. They are here because they convert.
#include <algorithm>
#include <optional>
#include <string>

#include "base/failure.h"
#include "base/io.h"
#include "base/progress.h"
#include "convert/converter.h"
#include "forest/family_state.h"
#include "shape/notation.h"

namespace treepack {
namespace {

// Charges for one tree and its text, and returns its size.
std::uint32_t admit_text(std::uint64_t size, Budget& budget) {
  constexpr std::uint64_t kBytesPerNode = 16;
  Budget::check(size, "nodes", std::min<std::uint64_t>(budget.limits().nodes, kMaxNodes));
  budget.take_memory(size, kBytesPerNode);
  return static_cast<std::uint32_t>(size);
}

void require_colours_shown(const ShapeSet& set, Notation notation) {
  if (set.has_marks() && notation != Notation::shape) {
    fail(ErrorKind::misuse, "only shape text can show the colours of these trees");
  }
}

// Hands each tree to the sink as soon as it is made.
class MemberWriter {
 public:
  MemberWriter(const ShapeSet& set, Sink& sink, const ShapeFormat& format)
      : notation_(format.notation), sink_(sink) {
    require_colours_shown(set, notation_);
    if (format.to.empty() || format.to == "shape") return;
    if (notation_ != Notation::shape) {
      fail(ErrorKind::misuse, "a notation cannot be combined with another format");
    }
    converter_.emplace(format.to, sink, ConvertOptions{.on_warning = format.on_warning});
  }

  void write(const ShapeView& tree) {
    if (converter_) {
      converter_->write(tree);
      converter_->flush();
    } else {
      const bool follows_tableau = !text_.empty() && notation_ == Notation::tableau;
      text_.assign(follows_tableau ? 1 : 0, '\n');
      print_notation(tree, notation_, text_);
      text_.push_back('\n');
      write_to(sink_, text_);
    }
    report_progress({.trees = 1});
  }

  void finish() {
    if (converter_) converter_->finish();
  }

 private:
  Notation notation_;
  Sink& sink_;
  std::optional<Converter> converter_;
  std::string text_;  // Of the last tree.
};

}  // namespace

Result<DecimalIndex> Family::rank_text(std::string_view tree, Notation notation) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    require_colours_shown(set, notation);
    Shapes& shapes = state_->emptied_scratch();
    parse_notation(tree, notation, shapes, set.has_marks());
    Budget budget(state_->limits);
    admit_text(shapes.node_count(), budget);
    const RankedShape ranked = set.rank(shapes.tree(0), budget);
    return DecimalIndex{ranked.size, ranked.index.get_str()};
  });
}

Result<std::string> Family::unrank_text(std::uint64_t size, std::string_view index,
                                        Notation notation) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    require_colours_shown(set, notation);
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    if (index.empty() || !std::ranges::all_of(index, is_digit)) {
      fail(ErrorKind::misuse, "an index is written in decimal digits");
    }
    Budget budget(state_->limits);
    const std::uint32_t admitted = admit_text(size, budget);
    budget.take_memory(index.size(), 4);
    Shapes& shapes = state_->emptied_scratch();
    set.unrank(admitted, Big(std::string(index), 10), shapes, budget);
    std::string text;
    print_notation(shapes.tree(0), notation, text);
    return text;
  });
}

Status Family::list_text(std::uint64_t size, Sink& text, const ShapeFormat& format) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    MemberWriter writer(set, text, format);
    Budget budget(state_->limits);
    const auto write = [&](const ShapeView& tree) {
      writer.write(tree);
      return true;
    };
    set.list(admit_text(size, budget), write, budget);
    writer.finish();
  });
}

Status Family::random_text(std::uint64_t size, std::uint64_t trees, std::uint64_t seed, Sink& text,
                           const ShapeFormat& format) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    MemberWriter writer(set, text, format);
    Budget budget(state_->limits);
    const std::uint32_t admitted = admit_text(size, budget);
    budget.take_memory(admitted, set.arity());  // The dots of the text.
    Random random(seed);
    Shapes shapes{set.arity()};
    for (std::uint64_t left = trees; left > 0; --left) {
      Budget for_one = budget;
      shapes.clear();
      set.sample(admitted, random, shapes, for_one);
      writer.write(shapes.tree(0));
    }
    writer.finish();
  });
}

}  // namespace treepack
