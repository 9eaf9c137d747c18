/*
 * How a simulator that `afesim run` has started reaches the board. It is not public: only the
 * wrappers that afesim writes use it. A word is one of words_of() the design's ports. Times are in
 * picoseconds, and AFESIM_FAILED in place of one means that the run is over.
 */
#pragma once

#include "afesim/hdl.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For a simulator that owns the time, as afesim/hdl.h does for a chip. */
void afesim_design_set(int word, int bits, int unknown, int floating);
int64_t afesim_design_advance(int64_t time_ps);
int afesim_design_next_change(void);
/* Plane 0 has the bits that are 1, plane 1 those that are X, and plane 2 those that are Z. */
int afesim_design_plane(int word, int plane);
int afesim_design_is_clock(int word);
int afesim_design_is_input(int word);
/* Also runs as the process exits. */
void afesim_design_finish(void);

/* A signal inside the design, for the trace. Returns its number, or -1 if it is not wanted. */
int afesim_design_add_probe(const char* name, int width);
/* `bits` has a letter for each, the highest first. */
void afesim_design_set_probe(int probe, int64_t time_ps, const char* bits);

/* A Verilated variable. The words come first, without names, and then any inner signals. */
struct afesim_net {
  const char* name;
  void* address;
  int width;
};
/* Runs the whole simulation. `evaluate` returns when it must be called again. */
int afesim_design_host(const struct afesim_net* nets, int count,
                       int64_t (*evaluate)(int64_t time_ps), void (*finish)(void));

#ifdef __cplusplus
}
#endif
