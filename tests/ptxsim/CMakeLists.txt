if(NOT ORBITSWEEP_HAS_CUDA)
  return()
endif()
find_library(ZSTD_LIBRARY zstd REQUIRED)

# Carries the CUDA runtime's soname: preloaded, it replaces the runtime whole, so that a call
# which is not simulated fails as an undefined symbol and never reaches the real one.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ptxsim SHARED ${sources})
set(runtime libcudart.so.${CUDAToolkit_VERSION_MAJOR})
file(CONFIGURE OUTPUT exports.map CONTENT "${runtime} { global: cuda*; __cuda*; local: *; };\n")
set_target_properties(ptxsim PROPERTIES NO_SONAME ON)
target_compile_options(ptxsim PRIVATE -frounding-math -fno-semantic-interposition -flto)
target_include_directories(ptxsim SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(ptxsim PRIVATE ${ZSTD_LIBRARY})
target_link_options(ptxsim PRIVATE -flto -flto-partition=one
  LINKER:-soname,${runtime} LINKER:--version-script,${CMAKE_CURRENT_BINARY_DIR}/exports.map)

add_executable(ptxsim_selftest selftest.cu)
set_target_properties(ptxsim_selftest PROPERTIES CUDA_ARCHITECTURES 75-virtual CUDA_RUNTIME_LIBRARY Shared)

function(ptxsim_case name expected)
  add_test(NAME ptxsim.${name} COMMAND ptxsim_selftest ${name})
  set_tests_properties(ptxsim.${name} PROPERTIES
    LABELS ptxsim ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:ptxsim> PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
foreach(name thrust cub libm integers teams late_copy)
  ptxsim_case(${name} "^agrees with the host")
endforeach()
ptxsim_case(race "race on shared byte")
ptxsim_case(overrun "outside device memory")
ptxsim_case(host_pointer "outside device memory")
ptxsim_case(deadlock "deadlock")
