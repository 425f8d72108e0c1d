unit_tests += {'file': files(
  'file_test.cpp',
  'inspect_test.cpp',
  'metadata_test.cpp',
  'mixing_test.cpp',
  'power_loss_test.cpp',
  'readable_test.cpp',
  'stream_test.cpp',
)}
