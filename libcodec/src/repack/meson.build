part_sources = files(
  'contents_digest.cpp',
  'joined_block.cpp',
  'repack.cpp',
  'replacement.cpp',
  'retyping.cpp',
  'rounding.cpp',
  'text_block.cpp',
  'text_gatherer.cpp',
)
