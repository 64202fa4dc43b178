add_library(orbitsweep_cuda STATIC full.cu lean.cu pool.cu device.cpp shape.cpp)
target_link_libraries(orbitsweep_cuda PUBLIC orbitsweep_kernels fmt::fmt)
target_include_directories(orbitsweep_cuda SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
