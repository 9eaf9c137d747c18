#pragma once

#include <cstdint>

#include <systemc>

namespace afesim {

/// A four-state bus of up to 32 bits, with one writer. It acts as its base class does, but moves
/// the bits as words, where that one copies and compares vectors of any length.
template <int Width>
class data_bus final : public sc_core::sc_signal<sc_dt::sc_lv<Width>> {
 public:
  explicit data_bus(const char* name = sc_core::sc_gen_unique_name("bus"))
      : sc_core::sc_signal<sc_dt::sc_lv<Width>>(name) {}

  void write(const sc_dt::sc_lv<Width>& bits) override {
    new_ = {bits.get_word(0), bits.get_cword(0)};
    this->request_update();
  }

  /// X reads 1, and Z reads 0.
  std::uint32_t word() const { return present_.data; }
  bool is_known() const { return present_.control == 0; }

 private:
  struct planes {
    std::uint32_t data = (1ULL << Width) - 1, control = data;
  };

  void update() override {
    if (new_.data == present_.data && new_.control == present_.control) return;
    this->m_cur_val.set_word(0, present_.data = new_.data);
    this->m_cur_val.set_cword(0, present_.control = new_.control);
    sc_core::sc_signal_channel::do_update();
  }

  planes present_, new_;
};

}  // namespace afesim
