part_sources = files(
  'column.cpp',
  'family_api.cpp',
  'forest.cpp',
  'forest_builder.cpp',
  'row_index.cpp',
  'shape_api.cpp',
)
