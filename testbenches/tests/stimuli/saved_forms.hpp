#pragma once

// One text, as different programs save it.

#include <string>

#include <zlib.h>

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
  gzFile file = gzopen((box / "packed").c_str(), "wb1");
  gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
  gzclose(file);
  return box.get("packed");
}

/// By the C library's iconv.
inline std::string encoded(const sandbox& box, const std::string& text,
                           const std::string& encoding) {
  const finished result = box.run({"iconv", "-f", "UTF-8", "-t", encoding, box.put("plain", text)});
  REQUIRE(result.status == 0);
  return result.out;
}

/// In every encoding and with every line end that we take.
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

/// What `step` is refused with.
template <class Step>
std::string complaint_of(Step step) {
  try {
    step();
  } catch (const input_error& fault) {
    return fault.what();
  }
  return "no error";
}

}  // namespace afesim::test
