// A block whose values are found by name, and decoded when they are asked for.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "block/block_decoder.h"
#include "convert/json_values.h"
#include "file/frame.h"

namespace treepack {

// As read from a packed file, or from text.
using FetchedBlock = std::variant<std::shared_ptr<const Frame>, std::shared_ptr<const Block>>;

// One of the columns that hold a name's values.
struct Strand {
  std::span<const std::uint32_t> path_of(std::uint32_t index) const {
    return json != nullptr ? json->path(items[index]) : column->path;
  }
  // It is a note of empty lists and null items.
  bool is_of_blanks() const { return column->hidden; }

  const Column* column = nullptr;
  // Values out of JSON text each have the path of their item, which is as long as the column's.
  // Their rows are in no order.
  const JsonValues* json = nullptr;
  std::vector<std::uint32_t> items{};
};

// Whether a float32 is the value itself, and not just a short way to store a number in a text.
bool has_true_float32(const std::optional<Layout>& layout);

// Whether any keys or positions were kept as JSON text. The columns' headers are enough to tell.
bool has_json_text(const Block& block);

// After a failure it must not be used.
class OpenBlock {
 public:
  OpenBlock(FetchedBlock fetched, const Limits& limits);
  OpenBlock(const OpenBlock&) = delete;
  OpenBlock& operator=(const OpenBlock&) = delete;

  // Every column has its header, but only those that have been decoded may be read.
  const Block& block() const { return *block_; }
  const Shapes& shapes() const { return block_->forest.shapes; }
  Budget& budget() { return budget_; }
  void decode(std::uint32_t column);

  struct Field {
    std::string name;
    Scope scope = Scope::node;
    std::vector<std::uint32_t> columns{};  // Those of the block.
    std::vector<Strand> from_json{};
    bool has_wide_integers_in_json = false;
  };
  // In the order in which a conversion has them. Decodes only what JSON text calls for.
  const std::vector<Field>& fields();
  // Decoded, and valid while the block is.
  std::vector<const Strand*> strands(Scope scope, const std::string& name);

  // For a reader of each name once, so that it holds the values only once. After `stop_decoding`,
  // only names whose strands have been asked for may be asked for again, and those until `drop`.
  void stop_decoding();
  void drop(Scope scope, const std::string& name);

 private:
  const Field* find_field(Scope scope, const std::string& name);
  std::uint32_t field_named(Scope scope, std::string_view column_name);
  void add_json_strands();
  void add_json_strand(std::span<const std::uint32_t> items);

  FetchedBlock fetched_;
  Budget budget_;
  std::optional<BlockDecoder> decoder_;
  Block decoded_;  // Taken from the decoder when that stops.
  const Block* block_ = nullptr;

  bool has_fields_ = false;
  std::vector<Field> fields_;
  std::unordered_map<std::string, std::uint32_t> field_numbers_[2];  // By scope.
  std::vector<Strand> own_strands_;                                  // One for each column.
  JsonValues json_;
  std::deque<Column> json_columns_;
};

}  // namespace treepack
