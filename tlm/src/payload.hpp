#pragma once

#include <algorithm>

#include <tlm>

namespace afesim {

/// Checks the length, data pointer, streaming width and byte enables, and returns the response.
inline tlm::tlm_response_status check_payload_shape(const tlm::tlm_generic_payload& payload) {
  const unsigned length = payload.get_data_length();
  if (length == 0 || payload.get_streaming_width() < length) return tlm::TLM_BURST_ERROR_RESPONSE;
  if (payload.get_data_ptr() == nullptr && payload.get_command() != tlm::TLM_IGNORE_COMMAND) {
    return tlm::TLM_GENERIC_ERROR_RESPONSE;
  }
  if (const unsigned char* enables = payload.get_byte_enable_ptr()) {
    const unsigned count = payload.get_byte_enable_length();
    const auto defined = [](unsigned char enable) {
      return enable == TLM_BYTE_ENABLED || enable == TLM_BYTE_DISABLED;
    };
    if (count == 0 || !std::all_of(enables, enables + count, defined)) {
      return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    }
  }
  return tlm::TLM_OK_RESPONSE;
}

inline bool byte_is_enabled(const tlm::tlm_generic_payload& payload, unsigned index) {
  const unsigned char* enables = payload.get_byte_enable_ptr();
  return enables == nullptr || payload.get_byte_enable_length() == 0 ||
         enables[index % payload.get_byte_enable_length()] == TLM_BYTE_ENABLED;
}

/// Whether the payload starts, and all its enabled bytes lie, within `size` bytes from `base`.
inline bool is_in_range(const tlm::tlm_generic_payload& payload, unsigned size,
                        sc_dt::uint64 base = 0) {
  const sc_dt::uint64 first = payload.get_address() - base;
  if (first >= size) return false;
  for (auto i = static_cast<unsigned>(size - first); i < payload.get_data_length(); ++i) {
    if (byte_is_enabled(payload, i)) return false;
  }
  return true;
}

/// Over the whole address space, and for both kinds of access: writes have side effects.
inline bool decline_dmi(tlm::tlm_dmi& dmi) {
  dmi.init();
  dmi.allow_read_write();
  return false;
}

}  // namespace afesim
