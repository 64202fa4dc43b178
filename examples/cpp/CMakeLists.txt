# A project of its own, built against an installed orbitsweep. See docs/library.md.
cmake_minimum_required(VERSION 3.22)
project(spacing LANGUAGES CXX)

find_package(orbitsweep 0.1 REQUIRED)

add_executable(spacing spacing.cpp)
target_link_libraries(spacing PRIVATE orbitsweep::orbitsweep)
