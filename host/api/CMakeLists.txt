orbitsweep_component(api orbitsweep_analysis orbitsweep_run)
# For a project that takes this one in with add_subdirectory or FetchContent.
target_include_directories(orbitsweep_api INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_features(orbitsweep_api INTERFACE cxx_std_20)
add_library(orbitsweep::orbitsweep ALIAS orbitsweep_api)
