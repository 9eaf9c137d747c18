#include "models/core/batch.hpp"

#include <cstdlib>
#include <string_view>

namespace afesim {

instruction_set find_instruction_set() {
#if defined(__x86_64__) && defined(__GNUC__)
  const char* named = std::getenv("AFESIM_SIMD");
  const std::string_view limit = named == nullptr ? "" : named;
  if (limit == "baseline" || !__builtin_cpu_supports("avx2")) return instruction_set::baseline;
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return has_avx512 && limit != "avx2" ? instruction_set::avx512 : instruction_set::avx2;
#else
  return instruction_set::baseline;
#endif
}

}  // namespace afesim
