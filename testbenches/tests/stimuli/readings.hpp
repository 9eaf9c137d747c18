#pragma once

// What a waveform file is read as, in a line of text.

#include <map>

#include <fmt/core.h>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/tests/stimuli/saved_forms.hpp"

namespace afesim::test {

/// For each path, with a bus's width: its times in ns, and the last value at each. A known value is
/// in decimal.
inline std::map<std::string, std::string> waves_in(const std::filesystem::path& file,
                                                   const dump_hints& hints = {}) {
  const auto dump = open_dump(file, hints);
  std::map<std::size_t, std::map<std::uint64_t, std::string>> channels;
  for (dump_change change; dump->next(change);) {
    const auto number = number_in<std::uint64_t>(change.bits, 2);
    channels[change.channel][change.time] = change.text.value_or(
        change.bits.empty() ? fmt::format("{:.7g}", change.real)
                            : (number ? std::to_string(*number) : std::string(change.bits)));
  }
  std::map<std::string, std::string> waves;
  for (const dump_signal& each : dump->signals()) {
    const std::string width = each.width > 1 && !each.is_real ? fmt::format("/{}", each.width) : "";
    const std::string* last = nullptr;
    for (const auto& [time, value] : channels[each.channel]) {
      if (last == nullptr || value != *last)
        waves[each.path + width] += fmt::format(" {:.10g}={}", dump->seconds(time) * 1e9, value);
      last = &value;
    }
  }
  return waves;
}

/// All of those, or else the error message.
inline std::string reading_of(const std::filesystem::path& file, const dump_hints& hints = {}) {
  words parts;
  const std::string error = error_from([&] {
    for (const auto& [name, values] : waves_in(file, hints))
      parts.push_back(joined({name, values}, ":"));
  });
  return parts.empty() ? error : joined(parts, " | ");
}

inline void check_readings(const std::vector<std::pair<std::string, std::string>>& cases,
                           const dump_hints& hints = {}) {
  const sandbox box;
  for (const auto& [text, expected] : cases) {
    INFO(text);
    CHECK(reading_of(box.put("a", text), hints) == expected);
  }
}

}  // namespace afesim::test
