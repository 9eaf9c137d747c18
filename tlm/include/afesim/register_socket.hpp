#pragma once

#include <tlm>

namespace afesim {

/// The TLM-2.0 base-protocol target socket for a chip's registers. It may stay unbound.
using register_socket =
    tlm::tlm_target_socket<32, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

}  // namespace afesim
