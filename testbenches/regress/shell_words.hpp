#pragma once

#include <string>
#include <vector>

namespace afesim::regress {

/// Quotes words for a POSIX shell, on one printable line. A word with a control character or
/// invalid UTF-8 is written as $'...', which needs bash or zsh.
std::string shell_words(const std::vector<std::string>& words);

}  // namespace afesim::regress
