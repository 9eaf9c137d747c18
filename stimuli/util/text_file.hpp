#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include "stimuli/util/byte_file.hpp"

namespace afesim {

/// Reads a text file as UTF-8 with "\n" line ends. The file may be gzipped, and in UTF-8, UTF-16 or
/// Windows-1252. Every reader of text uses this class.
class text_file {
 public:
  /// Throws input_error.
  explicit text_file(const std::filesystem::path& file) : bytes_(file) {}
  explicit text_file(byte_file bytes) : bytes_(std::move(bytes)) {}

  /// Appends the next part of the text. False at the end, or after an error().
  bool read_into(std::string& text);
  /// Why the text ended early; empty if it did not.
  const std::string& error() const { return error_; }

 private:
  enum class encoding { unknown, bytes, utf16_little, utf16_big };

  bool read_block();
  void detect_encoding();
  void decode_bytes(std::string& text, bool at_end);
  void decode_utf16(std::string& text, bool at_end);
  void unify_line_ends(std::string& text, std::size_t from);

  byte_file bytes_;
  std::string undecoded_;
  encoding encoding_ = encoding::unknown;
  bool after_cr_ = false;
  std::string error_;
};

}  // namespace afesim
