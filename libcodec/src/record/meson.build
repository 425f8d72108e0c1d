part_sources = files(
  'codec.cpp',
  'columns.cpp',
  'forest_bridge.cpp',
  'schema.cpp',
  'shape_field.cpp',
  'sorted_keys.cpp',
)
