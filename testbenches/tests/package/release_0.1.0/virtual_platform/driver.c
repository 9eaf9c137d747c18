#include "driver.h"

/* 800x600@60 with 0.7 V of video. "afesim pll" gives the last four, in this order. */
static int start_tda8752(void) {
  static const uint8_t writes[][2] = {{1, 53}, {2, 26},   {4, 53},    {5, 26}, {7, 53},
                                      {8, 26}, {9, 0x06}, {10, 0xAA}, {12, 8}, {11, 0x10}};
  int failures = 0;
  for (unsigned i = 0; i < sizeof writes / sizeof writes[0]; ++i) {
    failures += store(tda8752_base + writes[i][0], writes[i][1], 1);
  }
  sleep_us(5000); /* the PLL's capture time */
  return failures;
}

static int start_tlc5733a(void) {
  enum { format_422 = 0x02, pal = 0x04, clamp_from_sync = 0x08 };
  return store(tlc5733a_base, format_422 | pal | clamp_from_sync, 1);
}

/* OFD, cut-offs, 19.5 dB of gain, active-high pulses, black at code 32. */
static int start_tda8784(void) {
  static const uint16_t values[] = {0, 0, 160, 0x018, 64};
  int failures = 0;
  for (unsigned i = 0; i < sizeof values / sizeof values[0]; ++i) {
    failures += store(tda8784_base + 2 * i, values[i], 2);
  }
  return failures;
}

int start_front_ends(void) {
  int failures = start_tda8752();
  failures += start_tlc5733a();
  return failures + start_tda8784();
}
