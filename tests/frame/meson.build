unit_tests += {'frame': files(
)}
