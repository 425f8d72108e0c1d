part_sources = files(
  'column_text.cpp',
  'draft.cpp',
  'flat_renderer.cpp',
  'layout.cpp',
  'listing.cpp',
  'program.cpp',
  'recorder.cpp',
  'render.cpp',
  'renumbering.cpp',
  'simple_trees.cpp',
  'template.cpp',
)
