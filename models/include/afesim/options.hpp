#pragma once

namespace afesim {

enum class corner_mode {
  ideal,    ///< no noise and no error
  typical,  ///< the data sheet's typical figures
  worst,    ///< just inside its limits
};

enum class timing_mode {
  datasheet,  ///< data outputs have their real delays, and changing bits are X in between
  cycle,      ///< data outputs change one delta cycle after the clock edge
};

enum class start_mode {
  cold,     ///< every loop pulls in from power-on
  settled,  ///< a loop jumps to its end point when it has been programmed, then runs as ever
};

}  // namespace afesim
