unit_tests += {'family': files(
  'engine_test.cpp',
  'section_test.cpp',
  'series_test.cpp',
)}
