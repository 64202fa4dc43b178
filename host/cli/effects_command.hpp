#pragma once

#include <cstdint>
#include <string>

namespace orbitsweep::cli {

enum class EffectsFormat : std::uint8_t { text, markdown, json };

/// `type` is empty for all the effects. In Markdown that is docs/effects.md.
void effects_command(const std::string& type, EffectsFormat format);

}  // namespace orbitsweep::cli
