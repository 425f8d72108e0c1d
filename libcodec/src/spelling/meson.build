codec_sources += files(
  'digits.cpp',
  'number_printing.cpp',
  'number_text.cpp',
  'number_typing.cpp',
  'palette.cpp',
  'spelling.cpp',
  'string_text.cpp',
  'tokens.cpp',
)
