unit_tests += {'shape': files(
  'index_test.cpp',
  'section_test.cpp',
)}
