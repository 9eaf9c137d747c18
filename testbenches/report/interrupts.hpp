#pragma once

// Defers SIGINT, SIGTERM and SIGHUP until a command has written its partial results.

namespace afesim {

/// These signals then only set a flag. Another, a second or more later, ends the program.
void defer_interrupts();
bool is_interrupted();
/// Ends the program with the deferred signal, if there is one, so that a calling script stops too.
void reraise_interrupt();

/// A write to a closed pipe then returns an error instead of killing the program.
void ignore_sigpipe();
/// The same for a write past the file size limit (ulimit -f).
void ignore_sigxfsz();

}  // namespace afesim
