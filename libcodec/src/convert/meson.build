part_sources = files(
  'brackets_printer.cpp',
  'converter.cpp',
  'csv_printer.cpp',
  'dot_printer.cpp',
  'json_printer.cpp',
  'newick_printer.cpp',
  'node_json.cpp',
  'printer.cpp',
  'selection.cpp',
  'unpack_text.cpp',
  'value_table.cpp',
)
