cmake_minimum_required(VERSION 3.22)
project(orbitsweep VERSION 0.1.0 LANGUAGES C CXX)

option(ORBITSWEEP_CUDA "Build the CUDA back end if nvcc is found" ON)
option(ORBITSWEEP_TESTS "Build the tests" OFF)

include(cmake/settings.cmake)

foreach(folder host/engine host/study host/results host/run host/analysis host/api host/cli python bench)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

if(ORBITSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
