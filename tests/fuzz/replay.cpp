// Stands in for libFuzzer: gives a harness each file that is named.
#include <fstream>
#include <iterator>
#include <vector>

#include "tests/fuzz/harness.hpp"

int main(int count, char** arguments) {
  orbitsweep::fuzz::require(count > 1, "the corpus is not empty");
  for (int index = 1; index < count; ++index) {
    std::puts(arguments[index]);
    std::fflush(stdout);
    std::ifstream file(arguments[index], std::ios::binary);
    orbitsweep::fuzz::require(file.is_open(), "the corpus can be read");
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
  }
}
