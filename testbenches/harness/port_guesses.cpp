#include "testbenches/harness/port_guesses.hpp"

#include <cctype>
#include <optional>
#include <set>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"

namespace afesim::rtl {
namespace {

using word_list = std::initializer_list<std::string_view>;

/// A port, and the words of its name: "pixClk_i" has pix, clk and i.
struct named_port : design_port {
  explicit named_port(const design_port& port) : design_port(port) {
    std::string spaced;
    for (std::size_t i = 0; i < name.size(); ++i) {
      const auto letter = static_cast<unsigned char>(name[i]);
      const auto last = static_cast<unsigned char>(name[i == 0 ? 0 : i - 1]);
      const bool starts_word = (std::isupper(letter) != 0 && std::islower(last) != 0) ||
                               (std::isdigit(letter) != 0) != (std::isdigit(last) != 0);
      spaced += std::string(starts_word ? " " : "") + name[i];
    }
    words = split(lower_case(spaced), "_ \\");
  }

  bool says(word_list any) const {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return is_among(word, any); });
  }
  bool has(std::string_view part) const { return contains(lower_case(name), part); }
  bool is_in() const { return direction == way::in; }
  bool fits(unsigned bits) const { return width() == bits || kind == type::integer; }
  bool is_clock() const {
    return width() == 1 && (has("clk") || has("clock")) && !says({"en", "ce"});
  }
  bool is_vsync() const { return width() == 1 && (has("vsync") || says({"vs", "fval"})); }
  bool is_hsync() const { return width() == 1 && (has("hsync") || says({"hs"})); }
  bool is_low_active() const {
    return says({"n", "b", "l", "ni", "nrst", "nreset"}) || has("rstn") || has("resetn") ||
           has("rstb") || has("resetb");
  }

  /// 0 for red or Y, and so on.
  std::optional<std::size_t> plane() const {
    if (says({"r", "red", "y", "luma", "ad"})) return 0;
    if (says({"g", "green", "grn", "u", "cb", "bd"})) return 1;
    if (says({"b", "blue", "blu", "v", "cr", "cd"})) return 2;
    return {};
  }

  std::vector<std::string> words;
  std::string table = {}, value = {}, note = {};  // the guess
};

class guesser {
 public:
  guesser(const std::vector<design_port>& ports, const std::vector<net>& nets)
      : ports_(ports.begin(), ports.end()), nets_(nets), buses_(buses_in(nets)) {}

  std::string tables() {
    const named_port* stream_mark = guess_picture();
    for (named_port& port : ports_) bind_by_name(port);
    for (named_port& port : ports_) {
      if (port.table.empty() && port.width() != 0) guess_pin(port);
    }
    for (named_port& port : ports_) {
      if (port.table.empty()) guess_the_rest(port);
    }
    std::string text =
        table("clocks", "Ports that get a free-running clock.") +
        table("resets", "Ports that are held at this level for the first 10 us.") +
        table(
            "ports",
            "A pin, a source's signal or a constant. An output takes its pin over from the board.");
    if (stream_mark == nullptr) {
      return text +
             "\n# No pixel stream was found, so the picture is taken at the chip's pins. To judge "
             "one of the\n"
             "# design's, add [rtl.picture]; see docs/rtl.md.\n";
    }
    return fmt::format("{}\n# Where the picture comes out.\n[rtl.picture]\nclock = {}\n{}", text,
                       picture_clock(*stream_mark), picture_);
  }

 private:
  template <class Test>
  named_port* find(Test test) {
    const auto found = std::find_if(ports_.begin(), ports_.end(), test);
    return found == ports_.end() ? nullptr : &*found;
  }

  template <class Test>
  named_port* find_output(Test test) {
    return find(
        [&](const named_port& port) { return !port.is_in() && port.table.empty() && test(port); });
  }

  const net* net_named(std::string_view name) const {
    const auto found = std::find_if(nets_.begin(), nets_.end(),
                                    [&](const net& each) { return each.name == name; });
    return found == nets_.end() ? nullptr : &*found;
  }

  const net* chip_clock() const {
    return net_named("CKADCO") != nullptr ? net_named("CKADCO") : net_named("CLK");
  }

  void add_to_picture(const char* key, named_port& port) {
    port.table = "picture";
    picture_ += fmt::format("{} = {}\n", key, toml_string(port.name));
  }

  /// Returns the port that marks a pixel, or null.
  const named_port* guess_picture() {
    if (named_port* valid = find_output([](const auto& port) { return port.says({"tvalid"}); })) {
      const std::string prefix = valid->name.substr(0, lower_case(valid->name).rfind("tvalid"));
      for (named_port& port : ports_) {
        if (starts_with(port.name, prefix + "t") || starts_with(port.name, prefix + "T"))
          port.table = "picture";
      }
      picture_ = fmt::format(
          "axis = {}\n# backpressure = 0.2  # the share of clocks at which tready is low\n",
          toml_string(prefix.substr(0, prefix.find_last_not_of('_') + 1)));
      return valid;
    }
    const auto counter = [&](word_list names) {
      return find_output([&](const auto& port) {
        return port.width() > 1 && port.width() != 24 && port.says(names) &&
               !port.says({"data", "rgb"});
      });
    };
    named_port* valid = find_output([](const auto& port) {
      return port.width() == 1 &&
             port.says({"de", "den", "valid", "dv", "active", "we", "lval", "href"});
    });
    named_port* vsync = find_output([](const auto& port) { return port.is_vsync(); });
    named_port* line = counter({"line", "row", "vcount", "vpos"});
    named_port* pixel = counter({"pixel", "column", "col", "hcount", "hpos", "x"});
    // Y is also the luma, so the name that is most like the column's goes first.
    if (line == nullptr && pixel != nullptr) {
      line = find_output([&](const auto& port) {
        return port.says({"y"}) && (port.words.front() == pixel->words.front() ||
                                    port.words.back() == pixel->words.back());
      });
    }
    if (line == nullptr) line = counter({"y"});
    if (valid == nullptr || (vsync == nullptr && (line == nullptr || pixel == nullptr)))
      return nullptr;
    add_to_picture(vsync != nullptr ? "de" : "valid", *valid);
    if (vsync != nullptr) {
      add_to_picture("vsync", *vsync);
      if (named_port* hsync = find_output([](const auto& port) { return port.is_hsync(); }))
        add_to_picture("hsync", *hsync);
    } else {
      add_to_picture("line", *line);
      add_to_picture("pixel", *pixel);
    }
    guess_picture_data();
    return valid;
  }

  void guess_picture_data() {
    const unsigned bits = buses_.front()->width();
    const auto all_bits = static_cast<unsigned>(buses_.size()) * bits;
    if (named_port* packed =
            find_output([&](const auto& port) { return port.width() == all_bits; }))
      return add_to_picture("data", *packed);
    std::vector<std::string> names;
    for (std::size_t plane = 0; plane < buses_.size(); ++plane) {
      named_port* port =
          find_output([&](const auto& each) { return each.fits(bits) && each.plane() == plane; });
      if (port == nullptr) port = find_output([&](const auto& each) { return each.fits(bits); });
      if (port != nullptr) port->table = "picture";
      names.push_back(toml_string(port == nullptr ? "?" : port->name));
    }
    picture_ += fmt::format("data = [{}]  # a port or a slice for each plane\n", joined(names));
  }

  /// The clock that shares a word with the stream, or an output, or the chip's. A comment names the
  /// others.
  std::string picture_clock(const named_port& mark) const {
    std::string best = "?";
    std::vector<std::string> others;
    int best_score = -1;
    for (const named_port& port : ports_) {
      const bool is_chips = port.value == toml_string(chip_clock()->name);
      if (!port.is_clock() && !is_chips) continue;
      const bool is_kin = port.words.front() == mark.words.front() && mark.words.size() > 1;
      const int score = (is_kin && !is_chips ? 8 : 0) +
                        (!port.is_in() && port.value.empty() ? 4 : 0) +
                        (port.says({"aclk"}) ? 4 : 0) + (is_chips && port.is_in() ? 2 : 0) +
                        (port.is_in() ? 1 : 0);
      if (score > best_score) best = port.name, best_score = score;
      others.push_back(port.name);
    }
    others.erase(std::remove(others.begin(), others.end(), best), others.end());
    return toml_string(best) +
           (others.empty() ? "" : "  # check: or is the stream on " + joined(others, " or ") + "?");
  }

  bool bind(named_port& port, std::string_view name, const std::string& suffix = "") {
    const net* wire = net_named(name);
    if (wire == nullptr || wire->is_analog() || !port.fits(wire->width())) return false;
    if (port.direction == design_port::way::out &&
        (!wire->is_input() || !driven_.insert(wire).second))
      return false;
    port.table = "ports";
    port.value = toml_string(wire->name + suffix);
    taken_.insert(wire);
    return true;
  }

  void bind_by_name(named_port& port) {
    for (const net& wire : nets_) {
      if (!port.table.empty() || lower_case(port.name) != wire.port_name()) continue;
      // A design that puts out the chip's clock needs one of its own.
      const bool makes_clock = find_output([](const auto& each) {
        return each.is_clock() && each.says({"adc", "afe"});
      });
      if (port.is_in() && wire.name == "CLK" && makes_clock) return;
      if (bind(port, wire.name) || port.is_in()) return;
      port.table = "ports";
      port.value = toml_string("open");
      port.note = "or it would bind to the pin of its name";
    }
  }

  /// A pad's output is idle if another port enables it.
  bool guess_bus_pin(named_port& port, const std::string& pin) {
    const std::string name = lower_case(pin);
    if (!port.has(name) || port.has("sclk") || port.has("sdata") || port.width() != 1) return false;
    if (port.direction != design_port::way::out) return bind(port, pin);
    const auto releases = [](const named_port& each) {
      return each.says({"t", "oen", "padoen", "release", "hiz"});
    };
    const auto enables = [&](const named_port& each) {
      return each.has(name) &&
             (releases(each) || each.says({"oe", "en", "pull", "drive", "low", "pd"}));
    };
    if (enables(port))
      return bind(port, pin, releases(port) || port.is_low_active() ? ".release" : ".pull");
    return find(enables) != nullptr || bind(port, pin);
  }

  void guess_pin(named_port& port) {
    if (guess_bus_pin(port, "SDA") || guess_bus_pin(port, "SCL")) return;
    if (port.is_in() && guess_input(port)) return;
    for (const net& wire : nets_) {
      const std::string name = lower_case(wire.name.substr(wire.name.find('.') + 1));
      const bool is_named = port.says({name}) || (name.size() > 3 && port.has(name));
      if (is_named && wire.name != "CLK" && (port.is_in() != wire.is_input()) &&
          bind(port, wire.name))
        return;
    }
    if (port.is_in()) return;
    if (port.has("clamp") && (bind(port, "CLP") || bind(port, "EXTCLP") || bind(port, "CLPOB")))
      return;
    if (port.says({"sck"}) && (bind(port, "SCLK") || bind(port, "SCL"))) return;
    if (port.says({"mosi", "sdo"}) && (bind(port, "SDATA") || bind(port, "SDA"))) return;
    if (port.says({"cs", "csn", "ss"}) && bind(port, "SEN")) return;
    if (port.is_clock() && port.says({"adc", "afe"})) bind(port, "CLK");
  }

  bool guess_input(named_port& port) {
    if (port.is_vsync()) return bind(port, "source.vsync");
    if (port.has("ref") && !port.is_clock() && bind(port, "CKREFO")) return true;
    if (port.is_hsync() || port.has("sync"))
      return bind(port, "source.hsync") || bind(port, "source.sync");
    if (port.is_clock()) {
      const bool is_pixel_clock =
          port.has("pix") || port.says({"adc", "afe", "pclk", "dclk", "px", "vid", "video", "cap"});
      return is_pixel_clock && taken_.count(chip_clock()) == 0 && bind(port, chip_clock()->name);
    }
    if (const auto plane = buses_.size() == 1 ? 0 : port.plane();
        plane && bind(port, buses_[*plane]->name))
      return true;
    std::vector<const net*> wires = buses_;
    if (port.has("mode") && net_named("MODE1") != nullptr)
      wires = {net_named("MODE1"), net_named("MODE0")};
    if (port.width() != wires.size() * wires.front()->width()) return false;
    port.table = "ports";
    port.value =
        "[" + joined(wires, ", ", [](const net* each) { return toml_string(each->name); }) + "]";
    return true;
  }

  void guess_the_rest(named_port& port) {
    if (!port.is_in()) return;
    if (port.width() == 1 && (port.has("rst") || port.has("reset")) && !port.has("first") &&
        !port.has("burst")) {
      port.table = "resets";
      port.value = toml_string(port.is_low_active() ? "low" : "high");
    } else if (port.is_clock()) {
      const auto reads_data = [&] {
        return find([&](const auto& each) {
          return contains(each.value, '"' + buses_.front()->name + '"');
        });
      };
      const bool is_only_clock = find([&](const auto& each) {
                                   return &each != &port && each.is_in() && each.is_clock();
                                 }) == nullptr;
      if (is_only_clock && taken_.count(chip_clock()) == 0 && reads_data() != nullptr &&
          bind(port, chip_clock()->name))
        return;
      const auto number =
          std::find_if(port.words.begin(), port.words.end(),
                       [](const std::string& word) { return number_in<unsigned>(word) > 3U; });
      port.table = "clocks";
      port.value = toml_string((number == port.words.end() ? "50" : *number) + " MHz");
      port.note = "check the rate";
    } else {
      port.table = "ports";
      port.value = port.width() == 1 && (port.says({"en", "enable", "ready", "start", "ce"}) !=
                                         port.is_low_active())
                       ? "1"
                       : "0";
      port.note = fmt::format("check: an input of {} bit{} that fits no pin", port.width(),
                              port.width() == 1 ? "" : "s");
    }
  }

  std::string table(const std::string& name, const char* purpose) const {
    std::string text;
    std::vector<std::string> unbound;
    for (const named_port& port : ports_) {
      if (port.table.empty() && name == "ports") unbound.push_back(port.name);
      if (port.table != name) continue;
      text += fmt::format("{} = {}{}{}\n", toml_key(port.name), port.value,
                          port.note.empty() ? "" : "  # ", port.note);
    }
    if (!unbound.empty()) text += "# Outputs that drive no pin: " + joined(unbound) + "\n";
    return text.empty() ? "" : fmt::format("\n# {}\n[rtl.{}]\n{}", purpose, name, text);
  }

  std::vector<named_port> ports_;
  const std::vector<net>& nets_;
  std::vector<const net*> buses_;
  std::set<const net*> taken_, driven_;
  std::string picture_;
};

}  // namespace

std::string guessed_tables(const std::vector<design_port>& ports, const std::vector<net>& nets) {
  return guesser(ports, nets).tables();
}

}  // namespace afesim::rtl
