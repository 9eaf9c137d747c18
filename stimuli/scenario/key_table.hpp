#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "afesim/error.hpp"

namespace afesim {

/// One value of a scenario, and where it was written.
struct setting {
  enum class kind { scalar, list, table };

  std::string key;
  std::string place;  ///< "demo.toml:12" or "--set"
  kind shape = kind::scalar;
  std::string text;              ///< a scalar of any type, as text
  std::vector<setting> members;  ///< of a list or a table
  std::filesystem::path folder;  ///< that a path is relative to
  bool is_override = false;
};

/// A scenario's settings by dotted key. Each getter checks type, unit and range, and throws an
/// input_error that names the place. The keys that were asked for are the known ones, so whoever
/// reads a key also defines it.
class key_table {
 public:
  explicit key_table(std::string place = {}, std::string prefix = {})
      : place_(std::move(place)), prefix_(std::move(prefix)) {}

  /// A table's members are added one by one; any other value replaces what its key held.
  void add(const setting& value, const std::string& parent = {});

  std::optional<std::string> text(const std::string& key);
  std::optional<bool> flag(const std::string& key);
  std::optional<unsigned> count(const std::string& key, unsigned min, unsigned max);
  std::optional<double> quantity(const std::string& key, std::string_view unit, double min,
                                 double max);
  std::optional<std::filesystem::path> path(const std::string& key);
  /// A list of texts, or one text with commas.
  std::optional<std::vector<std::string>> words(const std::string& key);
  /// A list of tables. Each needs its own reject_unknown().
  std::vector<key_table> tables(const std::string& key);

  template <class T>
  std::optional<T> choice(const std::string& key,
                          const std::vector<std::pair<std::string, T>>& options) {
    std::vector<std::string> names;
    names.reserve(options.size());
    for (const auto& option : options) names.push_back(option.first);
    const std::optional<std::size_t> index = index_among(key, names);
    return index ? std::optional<T>(options[*index].second) : std::nullopt;
  }

  /// Removes the settings below `name`, and gives them by the rest of their keys.
  std::map<std::string, setting> take_section(const std::string& name);
  bool is_overridden(const std::string& key) const {
    return values_.count(key) != 0 && values_.at(key).is_override;
  }

  /// For keys that exclude each other: an override hides the file's, and two in one place clash.
  void keep_one_of(const std::string& first, const std::string& second);

  template <class T>
  T required(const std::string& key, std::optional<T> value) const {
    if (!value) refuse(key, "is missing");
    return *value;
  }

  /// Runs `step`, and puts this key's place in front of any complaint.
  template <class Step>
  auto blame(const std::string& key, Step step) const {
    try {
      return step();
    } catch (const input_error& fault) {
      refuse(key, fault.what());
    } catch (const std::invalid_argument& fault) {
      refuse(key, fault.what());
    }
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const;
  /// What the keys are for, as keys differ from part to part: "the tda8784".
  void set_subject(std::string subject) { subject_ = std::move(subject); }
  void reject_unknown() const;
  const std::vector<std::string>& known_keys() const { return known_; }

 private:
  const setting* find(const std::string& key);
  std::optional<std::size_t> index_among(const std::string& key,
                                         const std::vector<std::string>& names);

  std::string place_;
  std::string prefix_;
  std::string subject_;
  std::map<std::string, setting> values_;
  std::vector<std::string> known_;
};

}  // namespace afesim
