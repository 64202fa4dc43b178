find_package(nlohmann_json REQUIRED)

orbitsweep_component(analysis orbitsweep_run)
target_link_libraries(orbitsweep_analysis PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
