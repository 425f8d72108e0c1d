// Reads compressed input as the text inside it.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "treepack/io.h"

namespace treepack::cli {

class Inflater;

class TextSource final : public Source {
 public:
  // Reads the start of `raw` to see what it is. Fails for a treepack file, and for compressors
  // that it cannot read.
  explicit TextSource(Source& raw);
  ~TextSource() override;

  Result<std::size_t> read(std::span<char> buffer) override;
  bool is_compressed() const { return inflater_ != nullptr; }
  std::uint64_t text_size() const { return text_size_; }
  // How many bytes other than zeros were skipped as padding after compressed data.
  std::uint64_t odd_padding() const { return odd_padding_; }

 private:
  std::size_t read_plain(std::span<char> buffer);
  std::size_t read_compressed(std::span<char> buffer);
  // Skips padding. False at the end of the input; fails if anything but a stream follows.
  bool find_next_stream();
  // Reads until `unused_` has from `least` to `most` bytes, or the input ends.
  void look_ahead(std::size_t least, std::size_t most);

  Source& raw_;
  std::string buffer_;
  std::string_view unused_;  // The end of what is in `buffer_`.
  std::uint64_t raw_size_ = 0;
  bool raw_ended_ = false;
  std::unique_ptr<Inflater> inflater_;
  std::uint64_t text_size_ = 0;
  std::uint64_t odd_padding_ = 0;
};

}  // namespace treepack::cli
