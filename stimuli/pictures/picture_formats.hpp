#pragma once

#include <string>
#include <string_view>

#include "afesim/picture.hpp"

namespace afesim {

// Each decoder throws input_error with the cause alone; the caller knows the file's name.
picture decode_png(std::string_view bytes);
picture decode_jpeg(std::string_view bytes);
picture decode_bmp(std::string_view bytes);
picture decode_pnm(std::string_view bytes);
std::string encode_png(const picture& image);

/// Throws input_error for an empty or oversized picture. Call it before allocating.
void check_picture_size(std::size_t width, std::size_t height);

}  // namespace afesim
