part_sources = files(
  'digits.cpp',
  'escape.cpp',
  'number_printing.cpp',
  'number_text.cpp',
  'number_typing.cpp',
  'spelling_collector.cpp',
  'stored_spelling.cpp',
  'string_text.cpp',
  'tokens.cpp',
  'value_text.cpp',
)
