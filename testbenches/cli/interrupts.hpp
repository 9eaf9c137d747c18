#pragma once

// Ctrl-C, SIGTERM and SIGHUP, put off until a command has saved what it has.

namespace afesim::cli {

/// From now on these signals are only noted, unless one comes again after a second or more.
void defer_interrupts();
bool is_interrupted();
/// Ends the program by the noted signal, if there is one, so that a calling script stops too.
void obey_interrupt();

/// A closed pipe then fails a write, and does not end the program.
void survive_closed_pipes();
/// The same for a limit on the size of files.
void survive_file_size_limits();

}  // namespace afesim::cli
