#pragma once

// Random TLM payloads, and the answers that docs/library.md promises for them.

#include <algorithm>
#include <set>

#include "testbenches/tests/hardening/storm.hpp"

namespace afesim::test {

struct register_map {
  unsigned byte_count;
  unsigned bytes_per_register;
};

/// Mostly a sound write. Its arrays are exactly as long as it says, for ASan's sake.
struct random_payload : tlm::tlm_generic_payload {
  bytes data, enables;

  random_payload(dice& chance, const register_map& map) {
    const auto is_odd = [&] { return chance.one_in(10); };
    const unsigned size = map.bytes_per_register;
    const unsigned registers = map.byte_count / size;
    const unsigned offset = size * chance.from(0, registers - 1);
    const std::uint64_t base =
        chance.among<std::uint64_t>({0, 0x80, 0x100, 1ULL << 32, 1ULL << 63, ~0ULL - 15});
    set_address(is_odd() ? base + chance.from(0, 15) : offset);
    set_command(is_odd() ? chance.among({tlm::TLM_READ_COMMAND, tlm::TLM_IGNORE_COMMAND})
                         : tlm::TLM_WRITE_COMMAND);

    data = bytes(is_odd() ? chance.from(0, 20) : size * chance.from(1, std::min(registers, 3U)));
    for (std::size_t i = 0; i < data.size(); ++i) {
      data[i] = static_cast<std::uint8_t>(chance.from(0, i % size == 0 || is_odd() ? 255 : 3));
    }
    set_data_ptr(is_odd() ? nullptr : data.data());
    set_data_length(static_cast<unsigned>(data.size()));
    set_streaming_width(is_odd() ? chance.among({0U, 1U, 4U, ~0U}) : get_data_length());

    if (!chance.one_in(5)) return;
    enables = bytes(chance.from(1, 5));
    for (std::uint8_t& each : enables) {
      each = is_odd() ? 0x5a : chance.among<std::uint8_t>({0x00, 0xff});
    }
    set_byte_enable_ptr(enables.data());
    set_byte_enable_length(is_odd() ? 0 : static_cast<unsigned>(enables.size()));
  }

  /// One for each fault, as the manual does not rank them.
  std::set<tlm::tlm_response_status> errors_on(const register_map& map) const {
    std::set<tlm::tlm_response_status> errors;
    const unsigned length = get_data_length();
    const unsigned size = map.bytes_per_register;
    if (get_address() >= map.byte_count || has_enabled_byte_past(map.byte_count) ||
        get_address() % size != 0) {
      errors.insert(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    }
    if (is_read()) errors.insert(tlm::TLM_COMMAND_ERROR_RESPONSE);
    if (length == 0 || get_streaming_width() < length || length % size != 0) {
      errors.insert(tlm::TLM_BURST_ERROR_RESPONSE);
    }
    if (has_bad_enables(size)) errors.insert(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    if (get_data_ptr() == nullptr && get_command() != tlm::TLM_IGNORE_COMMAND) {
      errors.insert(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
    return errors;
  }

 private:
  bool has_enabled_byte_past(unsigned end) const {
    for (unsigned i = 0; i < get_data_length(); ++i) {
      const bool is_enabled = get_byte_enable_length() == 0 || enables[i % enables.size()] == 0xff;
      if (is_enabled && get_address() + i >= end) return true;
    }
    return false;
  }

  bool has_bad_enables(unsigned register_size) const {
    if (enables.empty()) return false;
    bool splits_register = false;
    for (std::size_t i = 0; i < data.size(); ++i) {
      splits_register |=
          enables[i % enables.size()] != enables[(i - i % register_size) % enables.size()];
    }
    return splits_register || get_byte_enable_length() == 0 ||
           std::count(enables.begin(), enables.end(), 0x5a) != 0;
  }
};

/// Sends random payloads to a chip's register socket, through each of its calls.
struct wild_initiator : initiator {
  static constexpr double longest_delay_s = 20 * us;

  register_map map;
  std::function<bool()> may_lack_supply = [] { return false; };

  explicit wild_initiator(const register_map& registers) : map(registers) {}

  void send_one(storm_dice& chance) {
    random_payload payload(chance, map);
    INFO(name() << " at " << now_s() << " s: command " << payload.get_command() << ", address "
                << payload.get_address() << ", length " << payload.get_data_length());
    const bytes before = peek();
    if (!(chance.one_in(4) ? debug(payload) : transport(chance, payload))) CHECK(peek() == before);
  }

 private:
  bytes peek() {
    request all(tlm::TLM_READ_COMMAND, 0, bytes(map.byte_count));
    socket->transport_dbg(all);
    return all.data;
  }

  // These two return whether the registers may have changed.
  bool debug(random_payload& payload) {
    const std::uint64_t room =
        map.byte_count - std::min<std::uint64_t>(payload.get_address(), map.byte_count);
    const unsigned count = socket->transport_dbg(payload);
    CHECK(count <= std::min<std::uint64_t>(room, payload.get_data_length()));
    return count != 0 && payload.is_write();
  }

  bool transport(storm_dice& chance, random_payload& payload) {
    sc_core::sc_time delay(chance.one_in(2) ? 0 : chance.between(1 * ps, longest_delay_s),
                           sc_core::SC_SEC);
    if (chance.one_in(2)) {
      socket->b_transport(payload, delay);
    } else {
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      if (chance.one_in(5)) phase = chance.among({tlm::END_REQ, tlm::BEGIN_RESP, tlm::END_RESP});
      const bool is_request = phase == tlm::BEGIN_REQ;
      const tlm::tlm_sync_enum answer = socket->nb_transport_fw(payload, phase, delay);
      if (!is_request) return false;
      CHECK(answer == tlm::TLM_COMPLETED);
    }
    std::set<tlm::tlm_response_status> allowed = payload.errors_on(map);
    if (allowed.empty()) allowed.insert(tlm::TLM_OK_RESPONSE);
    if (may_lack_supply()) allowed.insert(tlm::TLM_GENERIC_ERROR_RESPONSE);
    INFO(payload.get_response_string());
    CHECK(allowed.count(payload.get_response_status()) == 1);
    return payload.is_response_ok() && payload.is_write();
  }
};

}  // namespace afesim::test
