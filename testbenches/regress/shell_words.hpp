#pragma once

#include <string>
#include <vector>

namespace afesim::regress {

/// One printable line, from which bash or zsh gets exactly these words. So does any other shell,
/// unless a word holds a control character or is not UTF-8.
std::string shell_words(const std::vector<std::string>& words);

}  // namespace afesim::regress
