unit_tests += {'shape': files(
  'index_test.cpp',
  'notation_test.cpp',
  'random_test.cpp',
  'section_test.cpp',
)}
