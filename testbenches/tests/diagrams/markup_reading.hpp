#pragma once

// Reads back what a picture or a page holds.

#include <algorithm>
#include <string>

#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

/// Whatever stands between each `open` and the next `close`.
inline words between(const std::string& text, const std::string& open, const std::string& close) {
  words found;
  for (std::size_t at = text.find(open); at != std::string::npos; at = text.find(open, at)) {
    at += open.size();
    found.push_back(text.substr(at, text.find(close, at) - at));
  }
  return found;
}

/// The content of each text element, without the tags inside it.
inline words texts_in(const std::string& svg) {
  words texts;
  for (const std::string& element : between(svg, "<text ", "</text>")) {
    texts.emplace_back();
    for (const std::string& run : between(element, ">", "<")) texts.back() += run;
  }
  return texts;
}

inline std::string group_in(const std::string& svg, const std::string& title) {
  INFO("the group " << title);
  const words found = between(svg, "\"><title>" + title + "</title>", "</g>");
  REQUIRE_FALSE(found.empty());
  return found.front();
}

inline words measures_in(const std::string& svg) {
  words labels;
  for (const std::string& group : between(svg, "<g class=\"measure", "</g>")) {
    labels.push_back(texts_in(group).at(0));
  }
  return labels;
}

inline void check_well_formed(const sandbox& box, const std::string& file) {
  if (!have_judge("xmllint")) return;
  const finished result = box.run({"xmllint", "--noout", "--huge", "--nonet", file});
  INFO(result.err);
  CHECK(result.status == 0);
}

}  // namespace afesim::test
