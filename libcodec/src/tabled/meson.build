part_sources = files(
  'ans.cpp',
  'binning.cpp',
  'clustering.cpp',
  'code_book.cpp',
  'tabled_reader.cpp',
  'tabled_text.cpp',
  'tabled_writer.cpp',
  'text_parser.cpp',
)
