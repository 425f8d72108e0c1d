// Small files to damage, and ways to take them apart.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "block/block.h"
#include "file/frame_reader.h"
#include "samples.h"
#include "support.h"
#include "treepack/unpack_text.h"

namespace treepack {

inline std::vector<Frame> frames_of(std::string_view file) {
  MemorySource source(file);
  FrameReader reader(source, {});
  std::vector<Frame> frames;
  while (std::optional<Frame> frame = reader.next()) frames.push_back(*std::move(frame));
  return frames;
}

// Of a file with one stream: its header, each block, and its trailer.
inline std::vector<std::string> parts_of(const std::string& file) {
  std::vector<std::string> parts{stream_header()};
  for (const Frame& frame : frames_of(file)) {
    parts.push_back(file.substr(frame.offset, frame.header.frame_size()));
  }
  return parts;
}

inline std::string joined(const std::vector<std::string>& parts) {
  std::string whole;
  for (const std::string& part : parts) whole += part;
  return whole;
}

inline std::string text_of(std::string_view file) {
  MemorySource source(file);
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text(source, sink));
  return text;
}

// Lines of Newick, all of one length, that tell their numbers.
inline std::string numbered_lines(int first, int end) {
  std::string text;
  for (int tree = first; tree < end; ++tree) text += "(a,t" + std::to_string(1000 + tree) + ");\n";
  return text;
}

// Two trees to a block.
inline std::string numbered_file(int first, int end) {
  PackOptions options;
  options.modelled = false;
  options.block_size = 15;
  return fuzz::packed(numbered_lines(first, end), options);
}

// The smallest sample for each coding of shapes and of columns, with text and without.
inline const std::map<std::string, std::string>& file_of_each_kind() {
  static const auto files = [] {
    std::map<std::string, std::string> found;
    for (const std::string& file : fuzz::sample_files()) {
      const std::vector<Frame> frames = frames_of(file);
      if (frames.size() != 2 || frames[0].header.trees == 0) continue;
      Budget budget;
      const BlockReport report = describe_block(frames[0], budget);
      std::vector<std::string> kinds{report.shape_coding + (report.text ? " with text" : "")};
      if (!report.family.empty()) kinds.push_back(report.family.substr(0, report.family.find(':')));
      for (const auto& column : report.columns) {
        kinds.push_back(column.coding.substr(0, column.coding.find_first_of(" ,;")) + " values");
      }
      for (const std::string& kind : kinds) {
        std::string& kept = found[kind];
        if (kept.empty() || file.size() < kept.size()) kept = file;
      }
    }
    return found;
  }();
  return files;
}

}  // namespace treepack
