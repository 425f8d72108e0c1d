unit_tests += {'family': files(
  'api_test.cpp',
  'count_test.cpp',
  'engine_test.cpp',
  'section_test.cpp',
  'series_test.cpp',
)}
