part_sources = files(
  'plain_columns.cpp',
  'view_block.cpp',
  'view_shapes.cpp',
  'view_values.cpp',
)
