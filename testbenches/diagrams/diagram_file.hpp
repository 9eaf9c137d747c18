#pragma once

#include <filesystem>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

/// Throws input_error unless the name ends in .svg or .json.
inline void require_diagram_ending(const std::filesystem::path& file) {
  if (matches("*.svg", file.string()) || matches("*.json", file.string())) return;
  throw input_error(in_quotes(file.string()) +
                    " names no format; end it in .svg, or in .json for WaveJSON");
}

inline void write_diagram(const diagram& content, const std::filesystem::path& file) {
  const bool is_svg = matches("*.svg", file.string());
  write_file(file, is_svg ? diagram_svg(content) : diagram_wavejson(content));
}

}  // namespace afesim
