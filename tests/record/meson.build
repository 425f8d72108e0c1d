unit_tests += {'record': files(
  'adapter_test.cpp',
  'record_test.cpp',
)}
