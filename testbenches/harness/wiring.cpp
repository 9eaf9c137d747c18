#include "testbenches/harness/wiring.hpp"

#include "testbenches/harness/port_names.hpp"

namespace afesim::rtl {
namespace {

using way = design_port::way;

class wiring_reader {
 public:
  wiring_reader(key_table& keys, const std::vector<design_port>& ports, const board_layout& board)
      : keys_(keys), ports_(ports), board_(board) {
    result_.nets = nets_of(board);
    for (const design_port& each : ports) is_fed_.emplace_back(each.width());
  }

  wiring read() {
    for (const auto& [key, name] : keys_.keys_in("rtl.clocks")) {
      const double hz = keys_.required(key, keys_.quantity(key, "Hz", 1, 10e9));
      result_.clocks.emplace_back(input_bit(key, name), hz);
    }
    for (const auto& [key, name] : keys_.keys_in("rtl.resets")) {
      const bool is_high =
          keys_.required(key, keys_.choice<bool>(key, {{"low", false}, {"high", true}}));
      result_.resets.push_back(input_bit(key, name));
      result_.resets.back().is_inverted = !is_high;
    }
    for (const auto& [key, name] : keys_.keys_in("rtl.ports")) {
      const std::vector<std::string> targets = keys_.required(key, keys_.words(key));
      keys_.blame(key, [&, &written = name] { bind(field_named(ports_, written), targets); });
    }
    read_picture();
    if (const auto clock = keys_.text("rtl.capture_clock")) {
      result_.capture_clock = keys_.blame("rtl.capture_clock", [&] {
        return fitted(ports_, field_named(ports_, *clock), 1, "a clock");
      });
    }
    bind_by_name();
    refuse_unfed_inputs();
    join_pins();
    return std::move(result_);
  }

 private:
  struct target {
    std::size_t net;
    bit_field bits;  // of the net
    bool is_half_of_pad;
  };

  void feed(const bit_field& bits) {
    is_named_.insert(bits.port);
    for (unsigned bit = bits.low; bit < bits.low + bits.width; ++bit) {
      if (is_fed_[bits.port][bit])
        throw input_error(ports_[bits.port].name + " has two drivers; keep one");
      is_fed_[bits.port][bit] = true;
    }
  }

  bit_field input_bit(const std::string& key, const std::string& name) {
    return keys_.blame(key, [&] {
      const bit_field bits = fitted(ports_, field_named(ports_, name), 1, "a clock or a reset");
      if (ports_[bits.port].direction != way::in) throw input_error(name + " is no input");
      feed(bits);
      return bits;
    });
  }

  void read_picture() {
    result_.picture = read_picture_fields(keys_, ports_, result_.nets);
    if (!result_.picture) return;
    if (const auto& tready = result_.picture->tready)
      keys_.blame("rtl.picture.axis", [&] { feed(*tready); });
    // An output such as r or hsync is then not meant for the pin of its name.
    std::vector<bit_field> fields = result_.picture->data;
    for (const bit_field& each : result_.picture->next_data) fields.push_back(each);
    for (const auto& each : result_.picture->controls) fields.push_back(each.second);
    for (const bit_field& each : fields) {
      if (ports_[each.port].direction == way::out) is_named_.insert(each.port);
    }
  }

  /// Those of this width, if there are any.
  std::vector<std::string> digital_names(unsigned width = 0) const {
    std::vector<std::string> names;
    for (const net& each : result_.nets) {
      if (!each.is_analog() && (width == 0 || each.width() == width)) names.push_back(each.name);
    }
    return names.empty() && width != 0 ? digital_names() : names;
  }

  target target_named(const std::string& written) const {
    selection wanted(written);
    const std::size_t dot = wanted.name.rfind('.');
    const std::string ending = dot == std::string::npos ? "" : lower_case(wanted.name.substr(dot));
    const bool is_half = ending == ".pull" || ending == ".release";
    if (is_half) wanted.name.resize(dot);
    wanted.is_inverted ^= ending == ".pull";
    for (std::size_t i = 0; i < result_.nets.size(); ++i) {
      const net& each = result_.nets[i];
      if (lower_case(each.name) != lower_case(wanted.name)) continue;
      if (each.is_analog())
        throw input_error(each.name + " is analog, and the board drives or loads it");
      return {i, wanted.within(static_cast<int>(each.width()) - 1, 0), is_half};
    }
    throw input_error(fmt::format("the board has no pin or signal {}; did you mean {}?",
                                  in_quotes(wanted.name), nearest(wanted.name, digital_names())));
  }

  /// Several targets lie side by side, the highest first, or all hang on an output of one bit.
  void bind(bit_field bits, const std::vector<std::string>& targets) {
    const design_port& port = ports_[bits.port];
    is_named_.insert(bits.port);
    if (targets.empty() || (targets.size() == 1 && lower_case(targets[0]) == "open")) return;
    if (const auto value = constant_in(targets[0]); value && targets.size() == 1)
      return tie(bits, *value);
    unsigned width = 0;
    for (const std::string& each : targets)
      width += constant_in(each) ? 1 : target_named(each).bits.width;
    const bool fans_out = bits.width == 1 && port.direction != way::in && width == targets.size();
    if (!fans_out) bits = fitted(ports_, bits, width, joined(targets, " with "));
    if (port.kind == design_port::type::integer && port.direction == way::in && width < 32)
      feed({bits.port, width, 32 - width});
    for (auto each = targets.rbegin(); each != targets.rend(); ++each) {
      const std::optional<std::uint64_t> value = constant_in(*each);
      bits.width = value ? 1 : target_named(*each).bits.width;
      value ? tie(bits, *value) : connect(bits, target_named(*each));
      if (!fans_out) bits.low += bits.width;
    }
  }

  void tie(const bit_field& bits, std::uint64_t value) {
    const design_port& port = ports_[bits.port];
    if (port.direction != way::in)
      throw input_error(port.name + " is no input, so it takes no constant");
    if (bits.width < 64 && value >> bits.width != 0)
      throw input_error(fmt::format("{} does not fit in {} bit{}", value, bits.width,
                                    bits.width == 1 ? "" : "s"));
    const auto [least, most] = std::minmax(port.first, port.last);
    if (const auto number = static_cast<std::int64_t>(value);
        port.kind == design_port::type::integer && bits.width == 32 &&
        (number < least || number > most))
      throw input_error(fmt::format("{} takes only {} to {}", port.name, least, most));
    feed(bits);
    result_.constants.emplace_back(bits, value);
  }

  void connect(bit_field bits, const target& to) {
    const design_port& port = ports_[bits.port];
    const net& wire = result_.nets[to.net];
    bits.is_inverted ^= to.bits.is_inverted;
    if (to.is_half_of_pad && port.direction != way::out)
      throw input_error(
          fmt::format("{} is no output; bind it to \"{}\" itself", port.name, wire.name));
    if (port.direction == way::inout && (port.width() != 1 || bits.is_inverted))
      throw input_error(
          port.name +
          " is an inout, which can be bound only if it has one bit, and is not inverted");
    const bool reads =
        port.direction == way::in || (port.direction == way::inout && !wire.is_input());
    if (port.direction == way::inout || (!reads && !to.is_half_of_pad && port.width() == 1 &&
                                         (wire.is_open_drain() || wire.name == "SCL"))) {
      result_.pulled_up.insert(bits.port);
    }
    if (reads) {
      feed(bits);
      return result_.reads.push_back({bits, to.net, to.bits.low});
    }
    const link* other = driver_of(to.net);
    if (!wire.is_input() || (other != nullptr && !wire.is_open_drain())) {
      throw input_error(
          fmt::format("{} has two drivers, the output {} and {}; to leave the output unbound, "
                      "write ports = {{ {} = \"open\" }}",
                      wire.name, port.name,
                      other != nullptr ? "the output " + ports_[other->bits.port].name
                                       : (wire.pin ? "the chip" : "the source"),
                      port.name));
    }
    result_.drives.push_back({bits, to.net});
  }

  const link* driver_of(std::size_t net) const {
    const auto found = std::find_if(result_.drives.begin(), result_.drives.end(),
                                    [net](const link& each) { return each.net == net; });
    return found == result_.drives.end() ? nullptr : &*found;
  }

  void bind_by_name() {
    for (const net& wire : result_.nets) {
      const std::optional<std::size_t> port = find_port(ports_, wire.port_name());
      if (!port || is_named_.count(*port) != 0 || wire.is_analog() || ports_[*port].width() == 0)
        continue;
      try {
        bind({*port, 0, ports_[*port].width()}, {wire.name});
      } catch (const input_error& fault) {
        keys_.refuse("rtl.ports", fmt::format("{} binds to {} by its name, but {}",
                                              ports_[*port].name, wire.name, fault.what()));
      }
    }
  }

  void refuse_unfed_inputs() const {
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const design_port& port = ports_[i];
      const auto fed =
          static_cast<unsigned>(std::count(is_fed_[i].begin(), is_fed_[i].end(), true));
      if (port.direction == way::inout && port.width() == 1 && is_named_.count(i) == 0) {
        keys_.refuse("rtl.ports",
                     fmt::format("the inout {0} is bound to nothing; give it a pin such as SDA, or "
                                 "write ports = {{ {0} = \"open\" }}",
                                 port.name));
      }
      if (port.direction != way::in || (fed == port.width() && fed != 0)) continue;
      if (port.width() == 0) keys_.blame("rtl.ports", [&] { field_named(ports_, port.name); });
      lines.push_back(fed != 0 ? "a part of " + port.name
                               : fmt::format("{} (nearest: {})", port.name,
                                             nearest(port.name, digital_names(port.width()))));
    }
    if (lines.empty()) return;
    keys_.refuse(
        "rtl.ports",
        fmt::format("nothing drives the input{} {}; give each a pin, a source's signal or a "
                    "constant here, or name it in rtl.clocks or rtl.resets",
                    lines.size() == 1 ? "" : "s", joined(lines)));
  }

  void join_pins() {
    for (const auto& [leader, follower] : board_.joined_pins) {
      const link* driver = driver_of(target_named(leader).net);
      const std::size_t net = target_named(follower).net;
      if (driver != nullptr && driver_of(net) == nullptr)
        result_.drives.push_back({driver->bits, net});
    }
  }

  key_table& keys_;
  const std::vector<design_port>& ports_;
  const board_layout& board_;
  wiring result_;
  std::vector<std::vector<bool>> is_fed_;  // each bit of each input
  std::set<std::size_t> is_named_;         // ports that do not bind by their names
};

}  // namespace

void declare_wiring_keys(key_table& keys) {
  for (const char* table : {"rtl.clocks", "rtl.resets", "rtl.ports"}) keys.keys_in(table);
  keys.declare("rtl.capture_clock");
  for (const std::string name : {"clock", "data", "de", "vsync", "hsync", "axis", "backpressure",
                                 "valid", "line", "pixel", "hold"}) {
    keys.declare("rtl.picture." + name);
  }
}

wiring wiring_of(key_table& keys, const std::vector<design_port>& ports,
                 const board_layout& board) {
  return wiring_reader(keys, ports, board).read();
}

}  // namespace afesim::rtl
