// The input is a study. Each line that starts with "--set " at its end is a setting.
#include <optional>
#include <vector>

#include "tests/fuzz/sound_study.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace orbitsweep;
  constexpr std::string_view mark = "\n--set ";
  std::string_view text = fuzz::as_text(data, size);
  // A table's file is never opened: the key "file" could otherwise name any on the machine.
  std::string letters(text);
  std::erase(letters, '\0');
  if (letters.find("file") != std::string::npos || letters.find("\\u006") != std::string::npos) {
    return -1;
  }
  std::vector<std::string> settings;
  for (std::size_t at = text.rfind(mark); at != std::string_view::npos; at = text.rfind(mark)) {
    settings.emplace(settings.begin(), text.substr(at + mark.size()));
    text = text.substr(0, at);
  }
  std::optional<Study> study;
  try {
    study = Study::parse(text, "study.json", ".", settings);
  } catch (const InputError& error) {
    fuzz::check_message(error.what());
    return 0;
  }
  fuzz::check_study(*study);
  fuzz::require(study->with({}).json() == study->json(), "the stored study reads back as itself");
  return 0;
}
