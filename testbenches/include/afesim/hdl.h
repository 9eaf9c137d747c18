/**
 * @file
 * The C interface through which the chips follow another simulator's time, in its process. The
 * Verilog and VHDL modules are shells over it. Link with libafesim_hdl.so; see docs/hdl.md.
 *
 * Add every chip and checker first. Then, whenever an input changes and whenever the time that
 * afesim_advance() returned has come: set the inputs, call afesim_advance(), and copy the pins that
 * afesim_next_change() names. Times are in picoseconds. Call it from one thread.
 *
 * After bad input or a fatal check, the cause is printed, and every function that takes a time
 * returns AFESIM_FAILED. The simulator should then stop, with a non-zero status.
 */
#pragma once

#include <stdint.h>  // NOLINT(modernize-deprecated-headers): this header is C

#ifdef __cplusplus
extern "C" {
#endif

/** In place of a time, a verdict or a handle. */
#define AFESIM_FAILED (-1)
/** In place of a time: nothing will happen until an input changes. */
#define AFESIM_NEVER INT64_MAX

/** A logic input's levels, coded as IEEE 1800's svLogic. */
enum afesim_level { AFESIM_LOW, AFESIM_HIGH, AFESIM_Z, AFESIM_X };

/** What a pin carries, and which way. */
enum afesim_pin_kind {
  AFESIM_LOGIC_INPUT,
  AFESIM_ANALOG_INPUT,
  AFESIM_OPEN_DRAIN,   /**< a logic input, and an output that is either low or floating */
  AFESIM_LOGIC_OUTPUT, /**< copy these first: one may be the clock that launched the data */
  AFESIM_DATA_OUTPUT,  /**< copy these a delta cycle later, as a non-blocking assignment does */
  AFESIM_ANALOG_OUTPUT
};

/** The bits of afesim_take_pixel()'s `controls`: the checker's ports of those names. */
enum afesim_control {
  AFESIM_DE = 1,
  AFESIM_HSYNC = 2,
  AFESIM_VSYNC = 4,
  AFESIM_TVALID = 8,
  AFESIM_TREADY = 16,
  AFESIM_TUSER = 32,
  AFESIM_TLAST = 64,
  AFESIM_VALID = 128,
  AFESIM_CONTROL_UNKNOWN = 256, /**< one of those, or a counter, is X while it matters */
  AFESIM_DATA_UNKNOWN = 512     /**< a bit of the data is X or Z */
};

/** The bits of a checker's verdict. */
enum afesim_verdict { AFESIM_DONE = 1, AFESIM_PASSED = 2 };

/** Sends the messages to `print` instead of standard output. Each ends with a newline. */
void afesim_print_with(void (*print)(const char* text));

/**
 * Adds a chip, and returns its handle. `instance` is its name in messages, `part` is one of
 * "afesim list", and `scenario` and `set` are the modules' SCENARIO and SET. `precision` is the
 * simulator's, as a power of ten: -12 for 1 ps.
 */
int afesim_add_chip(const char* instance, const char* part, const char* scenario, const char* set,
                    int precision);
/** Pins count from 0, in the order of the module's ports. Returns null after the last one. */
const char* afesim_pin_name(int chip, int pin);
/** One of afesim_pin_kind. */
int afesim_kind_of_pin(int chip, int pin);

/**
 * For speed, name the outputs that you read, before the first afesim_advance(). If you name any,
 * the others may never change. Returns 1.
 */
int afesim_use_output(int chip, int pin);

/** Takes effect in the next afesim_advance(). An input rests until it is other than AFESIM_Z. */
void afesim_set_level(int chip, int pin, int level);
/** Likewise. An input rests until it is set. */
void afesim_set_voltage(int chip, int pin, double volts);
/** Likewise: writes a register, given by its name or its decimal address, without the bus. */
void afesim_write_register(int chip, const char* name, int value);

/**
 * Runs all chips to the end of `time_ps`, then applies what was set for this one, and returns when
 * to call again. The first call takes every chip's inputs as levels that were there all along.
 */
int64_t afesim_advance(int chip, int64_t time_ps);
/** An output that has changed since this function last named it, or -1 if there is none. */
int afesim_next_change(int chip);
/** An output's bits. One that is unknown is random, by chip.seed, and a floating one is 0. */
int afesim_bits(int chip, int pin);
/** Those that are X. */
int afesim_unknown_bits(int chip, int pin);
/** Those that are Z. */
int afesim_floating_bits(int chip, int pin);
/** An analog output. */
double afesim_voltage(int chip, int pin);

/** Adds a picture checker with the parameters of afesim_picture_checker, and returns its handle. */
int afesim_add_checker(const char* instance, const char* scenario, const char* set,
                       const char* chip, const char* folder);
/** Call it at each rising edge of the stream's clock. Returns the verdict so far. */
int afesim_take_pixel(int checker, int64_t time_ps, int controls, int data, int line, int pixel);
/** Call it about every 10 us after time 0, until it is done. Returns the verdict so far. */
int afesim_poll_checker(int checker, int64_t time_ps, int hold);

/** Ends the simulation, and writes what checkers have not. It also runs as the process exits. */
void afesim_finish(void);

#ifdef __cplusplus
}
#endif
