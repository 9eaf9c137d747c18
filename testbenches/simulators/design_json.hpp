#pragma once

// As CBOR, which unlike JSON's text takes any bytes in a path.

#include <string>

#include <nlohmann/json.hpp>

#include "testbenches/simulators/design.hpp"

namespace afesim::rtl {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(design_port, name, direction, kind, left, right, is_vector,
                                   first, last)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(design_interface, ports, parameters, reads, is_verilog_2005)

inline std::string packed(const nlohmann::json& value) {
  std::string bytes;
  nlohmann::json::to_cbor(value, bytes);
  return bytes;
}

/// Damaged bytes give a value that is discarded.
inline nlohmann::json unpacked(const std::string& bytes) {
  return nlohmann::json::from_cbor(bytes, true, false);
}

}  // namespace afesim::rtl
