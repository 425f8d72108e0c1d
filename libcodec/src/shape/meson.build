codec_sources += files(
  'shapes.cpp',
)
