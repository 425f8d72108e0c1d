unit_tests += {'capi': files(
  'allocation_test.cpp',
  'capi_test.cpp',
  'heap.cpp',
  'inspection_test.cpp',
  'log_test.cpp',
  'view_test.cpp',
)}
