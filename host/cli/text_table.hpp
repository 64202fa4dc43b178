#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace orbitsweep::cli {

using TextRow = std::vector<std::string>;

/// Prints rows of equal length in aligned columns: the first `names` to the left, the rest to the right.
void print_table(const std::vector<TextRow>& rows, std::size_t names);

/// Rounded for reading; a missing value is a dash.
std::string rounded(double value, int digits = 3);
/// As in 1.2e-08, so that a column of errors lines up.
std::string scientific(double value);

}  // namespace orbitsweep::cli
