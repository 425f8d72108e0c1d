// The same as for a file, where the checksums hold, so that changes reach every coding.
//
// An input is a way to read, a number of trees, and a block's head, uncompressed. Each section and
// template stands between two marks instead of after its size, so it can grow and shrink freely.
// The sizes, the text's checksum and the framing are then made to fit.
#include "block/block.h"

#include <algorithm>
#include <iterator>

#include "base/checksum.h"
#include "block/head.h"
#include "file/frame_reader.h"
#include "layout/template.h"
#include "reading.h"
#include "samples.h"

namespace treepack::fuzz {
namespace {

constexpr std::string_view kSectionMark = "<S|>";
constexpr std::string_view kTemplateMark = "<T|>";

std::string with_sizes(std::string_view marked, std::string_view mark) {
  std::string head;
  for (bool inside = false;; inside = !inside) {
    const std::string_view piece = marked.substr(0, marked.find(mark));
    if (inside) put_varint(head, mark == kSectionMark ? piece.size() * 2 + 1 : piece.size());
    head += piece;
    if (piece.size() == marked.size()) return head;
    marked.remove_prefix(piece.size() + mark.size());
  }
}

void repair_text(Frame& frame) {
  Budget budget(kLimits);
  Head head = read_payload(frame.payload, frame.header.trees, budget);
  if (!head.layout) return;
  Block block = decode_block(frame, budget);
  block.layout->text_size = kLimits.text_bytes / 8;
  const std::string text = render_unchecked(block, budget);
  head.layout->text_size = text.size();
  head.layout->text_checksum = checksum(text);
  frame.payload = write_payload(head, BlobEffort::quick);
}

void check(std::string_view input) {
  Choices choices(input);
  const std::size_t way = choices.below(2 * kWaysToRead);
  Frame frame{{.trees = choices.number(2)}};
  const std::string head = with_sizes(with_sizes(choices.rest(), kSectionMark), kTemplateMark);
  put_varint(frame.payload, head.size() * 4);
  frame.payload += head;
  if (way >= kWaysToRead && !was_read(guarded([&] { repair_text(frame); }))) return;
  read_file(stream_of({&frame, 1}), way % kWaysToRead);
}

// Writes the head with a stand-in for each piece, and then puts the pieces in their places.
std::string with_marks(const Frame& frame) {
  constexpr std::string_view kStandIn = "<stand-in>";
  Budget budget;
  Head head = read_payload(frame.payload, frame.header.trees, budget);
  Inputs pieces;
  const auto set_aside = [&](std::string_view piece, std::string_view mark) {
    pieces.emplace_back(mark).append(piece).append(mark);
    return kStandIn;
  };
  head.shape_section = set_aside(head.shape_section, kSectionMark);
  for (auto& column : head.columns) column.section = set_aside(column.section, kSectionMark);
  if (head.layout) {
    const StringPool templates = std::exchange(head.layout->templates, {});
    for (std::uint32_t id = 0; id < templates.size(); ++id) {
      head.layout->templates.add(set_aside(templates[id], kTemplateMark));
    }
  }
  const std::string payload = write_payload(head, BlobEffort::quick);
  ByteReader in(payload);
  std::string marked = read_blob(in, budget);
  for (const std::string& piece : pieces) {
    marked.replace(marked.find(kStandIn) - 1, 1 + kStandIn.size(), piece);
  }
  return marked;
}

Inputs seeds() {
  Inputs files = sample_files();
  std::ranges::move(conformance_files(), std::back_inserter(files));
  Inputs inputs;
  for (const std::string& file : files) {
    MemorySource source(file);
    FrameReader reader(source, {});
    while (const std::optional<Frame> frame = reader.next()) {
      Budget budget;
      // A navigable block has a harness of its own.
      if (frame->header.kind != FrameKind::block ||
          read_payload(frame->payload, frame->header.trees, budget).body) {
        continue;
      }
      std::string& input = inputs.emplace_back();
      put_byte(input, inputs.size() * 7 % (2 * kWaysToRead));
      put_word(input, static_cast<std::uint16_t>(frame->header.trees));
      input += with_marks(*frame);
    }
  }
  return inputs;
}

Inputs dictionary() {
  Inputs words{std::string(kSectionMark), std::string(kTemplateMark)};
  for (const unsigned bits : {7, 12, 14, 21, 31, 32, 63}) {
    put_varint(words.emplace_back(), std::uint64_t{1} << bits);
    put_varint(words.emplace_back(), (std::uint64_t{2} << bits) - 1);
  }
  const auto hole = [&] { return TemplateWriter(words.emplace_back()); };
  hole().mirror();
  hole().list(0, ",");
  hole().begin_children();
  hole().end_children(0);
  for (const std::uint8_t option : {0, 1, 2}) {
    hole().value(option);
    hole().related(0, static_cast<Relative>(option + 1), "-");
    hole().whitespace(static_cast<Whitespace>(option));
    hole().begin_each(option, option == 1, " ");
  }
  return words;
}

}  // namespace

Harness block_harness() { return {"block", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
