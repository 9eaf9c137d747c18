#pragma once

// One text, as different programs save it.

#include <string>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

inline std::string repeated(const std::string& part, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += part;
  return text;
}

inline std::string gzipped(const sandbox& box, const std::string& text) {
  return box.run({"gzip", "-1nc", box.put("plain", text)}).out;
}

/// Converts UTF-8 with the iconv program.
inline std::string encoded(const sandbox& box, const std::string& text,
                           const std::string& encoding) {
  const finished result = box.run({"iconv", "-f", "UTF-8", "-t", encoding, box.put("plain", text)});
  REQUIRE(result.status == 0);
  return result.out;
}

/// The text in each supported encoding and line ending.
inline words saved_forms(const sandbox& box, const std::string& text) {
  const std::string windows = replaced(text, "\n", "\r\n");
  return {text,
          windows,
          replaced(text, "\n", "\r"),
          "\ufeff" + text,
          encoded(box, windows, "WINDOWS-1252"),
          encoded(box, "\ufeff" + windows, "UTF-16LE"),
          encoded(box, "\ufeff" + text, "UTF-16BE"),
          encoded(box, text, "UTF-16LE"),
          gzipped(box, encoded(box, windows, "UTF-16BE"))};
}

/// The message of the input_error that `step` throws.
template <class Step>
std::string error_from(Step step) {
  try {
    step();
  } catch (const input_error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace afesim::test
