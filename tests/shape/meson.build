unit_tests += {'shape': files(
)}
