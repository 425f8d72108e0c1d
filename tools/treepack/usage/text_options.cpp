#include "usage/text_options.h"

namespace treepack::cli {
namespace {

std::vector<std::string> split_names(std::string_view list) {
  std::vector<std::string> names(1);
  for (; !list.empty(); list.remove_prefix(1)) {
    if (list[0] == ',') {
      names.emplace_back();
      continue;
    }
    if (list.starts_with("\\,")) list.remove_prefix(1);
    names.back() += list[0];
  }
  return names;
}

}  // namespace

void declare_reading(std::vector<Option>& options, PackOptions& reading) {
  options.insert(options.end(),
                 {{"--from", "DIALECT", "What the text is (default: detected)", &reading.from,
                   choices_of(dialect_names())},
                  {"--lenient", "", "Keep what cannot be parsed as plain text", &reading.lenient},
                  {"--id", "HEADER", "The ids in a table, or in JSON rows", &reading.id_column},
                  {"--parent", "HEADER", "Their parents", &reading.parent_column},
                  {"--root", "PATH", "Where a JSON document has its tree, such as data.tree",
                   &reading.root_path},
                  {"--children", "KEY", "The array that holds a JSON node's children",
                   &reading.children_key}});
}

Option label_column_option(std::string& name) {
  return {"--label-column", "NAME", "Where the labels are (default: label, or else name)", &name};
}

void FormatOptions::declare(std::vector<Option>& options, const std::string& to_help) {
  options.insert(options.end(),
                 {{"--to", "FORMAT", to_help, &to, choices_of(format_names())},
                  {"--columns", "A,B",
                   "In a conversion, write only these columns. \\, is a comma in a name", &columns},
                  {"--no-formula-guard", "",
                   "In CSV, leave text that a spreadsheet would run as it is", &unguarded}});
}

std::optional<std::vector<std::string>> FormatOptions::column_names() const {
  if (!columns) return std::nullopt;
  return split_names(*columns);
}

void ConversionOptions::declare(std::vector<Option>& options, const std::string& to_help) {
  format.declare(options, to_help);
  options.push_back(trees_option(slice));
  decoding.declare(options);
}

UnpackOptions ConversionOptions::settled() const {
  UnpackOptions options;
  options.to = format.to;
  options.trees = parse_slice(slice);
  options.guard_formulas = !format.unguarded;
  options.limits = decoding.limits();
  options.threads = decoding.thread_count();
  options.columns = format.column_names();
  return options;
}

}  // namespace treepack::cli
