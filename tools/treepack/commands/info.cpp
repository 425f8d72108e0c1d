#include <algorithm>
#include <array>
#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/output.h"
#include "io/packed_input.h"
#include "messages/json_object.h"
#include "messages/report.h"
#include "treepack/forest.h"
#include "treepack/inspect.h"
#include "usage/manual.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

std::string_view name_of(Type type) {
  constexpr std::array<std::string_view, 7> kNames{"bool",    "int64",   "uint64", "float32",
                                                   "float64", "decimal", "bytes"};
  return kNames[static_cast<std::size_t>(type)];
}

// The first few of the ways in which blocks describe one thing.
std::string first_few(std::vector<std::string> words, const std::string& separator = ", ",
                      const std::string& fallback = "none") {
  constexpr std::size_t kMostShown = 3;
  if (words.size() > kMostShown) {
    words.resize(kMostShown);
    words.emplace_back("...");
  }
  return words.empty() ? fallback : joined(words, separator);
}

std::string arities_of(const FileDescription& file) {
  std::vector<std::string> names;
  names.reserve(file.arities.size());
  for (const unsigned arity : file.arities) {
    names.push_back(arity == kOrdered  ? "ordered"
                    : arity == kBinary ? "binary"
                                       : std::to_string(arity) + "-ary");
  }
  return first_few(names);
}

std::string as_json(const ColumnDescription& column) {
  return JsonObject()
      .add("name", column.name)
      .add("type", name_of(column.type))
      .add("scope", column.scope == Scope::node ? "node" : "tree")
      .add_json("list", column.list ? "true" : "false")
      .add_json("label", column.label ? "true" : "false")
      .add("values", column.values)
      .add("bytes", column.bytes)
      .add("coding", first_few(column.codings, "; "))
      .text();
}

std::string as_json(const FileMetadata& metadata) {
  JsonObject object;
  for (const auto& [key, value] : metadata) object.add(key, value);
  return object.text();
}

std::string as_json(const FileDescription& file) {
  std::vector<std::string> columns;
  columns.reserve(file.columns.size());
  for (const ColumnDescription& column : file.columns) columns.push_back(as_json(column));
  const std::string family = first_few(file.families, ", ", "");
  return JsonObject()
      .add("trees", file.trees)
      .add("nodes", file.nodes)
      .add("bytes", file.bytes)
      .add("dialect", first_few(file.dialects))
      .add("text_bytes", file.text_bytes)
      .add("blocks", file.blocks)
      .add("arity", arities_of(file))
      .add("shape_coding", first_few(file.shape_codings))
      .add_json("family", family.empty() ? "null" : json_string(family))
      .add("shape_bits", file.shape_bits)
      .add("shape_bytes", file.shape_bytes)
      .add("layout_bytes", file.layout_bytes)
      .add("container_bytes", file.container_bytes)
      .add_json("columns", json_array(columns))
      .add_json("metadata", as_json(file.metadata))
      .text();
}

using Row = std::array<std::string, 6>;

// In characters of UTF-8.
std::size_t width_of(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

std::string aligned(const std::vector<Row>& rows) {
  constexpr std::size_t kWidest = 32;
  constexpr std::array<bool, 6> kToTheRight{false, false, true, true, true, false};
  std::array<std::size_t, 6> widths{};
  for (const Row& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      widths[at] = std::max(widths[at], std::min(width_of(row[at]), kWidest));
    }
  }
  std::string out;
  for (const Row& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::string padding(widths[at] - std::min(widths[at], width_of(row[at])), ' ');
      out += "  " + (kToTheRight[at] ? padding + row[at] : row[at] + padding);
    }
    out.resize(out.find_last_not_of(' ') + 1);
    out += '\n';
  }
  return out;
}

std::string breakdown(const FileDescription& file) {
  std::vector<Row> rows{{"part", "type", "values", "bytes", "share", "coding"}};
  const auto add = [&](const std::string& name, const std::string& type, const std::string& values,
                       std::uint64_t bytes, const std::string& coding) {
    rows.push_back({printable(name), type, values, with_commas(bytes),
                    percentage(bytes, file.bytes), printable(coding)});
  };
  const std::string family = first_few(file.families, ", ", "");
  add("(shapes)", arities_of(file), with_commas(file.nodes), file.shape_bytes,
      first_few(file.shape_codings) + (family.empty() ? "" : " " + family) + ", " +
          counted(file.shape_bits, "bit"));
  for (const ColumnDescription& column : file.columns) {
    add(column.name + (column.scope == Scope::tree ? " (of trees)" : ""),
        std::string(name_of(column.type)) + (column.list ? " list" : ""),
        with_commas(column.values), column.bytes, first_few(column.codings, "; "));
  }
  add("(layout)", "", "", file.layout_bytes, "");
  add("(container)", "", "", file.container_bytes, "");
  return aligned(rows);
}

// In quotes, so that no key can pass for part of a value. Of a long one, only the start.
std::string quoted_start(std::string_view bytes) {
  constexpr std::size_t kMostShown = 200;
  std::string escaped;
  for (const char byte : bytes.substr(0, kMostShown)) {
    if (byte == '"' || byte == '\\') escaped += '\\';
    escaped += byte;
  }
  return '"' + printable(escaped) + '"' +
         (bytes.size() > kMostShown ? "... (" + counted(bytes.size(), "byte") + ")" : "");
}

std::string as_text(const std::string& name, const FileDescription& file) {
  std::string out = printable(name) + ": " + counted(file.trees, "tree") + ", " +
                    counted(file.nodes, "node") + ", " + counted(file.bytes, "byte") + " in " +
                    counted(file.blocks, "block") + "\n";
  if (file.text_bytes > 0) {
    out += "source: " + first_few(file.dialects, ", ", "text") + ", " +
           counted(file.text_bytes, "byte") + ", packed to " +
           percentage(file.bytes, file.text_bytes) + "\n";
  }
  for (const auto& [key, value] : file.metadata) {
    out += "metadata: " + quoted_start(key) + " = " + quoted_start(value) + "\n";
  }
  return out + "\n" + breakdown(file);
}

class Info final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{"info",
                     "Show counts, columns and where the bytes go",
                     {{"FILE", "", "A packed file", &files_},
                      {"--json", "", "Write one JSON object for each file", &json_}},
                     {"treepack info trees.nwk.trpk", "treepack info --json trees.nwk.trpk"}};
    output_.declare(spec.options);
    decoding_.declare(spec.options);
    return spec;
  }

  ExitCode run() override {
    const InspectOptions options{decoding_.limits(), decoding_.thread_count()};
    Output out(output_);
    const ExitCode code = for_each_packed_input(files_, [&](Input& input) {
      out.refuse_to_overwrite(input.status());
      const FileDescription file = take(describe_file(input, options));
      if (!json_ && out.bytes_written() > 0) out.put("\n");
      out.put(json_ ? as_json(file) + "\n" : as_text(input.name(), file));
      out.flush();
    });
    if (code == kDone) out.commit();
    return code;
  }

 private:
  std::vector<std::string> files_;
  OutputOptions output_;
  DecodeOptions decoding_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_info_command() { return std::make_unique<Info>(); }

}  // namespace treepack::cli
