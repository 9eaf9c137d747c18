#include "stimuli/scenario/key_table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

void key_table::add(const setting& value, const std::string& parent) {
  const std::string key = parent + lower_case(value.key);
  if (key.size() > limits::scenario_key_bytes) {
    throw input_error(fmt::format("{}: the key {} is longer than the limit of {} bytes",
                                  value.place, in_quotes(key), limits::scenario_key_bytes));
  }
  if (value.shape == setting::kind::table) {
    for (const setting& member : value.members) add(member, key.empty() ? key : key + ".");
    return;
  }
  if (!value.is_override && values_.count(key) != 0) {
    refuse(key, "is given again at " + value.place + "; keep one");
  }
  values_[key] = value;
}

const setting* key_table::find(const std::string& key) {
  if (std::count(known_.begin(), known_.end(), key) == 0) known_.push_back(key);
  const auto found = values_.find(key);
  return found == values_.end() ? nullptr : &found->second;
}

std::optional<std::string> key_table::text(const std::string& key) {
  const setting* value = find(key);
  if (value == nullptr) return {};
  if (value->shape != setting::kind::scalar) refuse(key, "takes one value, not a list");
  return value->text;
}

std::optional<bool> key_table::flag(const std::string& key) {
  return choice<bool>(key, {{"true", true}, {"false", false}});
}

std::optional<unsigned> key_table::count(const std::string& key, unsigned min, unsigned max) {
  const std::optional<std::string> given = text(key);
  if (!given) return {};
  const std::string digits = lower_case(trimmed(*given));
  const int base = starts_with(digits, "0x") ? 16 : (starts_with(digits, "0b") ? 2 : 10);
  const auto value = number_in<unsigned>(digits.substr(base == 10 ? 0 : 2), base);
  if (!value || *value < min || *value > max) {
    const auto shown = [&](unsigned number) {
      return base == 16 ? hex_text(number) : std::to_string(number);
    };
    refuse(key, fmt::format("{} is not allowed; give a whole number from {} to {}",
                            in_quotes(*given), shown(min), shown(max)));
  }
  return value;
}

std::optional<double> key_table::quantity(const std::string& key, std::string_view unit, double min,
                                          double max) {
  const std::optional<std::string> given = text(key);
  if (!given) return {};
  const double value = blame(key, [&] { return parse_quantity(*given, unit); });
  if (value < min || value > max) {
    refuse(key, fmt::format("{} is out of range; give {} to {}", quantity_text(value, unit),
                            quantity_text(min, unit), quantity_text(max, unit)));
  }
  return value;
}

std::optional<std::filesystem::path> key_table::path(const std::string& key) {
  const std::optional<std::string> given = text(key);
  if (!given) return {};
  return path_of(key, *given);
}

std::vector<std::filesystem::path> key_table::paths(const std::string& key) {
  std::vector<std::filesystem::path> all;
  for (const std::string& each : words(key).value_or(std::vector<std::string>{}))
    all.push_back(path_of(key, each));
  return all;
}

std::filesystem::path key_table::path_of(const std::string& key, const std::string& given) const {
  if (given.empty()) refuse(key, "is empty; give a file's path");
  if (given.find_first_of("\b\f\n\r\t") != std::string::npos) {
    refuse(key, in_quotes(given) +
                    " has an escape such as \\n; put a path with backslashes in single quotes");
  }
  return path_from(values_.at(key).folder, given);
}

std::optional<std::vector<std::string>> key_table::words(const std::string& key) {
  const setting* value = find(key);
  if (value == nullptr) return {};
  if (value->shape == setting::kind::scalar) return split(value->text, ",");
  std::vector<std::string> all;
  for (const setting& member : value->members) {
    if (member.shape != setting::kind::scalar) refuse(key, "takes a list of names");
    all.emplace_back(trimmed(member.text));
  }
  return all;
}

std::vector<key_table> key_table::tables(const std::string& key) {
  const setting* value = find(key);
  if (value == nullptr) return {};
  const auto is_table = [](const setting& member) { return member.shape == setting::kind::table; };
  if (value->shape != setting::kind::list ||
      !std::all_of(value->members.begin(), value->members.end(), is_table)) {
    refuse(key, "takes a list of tables, like [{ ... }, { ... }]");
  }
  std::vector<key_table> all;
  for (const setting& member : value->members) {
    all.emplace_back(member.place, prefix_ + key + ".");
    all.back().add(member);
  }
  return all;
}

std::optional<std::size_t> key_table::index_among(const std::string& key,
                                                  const std::vector<std::string>& names) {
  const std::optional<std::string> given = text(key);
  if (!given) return {};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (lower_case(names[i]) == lower_case(trimmed(*given))) return i;
  }
  refuse(key, fmt::format("{} is not known; choose one of {}", in_quotes(*given), joined(names)));
}

std::map<std::string, setting> key_table::take_section(const std::string& name) {
  std::map<std::string, setting> section;
  for (auto each = values_.begin(); each != values_.end();) {
    const bool is_in = starts_with(each->first + ".", name + ".");
    if (is_in)
      section[each->first.substr(std::min(name.size() + 1, each->first.size()))] = each->second;
    each = is_in ? values_.erase(each) : std::next(each);
  }
  return section;
}

bool key_table::has_section(const std::string& name) const {
  const auto first = values_.lower_bound(name + ".");
  return first != values_.end() && starts_with(first->first, name + ".");
}

std::vector<std::pair<std::string, std::string>> key_table::keys_in(const std::string& table) {
  if (find(table) != nullptr) refuse(table, "takes a table, like { name = value }");
  std::vector<std::pair<std::string, std::string>> all;
  for (const auto& [key, value] : values_) {
    if (!starts_with(key, table + ".")) continue;
    find(key);
    all.emplace_back(key, value.spelling_of(key).substr(table.size() + 1));
  }
  return all;
}

void key_table::keep_one_of(const std::string& first, const std::string& second) {
  const setting* one = find(first);
  const setting* other = find(second);
  if (one == nullptr || other == nullptr) return;
  if (one->is_override == other->is_override)
    refuse(second, "clashes with " + first + "; keep one");
  values_.erase(one->is_override ? second : first);
}

void key_table::refuse(const std::string& key, const std::string& cause) const {
  const auto found = values_.find(key);
  const std::string& place = found == values_.end() ? place_ : found->second.place;
  // An empty key stands for this table as a whole.
  const std::string name = key.empty() ? prefix_.substr(0, prefix_.size() - 1) : prefix_ + key;
  throw input_error(fmt::format("{}{}{}: {}", place, place.empty() ? "" : ": ", name, cause));
}

void key_table::reject_unknown() const {
  for (const auto& [key, value] : values_) {
    if (std::count(known_.begin(), known_.end(), key) != 0) continue;
    if (const std::string list = key.substr(0, key.rfind('.'));
        std::count(known_.begin(), known_.end(), list) != 0) {
      refuse(key, fmt::format("{0} is set as a whole; write [[{0}]], or {0}=[{{ ... }}]", list));
    }
    // Prefer the same name in another section, which is likelier than a long typo.
    const std::string last_part = key.substr(key.rfind('.') + 1);
    std::vector<std::string> same_name;
    std::copy_if(known_.begin(), known_.end(), std::back_inserter(same_name),
                 [&](const std::string& known) { return names_path(last_part, known); });
    refuse(key, fmt::format("unknown key{}; did you mean {}{}?",
                            subject_.empty() ? "" : " for " + subject_, prefix_,
                            nearest(key, same_name.empty() ? known_ : same_name)));
  }
}

}  // namespace afesim
