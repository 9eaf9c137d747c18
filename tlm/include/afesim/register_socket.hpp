#pragma once

#include <typeindex>

#include <tlm>

// Only an installed afesim has it.
#if __has_include("built_with.hpp")
#include "built_with.hpp"
#endif

namespace afesim {

namespace detail {

/// Which of its functions are virtual depends on SystemC's version.
// NOLINTBEGIN(modernize-use-override)
template <unsigned Width>
struct other_width : tlm::tlm_base_target_socket_b<Width> {
  unsigned get_bus_width() const { return Width; }
  std::type_index get_protocol_types() const { return typeid(tlm::tlm_base_protocol_types); }
  tlm::tlm_socket_category get_socket_category() const { return tlm::TLM_TARGET_SOCKET; }
};
// NOLINTEND(modernize-use-override)

template <unsigned... Widths>
struct other_widths : other_width<Widths>... {};

}  // namespace detail

/// A base-protocol target socket for a bus of 8 to 1024 bits. The bytes of a payload are in address
/// order, as they are on any little-endian bus.
template <sc_core::sc_port_policy Policy>
class any_width_socket : public tlm::tlm_target_socket<32, tlm::tlm_base_protocol_types, 1, Policy>,
                         public detail::other_widths<8, 16, 64, 128, 256, 512, 1024> {
  using base = tlm::tlm_target_socket<32, tlm::tlm_base_protocol_types, 1, Policy>;
  using forward = tlm::tlm_fw_transport_if<>;
  using backward = tlm::tlm_bw_transport_if<>;

 public:
  using base::base;
  using base::bind;
  using base::operator();
  using base::get_bus_width;
  using base::get_protocol_types;
  using base::get_socket_category;

  /// Binds it to an initiator's socket.
  template <unsigned Width>
  void bind(tlm::tlm_base_initiator_socket_b<Width>& initiator) {
    initiator.get_base_port()(get_base_interface());
    get_base_port()(initiator.get_base_interface());
  }
  /// The same as bind().
  template <unsigned Width>
  void operator()(tlm::tlm_base_initiator_socket_b<Width>& initiator) {
    bind(initiator);
  }

  /// \cond
  // All widths share one port and one export.
  sc_core::sc_port_b<backward>& get_base_port() override { return base::get_base_port(); }
  const sc_core::sc_port_b<backward>& get_base_port() const override {
    return base::get_base_port();
  }
  sc_core::sc_export<forward>& get_base_export() override { return *this; }
  const sc_core::sc_export<forward>& get_base_export() const override { return *this; }
  forward& get_base_interface() override { return base::get_base_interface(); }
  const forward& get_base_interface() const override { return base::get_base_interface(); }
  /// \endcond
};

/// The socket for a chip's registers. It may stay unbound.
using register_socket = any_width_socket<sc_core::SC_ZERO_OR_MORE_BOUND>;

}  // namespace afesim
