cmake_minimum_required(VERSION 3.16)
project(tour CXX)

find_package(treepack 0.1 REQUIRED)

add_executable(shared_tour ../../examples/tour.cpp)
target_link_libraries(shared_tour treepack::treepack)

add_executable(static_tour ../../examples/tour.cpp)
target_link_libraries(static_tour treepack::static)
