#include <map>
#include <sstream>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/simulators/simulator.hpp"

namespace afesim::rtl {
namespace {

/// Reads what --disp-tree and --dump-rti print:
///
///     +-d [port in]
///      ghdl_rtik_subtype_array: byte is std_ulogic_vector (7 downto 0)
///       ghdl_rtik_port, D=1, sloc=5:26; d: byte := "UUUUUUUU"
class elaboration_dump {
 public:
  explicit elaboration_dump(const std::string& text) {
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) take(line);
  }

  const design_interface& found() const { return found_; }

 private:
  static std::string between(const std::string& text, std::string_view before,
                             std::string_view after) {
    const std::size_t start = text.find(before) + before.size();
    return text.substr(start, text.find(after, start) - start);
  }

  void take(const std::string& line) {
    if ((starts_with(line, "+-") || starts_with(line, "`-")) && contains(line, " [port ")) {
      const std::string way = between(line, " [port ", "]");
      using direction = design_port::way;
      found_.ports.push_back(
          {between(line, "-", " [port "),
           way == "in" ? direction::in : (way == "inout" ? direction::inout : direction::out)});
    } else if (starts_with(line, "work.") && contains(line, " [package]")) {
      own_packages_.insert(between(line, "work.", " "));
    } else if (starts_with(line, "ghdl_rtik_package,")) {
      package_ = line.substr(line.rfind(' ') + 1);
    } else if (starts_with(line, " ghdl_rtik_type_e") && own_packages_.count(package_) != 0) {
      prefixes_[between(line, ": ", " is ")] = "work." + package_ + ".";
    } else if (contains(line, "ghdl_rtik_subtype") && contains(line, " is ")) {
      subtypes_[between(line, ": ", " is ")] = between(line, " is ", "\n");
    } else if (starts_with(line, "  ghdl_rtik_generic, D=1,")) {
      const std::string name = between(line, "; ", ": ");
      found_.parameters.emplace_back(
          name, prefixes_[between(line, "; " + name + ": ", " ")] + between(line, " := ", "\n"));
    } else if (starts_with(line, "  ghdl_rtik_port, D=1,") && shaped_ < found_.ports.size()) {
      design_port& port = found_.ports[shaped_++];
      shape(port, between(line, "; " + port.name + ": ", " := "), between(line, " := ", "\n"));
    }
  }

  void shape(design_port& port, std::string type, const std::string& value) const {
    for (int depth = 0; depth < 16; ++depth) {
      const std::string mark = type.substr(0, type.find(' '));
      if (contains(type, "(") && !port.is_vector) {
        std::string direction;
        std::istringstream(between(type, "(", ")")) >> port.left >> direction >> port.right;
        port.is_vector = true;
        if (direction == "to" ? port.left > port.right : port.left < port.right) break;
      }
      if (mark == "integer" || subtypes_.count(mark) == 0) break;
      if (starts_with(subtypes_.at(mark), mark + " ")) break;
      type = subtypes_.at(mark);
    }
    using kind = design_port::type;
    const bool has_letters = value.size() == port.width() + 2 &&
                             (value[0] == '\'' || value[0] == '"') &&
                             value.find_first_not_of("\"'UX01ZWLH-") == std::string::npos;
    if (has_letters) {
      port.kind = type == "bit" || starts_with(type, "bit_vector") ? kind::bit : kind::logic;
    } else if (value == "true" || value == "false") {
      port.kind = kind::boolean;
    } else if (starts_with(type, "integer")) {
      port.kind = kind::integer;
      port.left = 31;
      std::string word;
      std::istringstream(type == "integer" ? "is " + subtypes_.at(type)
                                           : between(type, " ", "\n")) >>
          word >> port.first >> word >> port.last;
    } else {
      port.kind = kind::other;
    }
  }

  design_interface found_;
  std::map<std::string, std::string> subtypes_;
  std::set<std::string> own_packages_;
  std::string package_;                          // that is being listed
  std::map<std::string, std::string> prefixes_;  // of each enumeration's literals
  std::size_t shaped_ = 0;
};

/// For a generic that GHDL's -g cannot set: a real, a time, or a vector. `shown` is its default.
std::optional<std::string> wrapper_literal(const std::string& text, const std::string& shown) {
  if (starts_with(shown, "\"")) {
    const std::size_t width = shown.size() - 2;
    if (text.size() == width && text.find_first_not_of("01XZ") == std::string::npos)
      return '"' + text + '"';
    const std::optional<std::uint64_t> value = constant_in(text);
    if (!value || (width < 64 && *value >> width != 0)) return {};
    return fmt::format("\"{:0{}b}\"", *value, width);
  }
  const std::size_t end = std::min(text.find_first_not_of("+-0123456789.eE"), text.size());
  const std::optional<double> number = number_in<double>(text.substr(0, end));
  const std::string unit(trimmed(text.substr(end)));
  const bool is_time = is_among(unit, {"fs", "ps", "ns", "us", "ms", "sec"});
  if (!number || (contains(shown, " fs") ? !is_time : !unit.empty())) return {};
  return fmt::format("{:.15e} {}", *number, unit);
}

/// GHDL has read `text` as this generic's value already, and `shown` is how it printed that.
std::string generic_literal(const std::string& text, const std::string& shown) {
  if (!starts_with(shown, "\"")) return shown;
  std::string literal = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    literal += code >= ' ' && code < 0x7f ? std::string(letter == '"' ? 2 : 1, letter)
                                          : fmt::format("\" & character'val({}) & \"", code);
  }
  return literal + '"';
}

/// A signal's type, with its highest bit {0} or its range {1}; and how its bits {0} cross as
/// the word {1}, of width {2}.
struct vhdl_form {
  const char *type, *send, *receive;
};

vhdl_form form_of(const design_port& port) {
  switch (port.kind) {
    case design_port::type::bit:
      return {"bit_vector({0} downto 0)", "send({1}, to_stdulogicvector({0}))",
              "to_bitvector(received({1}, {2}))"};
    case design_port::type::boolean:
      return {"boolean", "set_word({1}, boolean'pos({0}), 0, 0)", "plane_of({1}, 0) = 1"};
    case design_port::type::integer:
      return {"integer range {1}", "set_word({1}, {0}, 0, 0)", "plane_of({1}, 0)"};
    default:
      return {"std_logic_vector({0} downto 0)", "send({1}, {0})", "received({1}, {2})"};
  }
}

bool has_bits(const design_port& port) {
  return port.kind == design_port::type::logic || port.kind == design_port::type::bit;
}

/// Bit by bit, which suits any type of vector.
std::string association_of(const design_port& port, std::size_t index) {
  if (port.width() == 0) return port.name + " => open";
  if (!port.is_vector)
    return fmt::format("{} => p{}{}", port.name, index, has_bits(port) ? "(0)" : "");
  std::vector<std::string> bits;
  bits.reserve(port.width());
  for (int bit = 0; bit < static_cast<int>(port.width()); ++bit) {
    bits.push_back(fmt::format("{}({}) => p{}({})", port.name,
                               port.right + (port.left < port.right ? -bit : bit), index, bit));
  }
  return joined(bits);
}

class ghdl_mcode : public simulator {
  const char* program() const override { return "ghdl"; }

  design_interface inspect(const design& sources, workshop& shop) const override {
    named_texts settable = sources.parameters, others;
    design_interface found = elaborate(sources, shop, settable, others);
    for (auto& [generic, shown] : found.parameters) {
      for (const auto& [name, text] : settable) {
        if (generic == lower_case(name)) shown = generic_literal(text, shown);
      }
      for (const auto& [name, text] : others) {
        if (generic != lower_case(name)) continue;
        const std::optional<std::string> literal = wrapper_literal(text, shown);
        if (!literal) {
          throw input_error(fmt::format("rtl.parameters.{}: {} is no value like its default, {}",
                                        name, in_quotes(text), shown));
        }
        shown = *literal;
      }
    }
    return found;
  }

  /// Moves the generics that -g refuses to `others`.
  static design_interface elaborate(const design& sources, workshop& shop, named_texts& settable,
                                    named_texts& others) {
    std::vector<std::string> words = analysis(sources, {}, sources.top);
    for (const auto& [name, text] : settable) words.push_back(fmt::format("-g{}={}", name, text));
    // What the design says at time 0 is for the run to judge.
    words.insert(words.end(),
                 {"--disp-tree=port", "--dump-rti", "--stop-time=0ns", "--assert-level=none"});
    const std::filesystem::path home = std::filesystem::absolute(sources.includes.back() / ".");
    try {
      const std::string dump = shop.run(words, sources.stall_limit_s, home);
      if (const std::size_t at = dump.find(" is not bound"); at != std::string::npos) {
        const std::size_t start = dump.rfind('\n', at) + 1;
        throw input_error(with_users_paths(dump.substr(start, at - start), shop.links()) +
                          " has no entity; add its file to rtl.files");
      }
      return elaboration_dump(dump).found();
    } catch (const compile_error& fault) {
      // A std_logic's value needs its quotes.
      for (auto& [name, text] : settable) {
        if (text.size() != 1 || !contains(fault.what(), "'" + text + "' not in enumeration"))
          continue;
        text = fmt::format("'{}'", text);
        return elaborate(sources, shop, settable, others);
      }
      if (contains(fault.what(), "cannot be at the top") && !others.empty()) {
        throw input_error(
            "rtl.parameters." + others.back().first +
            ": GHDL can set a generic of this type only if it has a default; give it one");
      }
      const auto refused = std::find_if(settable.begin(), settable.end(), [&](const auto& each) {
        return contains(fault.what(), "generic override of '" + lower_case(each.first) + "'");
      });
      if (refused == settable.end()) throw;
      others.push_back(*refused);
      settable.erase(refused);
      return elaborate(sources, shop, settable, others);
    }
  }

  std::string wrapper(const design& sources, const design_interface& found,
                      const std::set<std::size_t>& pulled_up) const override {
    std::string signals, pull_ups, outputs, sends, receives;
    std::vector<std::string> ports, generics;
    for (std::size_t i = 0; i < found.ports.size(); ++i) {
      const design_port& port = found.ports[i];
      ports.push_back(association_of(port, i));
      if (port.width() == 0) continue;
      const std::string range =
          fmt::format("{} {} {}", port.first, port.first > port.last ? "downto" : "to", port.last);
      signals +=
          fmt::format("  signal p{} : {};\n", i,
                      fmt::format(fmt::runtime(form_of(port).type), port.width() - 1, range));
      if (port.direction != design_port::way::in) outputs += fmt::format(", p{}", i);
      if (pulled_up.count(i) != 0 && port.kind == design_port::type::logic)
        pull_ups += fmt::format("  p{} <= \"H\";\n", i);
    }
    const std::vector<port_word> words = words_of(found.ports);
    for (std::size_t i = 0; i < words.size(); ++i) {
      const auto [index, low, width, goes_in] = words[i];
      const design_port& port = found.ports[index];
      const std::string bits = has_bits(port)
                                   ? fmt::format("p{}({} downto {})", index, low + width - 1, low)
                                   : fmt::format("p{}", index);
      const vhdl_form form = form_of(port);
      std::string text =
          fmt::format(fmt::runtime(goes_in ? form.receive : form.send), bits, i, width);
      if (!goes_in) {
        sends += fmt::format("      if p{}'event or round'event then {}; end if;\n", index, text);
        continue;
      }
      if (port.direction == design_port::way::inout) {
        if (port.kind != design_port::type::logic) continue;
        text = fmt::format("\"0\" when plane_of({}, 0) = 1 else \"Z\"", i);
      } else {
        text += fmt::format(" after lag({})", i);
      }
      receives += fmt::format("        when {} => {} <= {};\n", i, bits, text);
    }
    for (const auto& each : sources.parameters) {
      for (const auto& [generic, literal] : found.parameters) {
        if (generic == lower_case(each.first))
          generics.push_back(fmt::format("{} => {}", generic, literal));
      }
    }
    return fmt::format(
        fmt::runtime(simulator_template("wrapper.vhd")), fmt::arg("top", sources.top),
        fmt::arg("generics", generics.empty() ? "" : " generic map (" + joined(generics) + ")"),
        fmt::arg("ports", joined(ports, ",\n      ")), fmt::arg("signals", signals),
        fmt::arg("pull_ups", pull_ups), fmt::arg("outputs", outputs), fmt::arg("sends", sends),
        fmt::arg("receives", receives));
  }

  // The mcode back end compiles as it starts, and keeps nothing.
  std::filesystem::path compile(const job& given) const override {
    std::filesystem::path file = given.shop / "wrapper.vhd";
    write_file(file, given.wrapper);
    std::vector<std::string> words = analysis(given.sources, {file}, wrapper_name);
    words.end()[-2] = "-e";
    try {
      given.shop.run(words);
    } catch (const compile_error& fault) {
      // It also fails here for want of afesim's library. The run reports any other fault.
      const std::vector<std::string> after = split(fault.what(), "\"");
      if (after.size() > 1 && contains(after[0], "no actual for generic")) {
        throw input_error(
            fmt::format("the generic {} of {} has no default; set it in rtl.parameters", after[1],
                        given.sources.top));
      }
    }
    return file;
  }

  std::vector<std::string> command(const design& sources, const std::filesystem::path& built,
                                   const std::filesystem::path& libraries) const override {
    std::vector<std::string> words = analysis(sources, {built}, wrapper_name);
    words.insert(words.end(), {"--assert-level=error", "--ieee-asserts=disable-at-0"});
    if (sources.shows_inner_signals)
      words.push_back("--vpi=" + (libraries / "afesim_probes.vpi").string());
    return words;
  }

  bool is_error(const std::string& line, const std::string& /*next_line*/) const override {
    const auto marks = {"(assertion error)", "(assertion failure)",   "(report error)",
                        "(report failure)",  "(psl assertion error)", "(psl assertion failure)",
                        ":error: "};
    return std::any_of(marks.begin(), marks.end(),
                       [&](const char* mark) { return contains(line, mark); });
  }

  /// With -c, the files may come in any order.
  static std::vector<std::string> analysis(const design& sources,
                                           const std::vector<std::string>& more_files,
                                           const std::string& top) {
    std::vector<std::string> words{"ghdl", "-c", "--std=08", "-frelaxed", "-fsynopsys", "-C"};
    words.insert(words.end(), sources.arguments.begin(), sources.arguments.end());
    for (const std::filesystem::path& file : sources.files) words.push_back(absolute(file));
    words.insert(words.end(), more_files.begin(), more_files.end());
    words.insert(words.end(), {"-r", top});
    return words;
  }
};

}  // namespace

const simulator& ghdl() {
  static const ghdl_mcode only;
  return only;
}

}  // namespace afesim::rtl
