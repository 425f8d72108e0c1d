codec_sources += files(
)

subdir('convert')
