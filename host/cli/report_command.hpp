// `orbitsweep report`, whose page the Python package draws.
#pragma once

#include <filesystem>

namespace orbitsweep::cli {

/// Replaces this process by Python's. An empty `page` stands for `result` with the extension .html.
/// Throws InputError if there is no such result, and std::runtime_error if no interpreter will do.
[[noreturn]] void start_report(const std::filesystem::path& result, const std::filesystem::path& page);

}  // namespace orbitsweep::cli
