unit_tests += {'base': files(
  'coding_test.cpp',
  'float_math_test.cpp',
  'pipeline_test.cpp',
  'progress_test.cpp',
  'string_pool_test.cpp',
)}
