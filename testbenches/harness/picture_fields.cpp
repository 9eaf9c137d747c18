#include "testbenches/harness/port_names.hpp"

namespace afesim::rtl {
namespace {

class picture_reader {
 public:
  picture_reader(key_table& keys, const std::vector<design_port>& ports,
                 const std::vector<net>& nets)
      : keys_(keys), ports_(ports), buses_(buses_in(nets)) {}

  picture_fields read() {
    result_.clock =
        required("clock", one_bit("clock"), "name the port whose rising edge takes a pixel");
    result_.hold = one_bit("hold");
    const std::optional<std::string> axis = keys_.text(key("axis"));
    const int forms = (axis ? 1 : 0) + (has("de") || has("vsync") || has("hsync") ? 1 : 0) +
                      (has("valid") || has("line") || has("pixel") ? 1 : 0);
    if (forms != 1)
      keys_.refuse("rtl.picture",
                   "give one of three forms: de and vsync; axis; or valid, line and pixel");
    if (axis) {
      read_axis(*axis);
    } else if (has("de") || has("vsync") || has("hsync")) {
      add(AFESIM_DE, required("de", one_bit("de"), "name the port that is high with each pixel"));
      add(AFESIM_VSYNC,
          required("vsync", one_bit("vsync"), "de needs it, to find the frame's start"));
      if (const auto hsync = one_bit("hsync")) add(AFESIM_HSYNC, *hsync);
    } else {
      add(AFESIM_VALID,
          required("valid", one_bit("valid"), "name the port that is high with each pixel"));
      result_.line = counter("line");
      result_.pixel = counter("pixel");
    }
    result_.backpressure = keys_.quantity(key("backpressure"), "", 0, 0.99).value_or(0);
    if (result_.backpressure != 0 && !result_.tready)
      keys_.refuse(key("backpressure"), "needs axis, with a tready input");
    if (has("data") || !axis) read_data();
    return result_;
  }

 private:
  static std::string key(const std::string& name) { return "rtl.picture." + name; }
  bool has(const std::string& name) const { return keys_.settings().count(key(name)) != 0; }
  void add(unsigned control, const bit_field& bits) {
    result_.controls.emplace_back(control, bits);
  }

  bit_field required(const std::string& name, const std::optional<bit_field>& bits,
                     const std::string& remedy) const {
    if (!bits) keys_.refuse(key(name), "is missing; " + remedy);
    return *bits;
  }

  bit_field one_bit(const std::string& name, const std::string& written) const {
    return keys_.blame(key(name),
                       [&] { return fitted(ports_, field_named(ports_, written), 1, name); });
  }

  std::optional<bit_field> one_bit(const std::string& name) {
    const std::optional<std::string> written = keys_.text(key(name));
    return written ? std::optional(one_bit(name, *written)) : std::nullopt;
  }

  bit_field counter(const std::string& name) {
    const std::string written = keys_.required(key(name), keys_.text(key(name)));
    bit_field bits = keys_.blame(key(name), [&] { return field_named(ports_, written); });
    bits.width = std::min(bits.width, 32U);
    return bits;
  }

  void read_axis(const std::string& prefix) {
    const std::string stem = prefix.empty() || prefix.back() == '_' ? prefix : prefix + "_";
    const auto port = [&](const char* name) {
      return keys_.blame(key("axis"), [&] { return field_named(ports_, stem + name); });
    };
    add(AFESIM_TVALID, one_bit("axis", stem + "tvalid"));
    add(AFESIM_TLAST, one_bit("axis", stem + "tlast"));
    add(AFESIM_TUSER, {port("tuser").port});  // its lowest bit starts a frame
    if (find_port(ports_, stem + "tready")) {
      result_.tready = one_bit("axis", stem + "tready");
      if (ports_[result_.tready->port].direction != design_port::way::in)
        keys_.refuse(key("axis"),
                     stem + "tready is an output; name the stream that leaves the design");
    }
    if (has("data")) return;
    bit_field data = port("tdata");
    // It is padded to whole bytes.
    if (data.width != 2 * all_bits()) data.width = std::min(data.width, all_bits());
    keys_.blame(key("axis"), [&] { take_packed(data); });
  }

  /// One pixel, or two with the first in the lower half, as in AXI4-Stream video.
  void take_packed(bit_field bits) {
    if (bits.width == 2 * all_bits()) {
      bits.width = all_bits();
      result_.next_data = {{bits.port, bits.low + bits.width, bits.width, bits.is_inverted}};
    }
    result_.data = {fitted(ports_, bits, all_bits(), "a pixel")};
  }

  unsigned all_bits() const {
    return static_cast<unsigned>(buses_.size()) * buses_.front()->width();
  }

  void read_data() {
    const std::vector<std::string> names = keys_.required(key("data"), keys_.words(key("data")));
    const std::size_t planes = buses_.size(), count = names.size();
    if (count == 1)
      return keys_.blame(key("data"), [&] { take_packed(field_named(ports_, names.front())); });
    if (count != 2 && count != planes && count != 2 * planes) {
      keys_.refuse(key("data"), fmt::format("has {} entries; give one for each of a pixel's {} "
                                            "planes, or one for all",
                                            count, planes));
    }
    const bool is_packed = count == 2;
    for (std::size_t i = 0; i < count; ++i) {
      const bit_field bits = keys_.blame(key("data"), [&] {
        return fitted(ports_, field_named(ports_, names[i]),
                      is_packed ? all_bits() : buses_.front()->width(),
                      is_packed ? "a pixel" : "a plane");
      });
      (count == planes || i < count / 2 ? result_.data : result_.next_data).push_back(bits);
    }
  }

  key_table& keys_;
  const std::vector<design_port>& ports_;
  std::vector<const net*> buses_;
  picture_fields result_{};
};

}  // namespace

std::optional<picture_fields> read_picture_fields(key_table& keys,
                                                  const std::vector<design_port>& ports,
                                                  const std::vector<net>& nets) {
  if (!keys.has_section("rtl.picture")) return {};
  return picture_reader(keys, ports, nets).read();
}

}  // namespace afesim::rtl
