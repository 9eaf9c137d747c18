#include "testbenches/simulators/design.hpp"

#include <cctype>
#include <cstdlib>
#include <functional>
#include <map>
#include <set>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::rtl {
namespace {

bool is_name_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '$';
}

bool is_name(std::string_view text) {
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) == 0 &&
         std::all_of(text.begin(), text.end(), is_name_letter);
}

bool has_vhdl_ending(const std::filesystem::path& file) {
  return is_among(lower_case(file.extension().string()), {".vhd", ".vhdl", ".vho"});
}

void add_define(design& to, const std::string& name, const std::string& text) {
  if (!is_name(name)) throw input_error(in_quotes(name) + " is no name for a macro");
  if (text.find_first_of("\r\n") != std::string::npos || (!text.empty() && text.back() == '\\'))
    throw input_error("the text of " + name + " must be one line, and not end in a backslash");
  to.defines.emplace_back(name, text);
}

/// "NAME", or "NAME=text".
void add_define(design& to, const std::string& assignment) {
  const std::size_t equals = std::min(assignment.find('='), assignment.size());
  add_define(to, assignment.substr(0, equals),
             equals == assignment.size() ? "1" : assignment.substr(equals + 1));
}

void add_file(design& to, const std::filesystem::path& file) {
  if (std::error_code missing; !std::filesystem::is_regular_file(file, missing))
    throw unreadable(file, missing ? missing.value() : EISDIR);
  const auto is_there = [&](const auto& other) { return is_same_file(file, other); };
  if (std::none_of(to.files.begin(), to.files.end(), is_there)) to.files.push_back(file);
}

void add_folder(design& to, const std::filesystem::path& folder) {
  if (std::error_code missing; !std::filesystem::is_directory(folder, missing))
    throw input_error(folder.string() + ": there is no such folder");
  to.includes.push_back(folder);
}

/// Reads a list of files a word at a time, without its comments and quotes.
class file_list {
 public:
  file_list(const std::filesystem::path& file, std::size_t depth)
      : file_(file), text_(read_text(file, limits::scenario_bytes)), depth_(depth) {}

  void add_to(design& to) {
    to.lists.push_back(file_);
    try {
      if (depth_ > limits::scenario_depth) throw input_error("the lists name each other for ever");
      if (text_.find('\0') != std::string::npos) throw input_error("not a text file");
      for (std::string word; !(word = next_word()).empty();) take(word, to);
    } catch (const input_error& fault) {
      if (depth_ > 1) throw;  // the first two places are enough
      const auto line = std::count(text_.begin(), text_.begin() + static_cast<long>(at_), '\n') + 1;
      throw input_error(fmt::format("{}:{}: {}", file_.string(), line, fault.what()));
    }
  }

 private:
  void take(const std::string& word, design& to) {
    const auto path = [this](const std::string& text) {
      return path_from(file_.parent_path(), text);
    };
    const auto after = [&](std::size_t size) {
      return word.size() > size ? word.substr(size) : next_word();
    };
    if (starts_with(word, "+incdir+")) {
      for (const std::string& folder : split(word.substr(8), "+")) add_folder(to, path(folder));
    } else if (starts_with(word, "+define+")) {
      for (const std::string& each : split(word.substr(8), "+")) add_define(to, each);
    } else if (starts_with(word, "-D")) {
      add_define(to, after(2));
    } else if (starts_with(word, "-I") || word == "-y") {
      add_folder(to, path(after(2)));
    } else if (word == "-f" || word == "-F") {
      file_list(path(next_word()), depth_ + 1).add_to(to);
    } else if (word == "-v" || (word[0] != '-' && word[0] != '+')) {
      const std::filesystem::path file = path(word == "-v" ? next_word() : word);
      add_file(to, file);
      if (word == "-v") to.libraries.push_back(file);
    } else if (!starts_with(word, "+libext+") && !is_among(word, {"-sv", "-sverilog"})) {
      throw input_error(in_quotes(word) + " is no option of a list; give it in rtl.arguments");
    }
  }

  bool is_at(std::string_view start) const { return text_.compare(at_, start.size(), start) == 0; }
  bool is_at_blank() const { return trimmed({&text_[at_], 1}).empty(); }
  void skip_to(std::string_view end) { at_ = std::min(text_.find(end, at_), text_.size()); }

  std::string next_word() {
    while (at_ < text_.size() && (is_at_blank() || is_at("//") || is_at("#") || is_at("/*"))) {
      if (is_at("/*")) {
        skip_to("*/");
        at_ = std::min(at_ + 2, text_.size());
      } else {
        is_at_blank() ? void(++at_) : skip_to("\n");
      }
    }
    std::string word;
    for (bool is_quoted = false; at_ < text_.size() && (is_quoted || !is_at_blank());) {
      if (is_at("$")) {
        word += variable();
      } else if (const char letter = text_[at_++];
                 letter == '"' && !starts_with(word, "+define+")) {
        is_quoted = !is_quoted;
      } else {
        word += letter;
      }
    }
    return word;
  }

  /// $NAME, ${NAME} or $(NAME), from the environment.
  std::string variable() {
    ++at_;
    const bool is_bracketed = is_at("{") || is_at("(");
    const std::size_t start = at_ += is_bracketed ? 1 : 0;
    while (at_ < text_.size() && is_name_letter(text_[at_]) && !is_at("$")) ++at_;
    const std::string name = text_.substr(start, at_ - start);
    if (is_bracketed && at_ < text_.size()) ++at_;
    const char* value = std::getenv(name.c_str());
    if (value == nullptr) throw input_error("the environment has no variable " + in_quotes(name));
    return value;
  }

  std::filesystem::path file_;
  std::string text_;
  std::size_t depth_, at_ = 0;
};

/// The names and keywords of a source, without its comments and strings.
std::vector<std::string> names_in(const std::string& text, bool is_vhdl) {
  std::vector<std::string> names;
  for (std::size_t at = 0, end = 0; at < text.size(); at = std::min(end, text.size() - 1) + 1) {
    end = at;
    if (text.compare(at, 2, is_vhdl ? "--" : "//") == 0) end = text.find('\n', at);
    if (text.compare(at, 2, "/*") == 0) end = text.find("*/", at);
    if (text[at] == '"') end = text.find_first_of("\"\n", at + 1);
    if (!is_name_letter(text[at])) continue;
    while (end + 1 < text.size() && is_name_letter(text[end + 1])) ++end;
    const std::string name = text.substr(at, end + 1 - at);
    names.push_back(is_vhdl ? lower_case(name) : name);
  }
  return names;
}

/// Verilog needs a package before its users. The other files keep their order.
void put_packages_first(std::vector<std::filesystem::path>& files) {
  std::vector<std::vector<std::string>> names;
  std::map<std::string, std::size_t> declared_in;
  for (const std::filesystem::path& file : files) {
    const auto& found =
        names.emplace_back(names_in(read_bytes(file, limits::picture_bytes), false));
    for (std::size_t i = 0; i + 1 < found.size(); ++i) {
      if (found[i] == "package") declared_in.try_emplace(found[i + 1], names.size() - 1);
    }
  }
  std::vector<std::filesystem::path> ordered;
  std::vector<bool> is_placed(files.size());
  const std::function<void(std::size_t)> place = [&](std::size_t file) {
    if (is_placed[file]) return;
    is_placed[file] = true;
    for (const std::string& name : names[file]) {
      if (const auto package = declared_in.find(name); package != declared_in.end())
        place(package->second);
    }
    ordered.push_back(files[file]);
  };
  for (std::size_t file = 0; file < files.size(); ++file) place(file);
  files = ordered;
}

void choose_simulator(key_table& keys, design& result) {
  const auto vhdl_files = std::count_if(result.files.begin(), result.files.end(), has_vhdl_ending);
  if (vhdl_files != 0 && static_cast<std::size_t>(vhdl_files) != result.files.size())
    keys.refuse("rtl.files", "mixes VHDL and Verilog, which none of the three simulators can");
  result.simulator =
      keys.choice<std::string>("rtl.simulator",
                               {{"verilator", "verilator"}, {"icarus", "icarus"}, {"ghdl", "ghdl"}})
          .value_or(vhdl_files != 0 ? "ghdl" : "verilator");
  if (result.is_vhdl() == (vhdl_files != 0)) return;
  keys.refuse("rtl.simulator", vhdl_files != 0 ? "only ghdl takes VHDL"
                                               : "ghdl takes only VHDL, in files that end in .vhd");
}

void read_defines(key_table& keys, design& result) {
  const std::string table = "rtl.defines";
  if (keys.settings().count(table) != 0) {
    for (const std::string& each : keys.required(table, keys.words(table)))
      keys.blame(table, [&] { add_define(result, each); });
  } else {
    for (const auto& [key, name] : keys.keys_in(table)) {
      const std::string text = keys.required(key, keys.text(key));
      if (text == "false") continue;
      keys.blame(key,
                 [&, &macro = name] { add_define(result, macro, text == "true" ? "1" : text); });
    }
  }
  if (result.is_vhdl() && !result.defines.empty())
    keys.refuse(table, "VHDL has no macros; use rtl.parameters");
}

std::string only_top(const key_table& keys, const design& sources) {
  const design_units units = scan_units(sources);
  if (units.tops.size() == 1) return units.tops.front();
  if (units.all.empty()) keys.refuse("rtl.files", "there is no module or entity in them");
  keys.refuse("rtl.top",
              "is missing; name one of " + joined(units.tops.empty() ? units.all : units.tops));
}

}  // namespace

std::optional<std::uint64_t> constant_in(const std::string& written) {
  const std::string text = lower_case(written);
  if (is_among(text, {"true", "high", "false", "low"}))
    return is_among(text, {"true", "high"}) ? 1 : 0;
  const int base = starts_with(text, "0x") ? 16 : (starts_with(text, "0b") ? 2 : 10);
  return number_in<std::uint64_t>(text.substr(base == 10 ? 0 : 2), base);
}

void read_file_list(const std::filesystem::path& list, design& to) {
  file_list(list, 0).add_to(to);
}

design_units scan_units(const design& sources) {
  design_units units;
  std::map<std::string, std::set<std::string>> users;  // of each name
  for (const std::filesystem::path& file : sources.files) {
    const std::vector<std::string> names =
        names_in(read_bytes(file, limits::picture_bytes), sources.is_vhdl());
    const bool is_library =
        std::count(sources.libraries.begin(), sources.libraries.end(), file) != 0;
    std::string unit;
    for (std::size_t i = 0; i + 2 < names.size(); ++i) {
      const bool declares =
          sources.is_vhdl() ? names[i] == "entity" && names[i + 2] == "is" : names[i] == "module";
      if (declares) units.all.push_back(unit = names[i + (names[i + 1] == "automatic" ? 2 : 1)]);
      if (declares && is_library) users[unit].insert(file);
      if (names[i] == "architecture" && names[i + 2] == "of" && i + 3 < names.size())
        unit = names[i + 3];
      users[names[i]].insert(unit);
    }
  }
  for (const std::string& unit : units.all) {
    users[unit].erase(unit);
    users[unit].erase("");
    if (users[unit].empty()) units.tops.push_back(unit);
  }
  return units;
}

design read_design(key_table& keys, const std::filesystem::path& home) {
  design result;
  for (const std::filesystem::path& folder : keys.paths("rtl.includes"))
    keys.blame("rtl.includes", [&] { add_folder(result, folder); });
  for (const std::filesystem::path& file : keys.paths("rtl.files")) {
    const bool is_list = lower_case(file.extension().string()) == ".f";
    keys.blame("rtl.files",
               [&] { is_list ? read_file_list(file, result) : add_file(result, file); });
  }
  if (result.files.empty()) keys.refuse("rtl.files", "names no file; list the design's sources");
  for (const std::filesystem::path& file : result.files)
    result.includes.push_back(file.parent_path());
  result.includes.push_back(home);
  choose_simulator(keys, result);
  if (!result.is_vhdl()) put_packages_first(result.files);
  read_defines(keys, result);
  for (const auto& [key, name] : keys.keys_in("rtl.parameters")) {
    if (!is_name(name)) keys.refuse(key, "is no name for a parameter");
    result.parameters.emplace_back(name, keys.required(key, keys.text(key)));
  }
  const std::optional<std::string> top = keys.text("rtl.top");
  result.top = top ? *top : only_top(keys, result);
  if (!is_name(result.top)) keys.refuse("rtl.top", in_quotes(result.top) + " is no module's name");
  result.arguments = keys.words("rtl.arguments").value_or(result.arguments);
  result.shows_inner_signals = keys.flag("rtl.inner_signals").value_or(false);
  result.stall_limit_s = keys.quantity("rtl.stall_limit", "s", 0.1, 1e6).value_or(60);
  return result;
}

}  // namespace afesim::rtl
