#include "testbenches/regress/shell_words.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/markup.hpp"

namespace afesim::regress {

namespace {

bool needs_no_quotes(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
         std::string_view("_-+=.,/:@%").find(letter) != std::string_view::npos;
}

std::string shell_word(const std::string& word) {
  if (!word.empty() && std::all_of(word.begin(), word.end(), needs_no_quotes)) return word;
  if (printable(word) == word) return "'" + replaced(word, "'", "'\\''") + "'";
  std::string quoted = "$'";
  for (const char letter : word) {
    quoted += needs_no_quotes(letter) ? std::string(1, letter)
                                      : fmt::format("\\{:03o}", static_cast<unsigned char>(letter));
  }
  return quoted + "'";
}

}  // namespace

std::string shell_words(const std::vector<std::string>& words) {
  return joined(words, " ", shell_word);
}

}  // namespace afesim::regress
