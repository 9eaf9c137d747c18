#pragma once

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { tda8752_base = 0x1000, tlc5733a_base = 0x2000, tda8784_base = 0x3000 };

/* What the platform gives the driver. A store returns 0 if it succeeded. */
int store(uint32_t address, uint16_t value, uint32_t bytes);
void sleep_us(uint32_t microseconds);

/* Returns the number of stores that failed. */
int start_front_ends(void);

#ifdef __cplusplus
}
#endif
