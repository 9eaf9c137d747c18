#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace afesim {

std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
std::string_view trimmed(std::string_view text);
/// The non-empty, trimmed parts.
std::vector<std::string> split(std::string_view text, std::string_view separators);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// A user's text for a message: in quotes, on one line, and not too long.
std::string in_quotes(std::string_view text);

/// The candidate with the fewest edits from `word`, in any letter case.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

/// Matches `*` wildcards, in any letter case.
bool matches(std::string_view pattern, std::string_view text);

/// True if `name` is `path`, or its last dotted parts. Wildcards and letter case as above.
bool names_path(std::string_view name, std::string_view path);

}  // namespace afesim
