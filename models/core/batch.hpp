#pragma once

// Samples are converted in batches, by plain loops that the compiler vectorises. A sample's result
// must not depend on its batch, nor on the instruction set: so the loops use only IEEE 754's basic
// operations, which round the same in every lane, and never a fused multiply-add.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace afesim {

/// Small enough for a chip's working arrays to stay in the first-level cache.
inline constexpr std::size_t batch_size = 512;

/// A loop is quickest over a multiple of this, as it then needs no scalar rounds at its end.
inline constexpr std::size_t widest_vector = 16;
constexpr std::size_t whole_vectors(std::size_t count) {
  return (count + widest_vector - 1) / widest_vector * widest_vector;
}

template <class T>
struct alignas(64) batch : std::array<T, batch_size> {};

template <class To, class From>
To bits_as(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to{};
  std::memcpy(&to, &from, sizeof to);
  return to;
}

enum class instruction_set { baseline, avx2, avx512 };

/// The best that this processor has, unless the environment's AFESIM_SIMD names a lesser one.
instruction_set find_instruction_set();

#if defined(__x86_64__) && defined(__GNUC__)

// A loop goes by reference, and its last taker runs a copy, whose captures can stay in registers.
// To copy it on the way would stall the processor for longer than a short loop takes.
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] auto with_avx2(const Loop& loop) {
  return Loop(loop)();
}

template <class Loop>
[[gnu::target("avx512f,avx512bw,avx512dq,avx512vl"), gnu::flatten]] auto with_avx512(
    const Loop& loop) {
  return Loop(loop)();
}

/// Calls a loop over `count` samples, as compiled for this processor. It should capture by value.
template <class Loop>
[[gnu::noinline]] auto vectorised(std::size_t count, const Loop& loop) {
  constexpr std::size_t fewest = 4;
  static const instruction_set chosen = find_instruction_set();
  if (count < fewest || chosen == instruction_set::baseline) return Loop(loop)();
  return chosen == instruction_set::avx2 ? with_avx2(loop) : with_avx512(loop);
}

#else

template <class Loop>
auto vectorised(std::size_t /*count*/, const Loop& loop) {
  return Loop(loop)();
}

#endif

/// Calls body(i) for each i below `count`. No call may depend on another.
template <class Body>
[[gnu::always_inline]] inline void for_each_sample(std::size_t count, const Body& body) {
  if (count == 1) return body(0);
  vectorised(count, [count, &body] {
    const Body copy = body;
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
    for (std::size_t i = 0; i < count; ++i) copy(i);
  });
}

/// True if test(i), which gives a std::uint32_t, is not 0 for some i below `count`. It makes every
/// call, and none may depend on another.
template <class Test>
[[gnu::always_inline]] inline bool any_sample(std::size_t count, const Test& test) {
  if (count == 1) return test(0) != 0;
  return vectorised(count, [count, &test] {
    const Test copy = test;
    std::uint32_t found = 0;
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
    for (std::size_t i = 0; i < count; ++i) found |= copy(i);
    return found != 0;
  });
}

/// Whole numbers below this are the low bits of a double that has had it added. AVX2 has no other
/// way between doubles and 64-bit integers.
inline constexpr double whole_limit = 0x1p52;

/// For a value from 0 to below `whole_limit`.
inline std::uint64_t rounded_down(double value) {
  const double biased = value + whole_limit;
  const double floor = biased - (biased - whole_limit > value ? 1 : 0);
  return bits_as<std::uint64_t>(floor) - bits_as<std::uint64_t>(whole_limit);
}

/// For a number below `whole_limit`.
inline double as_double(std::uint64_t whole) {
  return bits_as<double>(whole | bits_as<std::uint64_t>(whole_limit)) - whole_limit;
}

/// Starts to fetch what will be needed after the present batch: a picture does not fit the caches.
inline void prefetch(const void* from, std::size_t bytes) {
#if defined(__GNUC__)
  for (std::size_t i = 0; i < bytes; i += 64)
    __builtin_prefetch(static_cast<const char*>(from) + i, 0, 2);
#endif
}

/// exp(-x) to within 3e-7, for x from 0. Unlike the C library's, it vectorises.
inline float decay(float x) {
  constexpr float rounder = 0x1.8p23F;
  constexpr float log2_e = 1.44269504F, ln_2 = 0.693147181F;
  x = std::min(x, 24.0F);  // far from the subnormal numbers, which are slow
  const float biased = rounder - x * log2_e;
  const float r = -x - (biased - rounder) * ln_2;
  const float r2 = r * r;
  const float series = (1 + r) + r2 * ((0.5F + r * (1 / 6.0F)) +
                                       r2 * (1 / 24.0F + r * (1 / 120.0F) + r2 * (1 / 720.0F)));
  return series * bits_as<float>((bits_as<std::uint32_t>(biased) + 127) << 23);
}

}  // namespace afesim
