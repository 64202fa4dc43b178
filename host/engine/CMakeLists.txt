add_subdirectory(${PROJECT_SOURCE_DIR}/kernels ${PROJECT_BINARY_DIR}/kernels)
orbitsweep_component(engine orbitsweep_cpu)
add_subdirectory(cuda)
