#pragma once

// The part of IEEE 1364's VPI that the shell uses, so that afesim builds without a simulator. The
// standard fixes these functions' names, the layouts and the numbers.

#include <cstdint>

namespace afesim::vpi {

struct object;
using handle = object*;

namespace relation {
inline constexpr int scope = 84, present_call = 85, argument = 89, net = 36, reg = 48,
                     variables = 100, inner_scope = 92;
}
namespace property {
inline constexpr int type = 1, name = 2, full_name = 3, size = 4, time_precision = 12;
}
namespace format {
inline constexpr int binary_text = 1, scalar = 5, real = 7, string = 8, vector = 9;
}
namespace reason {
inline constexpr int value_change = 1, read_write_synch = 6, after_delay = 9,
                     start_of_simulation = 11, end_of_simulation = 12;
}
inline constexpr int module_type = 32, real_type = 47, array_type = 116, system_task = 1,
                     no_delay = 1, finish = 67;
inline constexpr int simulation_time = 2, no_time = 3;

struct time {
  std::int32_t type = simulation_time;
  std::uint32_t high = 0, low = 0;
  double real = 0;
};

/// (0, 1) is Z and (1, 1) is X.
struct vector_word {
  std::uint32_t aval, bval;
};

struct value {
  std::int32_t format;
  union {
    const char* string;
    std::int32_t scalar;
    double real;
    vector_word* vector;
  } as = {};
};

struct callback {
  std::int32_t reason;
  std::int32_t (*routine)(callback*);
  handle watched;
  vpi::time* time;
  vpi::value* value;
  std::int32_t index;
  void* user_data;
};

struct system_call {
  std::int32_t type, function_type;
  const char* name;
  std::int32_t (*on_call)(char*);
  std::int32_t (*on_compile)(char*);
  std::int32_t (*size)(char*);
  char* user_data;
};

struct command_line {
  std::int32_t argc;
  char** argv;
  char *product, *version;
};

extern "C" {
handle vpi_register_systf(const system_call*);
handle vpi_register_cb(callback*);
handle vpi_handle(std::int32_t relation, handle);
handle vpi_handle_by_name(const char*, handle scope);
handle vpi_iterate(std::int32_t relation, handle);
handle vpi_scan(handle iterator);
std::int32_t vpi_get(int property, handle);
char* vpi_get_str(std::int32_t property, handle);
void vpi_get_time(handle, time*);
void vpi_get_value(handle, value*);
handle vpi_put_value(handle, value*, time*, std::int32_t flags);
std::int32_t vpi_put_userdata(handle, void*);
void* vpi_get_userdata(handle);
std::int32_t vpi_get_vlog_info(command_line*);
std::int32_t vpi_printf(const char* format, ...);
std::int32_t vpi_flush();
void vpi_control(std::int32_t operation, ...);
/// Icarus Verilog's own: the exit status.
void vpip_set_return_value(int status);
}

}  // namespace afesim::vpi
