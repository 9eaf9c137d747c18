#pragma once

#include <memory>
#include <string>

#include <systemc>

namespace afesim {

/// A port that may stay unbound.
class pin {
 public:
  virtual ~pin() = default;
  /// Makes an unbound output carry its value all the same, for a tracer. Call it at the end of
  /// elaboration.
  virtual void keep_driven() {}

 private:
  friend class component;
  virtual void rest_if_unbound() = 0;
};

/// A module whose pins may stay unbound.
class component : public sc_core::sc_module {
 protected:
  explicit component(const sc_core::sc_module_name& name) : sc_module(name) {}
  void before_end_of_elaboration() override;
};

namespace detail {

/// What an unbound pin is tied to.
template <class T>
struct rest_signal : sc_core::sc_signal<T> {
  rest_signal(const sc_core::sc_object& port, const T& level)
      : sc_core::sc_signal<T>(
            sc_core::sc_gen_unique_name((std::string(port.basename()) + "_rest").c_str(), true),
            level) {}
  bool watched = false;
  bool driven = false;  ///< by an HDL simulator, which tells only at run time what is connected
};

}  // namespace detail

/// An sc_in that rests at a harmless level when unbound.
template <class T>
class input : public sc_core::sc_in<T>, public pin {
 public:
  explicit input(const char* name, T rest_level = T{})
      : sc_core::sc_in<T>(name), rest_level_(rest_level) {}

  const T& rest_level() const { return rest_level_; }
  /// True if nothing was bound. Known from the end of elaboration.
  bool rests() const {
    const auto* rest = dynamic_cast<const detail::rest_signal<T>*>(this->get_interface());
    return rest != nullptr && !rest->driven;
  }

 private:
  void rest_if_unbound() override {
    if (this->bind_count() != 0) return;
    rest_ = std::make_unique<detail::rest_signal<T>>(*this, rest_level_);
    this->bind(*rest_);
  }

  T rest_level_;
  std::unique_ptr<detail::rest_signal<T>> rest_;
};

/// An sc_out that costs nothing when unbound.
template <class T>
class output : public sc_core::sc_out<T>, public pin {
 public:
  explicit output(const char* name) : sc_core::sc_out<T>(name) {}

  /// False if nobody can see the value. Known from the start of simulation.
  bool live() const { return live_; }
  void drive(const T& value) {
    if (live_) this->write(value);
  }
  void keep_driven() override {
    if (auto* rest = tied_off()) rest->watched = true;
  }

 private:
  detail::rest_signal<T>* tied_off() {
    return dynamic_cast<detail::rest_signal<T>*>(this->get_interface());
  }
  void rest_if_unbound() override {
    if (this->bind_count() != 0) return;
    rest_ = std::make_unique<detail::rest_signal<T>>(*this, T{});
    this->bind(*rest_);
  }
  void start_of_simulation() override { live_ = tied_off() == nullptr || tied_off()->watched; }

  bool live_ = true;
  std::unique_ptr<detail::rest_signal<T>> rest_;
};

/// A quantity inside a chip, for traces. sc_find_object("chip.pll.control_v") returns one.
template <class T>
class probe : public sc_core::sc_signal<T> {
 public:
  explicit probe(const char* name, T initial = T{}) : sc_core::sc_signal<T>(name, initial) {}
  const char* kind() const override { return "afesim::probe"; }
};

}  // namespace afesim
