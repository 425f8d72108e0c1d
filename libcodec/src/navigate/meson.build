part_sources = files(
  'arrays.cpp',
  'body.cpp',
  'dictionary.cpp',
  'paged_column.cpp',
  'parentheses.cpp',
  'parentheses_section.cpp',
  'row_set.cpp',
  'symbols.cpp',
)
