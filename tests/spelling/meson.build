unit_tests += {'spelling': files(
  'digits_test.cpp',
  'escape_test.cpp',
  'short_cuts_test.cpp',
  'tokens_test.cpp',
)}
