codec_sources += files(
  'draft.cpp',
  'layout.cpp',
  'program.cpp',
  'recorder.cpp',
  'render.cpp',
  'template.cpp',
)
