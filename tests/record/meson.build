unit_tests += {'record': files(
  'adapter_test.cpp',
  'by_name_test.cpp',
  'dictionary_test.cpp',
  'evolution_test.cpp',
  'record_test.cpp',
)}
