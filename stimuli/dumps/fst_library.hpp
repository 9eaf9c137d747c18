#pragma once

// GTKWave's fstapi, if the build found its sources.

#ifdef AFESIM_HAS_FST
#include <fstapi.h>
#endif

namespace afesim {

inline constexpr const char* no_fst_text =
    "this afesim was built without FST; install verilator, whose package has GTKWave's library, "
    "and build again";

}
