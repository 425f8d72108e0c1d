part_sources = files(
  'block.cpp',
  'block_decoder.cpp',
  'block_shapes.cpp',
  'clade_shapes.cpp',
  'head.cpp',
  'navigable_block.cpp',
)
