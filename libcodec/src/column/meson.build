codec_sources += files(
  'column.cpp',
  'forest.cpp',
  'forest_builder.cpp',
  'number_text.cpp',
  'number_typing.cpp',
  'palette.cpp',
  'row_index.cpp',
  'shape_api.cpp',
  'spelling.cpp',
  'string_text.cpp',
  'tokens.cpp',
)
