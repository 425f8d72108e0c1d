codec_sources += files(
  'blob.cpp',
  'column_section.cpp',
  'features.cpp',
  'integers.cpp',
  'modelled_values.cpp',
  'plain_values.cpp',
  'presence.cpp',
  'probe.cpp',
  'recipe.cpp',
  'strings.cpp',
  'surroundings.cpp',
)
