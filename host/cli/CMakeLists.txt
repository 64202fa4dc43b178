file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(orbitsweep_cli ${sources})
target_link_libraries(orbitsweep_cli PRIVATE orbitsweep_api CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(orbitsweep_cli PROPERTIES OUTPUT_NAME orbitsweep RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                                UNITY_BUILD ${ORBITSWEEP_UNITY}
                                                INSTALL_RPATH_USE_LINK_PATH ON)
# CLI11 and JSON are slow to compile at -O2, to handle a few lines. At -O0, the linker would take these files'
# unoptimized copies of std::string's and JSON's functions for the whole program.
set_source_files_properties(arguments.cpp effects_command.cpp PROPERTIES COMPILE_OPTIONS -O1)
