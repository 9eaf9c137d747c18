#pragma once

#include "afesim/picture.hpp"

namespace afesim {

/// Between 8-bit RGB and ITU-R BT.601's Y (16 to 235), U and V (16 to 240, neutral at 128).
picture rgb_to_yuv(picture image);
picture yuv_to_rgb(picture image);

/// Between 8-bit RGB and Pr, Y and Pb, which fill the codes. HD has the weights of ITU-R BT.709.
picture rgb_to_prypb(picture image, bool is_hd);
picture prypb_to_rgb(picture image, bool is_hd);

}  // namespace afesim
