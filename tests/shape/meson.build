unit_tests += {'shape': files(
  'api_test.cpp',
  'index_test.cpp',
  'notation_test.cpp',
  'random_test.cpp',
  'section_test.cpp',
)}
