#pragma once

#include <algorithm>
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
  std::filesystem::path folder;  ///< the base of a relative path
  bool is_override = false;      ///< given by --set

  /// A whole dotted key that ends in this one's, with that end in the letter case that was written.
  std::string spelling_of(const std::string& whole) const {
    const std::size_t size = std::min(whole.size(), key.size());
    return whole.substr(0, whole.size() - size) + key.substr(key.size() - size);
  }
};

/// A scenario's settings by dotted key. Each getter checks type, unit and range, and throws an
/// input_error that names the place. Reading a key declares it: reject_unknown() refuses
/// every key that no getter has asked for.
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
  std::vector<std::filesystem::path> paths(const std::string& key);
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
  std::optional<std::size_t> index_among(const std::string& key,
                                         const std::vector<std::string>& names);

  /// Removes and returns the settings of section `name`, keyed without that prefix.
  std::map<std::string, setting> take_section(const std::string& name);
  bool has_section(const std::string& name) const;

  /// For a table whose names the user chooses: each whole key, and its name as it was written.
  std::vector<std::pair<std::string, std::string>> keys_in(const std::string& table);

  const std::map<std::string, setting>& settings() const { return values_; }

  /// It does not declare the key.
  bool has_key(const std::string& key) const { return values_.count(key) != 0; }
  bool is_overridden(const std::string& key) const {
    return values_.count(key) != 0 && values_.at(key).is_override;
  }

  /// For mutually exclusive keys: --set overrides the file, and two from one source are refused.
  void keep_one_of(const std::string& first, const std::string& second);

  template <class T>
  T required(const std::string& key, std::optional<T> value) const {
    if (!value) refuse(key, "is missing");
    return *value;
  }

  /// Runs `step`, and puts this key's place in front of any error that it throws.
  template <class Step>
  auto blame(const std::string& key, Step step) const {
    try {
      return step();
    } catch (const input_error& error) {
      refuse(key, error.what());
    } catch (const std::invalid_argument& error) {
      refuse(key, error.what());
    }
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const;
  /// Names the part in the message for an unknown key: "the tda8784".
  void set_subject(std::string subject) { subject_ = std::move(subject); }
  /// For a key that is read later, or elsewhere.
  void declare(const std::string& key) { find(key); }
  void reject_unknown() const;
  const std::vector<std::string>& known_keys() const { return known_; }

 private:
  const setting* find(const std::string& key);
  std::filesystem::path path_of(const std::string& key, const std::string& given) const;

  std::string place_;
  std::string prefix_;
  std::string subject_;
  std::map<std::string, setting> values_;
  std::vector<std::string> known_;
};

}  // namespace afesim
