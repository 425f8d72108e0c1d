unit_tests += {'dialect': files(
  'convert_test.cpp',
)}
