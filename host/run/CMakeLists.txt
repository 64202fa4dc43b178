orbitsweep_component(run orbitsweep_results)
target_link_libraries(orbitsweep_run PRIVATE xxHash::headers ${CMAKE_DL_LIBS})
# Every snapshot passes through XXH3, which is half as fast again with its loops unrolled.
set_source_files_properties(checkpoint/checkpoint.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_subdirectory(mpi/module)
