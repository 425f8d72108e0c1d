unit_tests += {'model': files(
  'mixer_test.cpp',
  'models_test.cpp',
)}
