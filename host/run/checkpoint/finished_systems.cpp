#include "host/run/checkpoint/finished_systems.hpp"

#include <algorithm>
#include <utility>

namespace orbitsweep {
namespace {

/// Few enough to stay in the processor's cache.
constexpr std::size_t most_finished_words = std::size_t{1} << 15U;

}  // namespace

void FinishedSystems::add(std::uint64_t system, std::uint64_t offset, std::span<const double> words) {
  if (words.size() >= most_finished_words / 4) {
    queue_.write(offset, words);
    queue_.finish(system);
    return;
  }
  const std::scoped_lock lock(mutex_);
  if (held_.empty()) {
    since_first_ = {};
  }
  held_.push_back({system, offset, words_.size(), words.size()});
  words_.insert(words_.end(), words.begin(), words.end());
  if (words_.size() >= most_finished_words) {
    write_held();
  }
}

void FinishedSystems::hand_over_after(double seconds) {
  const std::scoped_lock lock(mutex_);
  if (!held_.empty() && since_first_.seconds() >= seconds) {
    write_held();
  }
}

void FinishedSystems::write_held() {
  std::vector<Held> held = std::exchange(held_, {});
  std::ranges::sort(held, {}, &Held::offset);
  for (auto next = held.begin(); next != held.end();) {
    const auto first = next;
    joined_.clear();
    for (; next != held.end() && next->offset == first->offset + joined_.size(); ++next) {
      const auto words = std::span(words_).subspan(next->first, next->size);
      joined_.insert(joined_.end(), words.begin(), words.end());
    }
    queue_.write(first->offset, joined_);
    std::for_each(first, next, [&](const Held& written) { queue_.finish(written.system); });
  }
  words_.clear();
}

}  // namespace orbitsweep
