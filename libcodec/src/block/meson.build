part_sources = files(
  'block.cpp',
  'block_shapes.cpp',
  'head.cpp',
)
