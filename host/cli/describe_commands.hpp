// The commands that only print a description.
#pragma once

#include <filesystem>

#include "orbitsweep/run.hpp"

namespace orbitsweep::cli {

void print_check(const StudyCheck& check);
void print_machine();
void print_result(const std::filesystem::path& path);
/// Throws std::runtime_error if any back end differs.
void selftest_command();

}  // namespace orbitsweep::cli
