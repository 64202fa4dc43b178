#pragma once

namespace orbitsweep::cli {

/// From here on SIGINT, SIGTERM and SIGHUP only leave a note. A second Ctrl-C ends the process at once.
void catch_signals();
/// The first that came, or 0.
int caught_signal();

}  // namespace orbitsweep::cli
