#pragma once

#include <tlm>

namespace afesim {

/// The response that a payload's length, data pointer, streaming width and byte enables deserve.
tlm::tlm_response_status check_payload_shape(const tlm::tlm_generic_payload& payload);

bool byte_is_enabled(const tlm::tlm_generic_payload& payload, unsigned index);

}  // namespace afesim
