#pragma once

#include <filesystem>
#include <memory>
#include <string>

struct gzFile_s;

namespace afesim {

/// A text file, however it was saved, as UTF-8 with "\n" line ends. It may be gzipped, in UTF-16 or
/// in Windows-1252. All text comes in through here.
class text_file {
 public:
  /// Throws input_error.
  explicit text_file(const std::filesystem::path& file);

  /// Appends the next part of the text. False at the end, or if there is a fault().
  bool read_into(std::string& text);
  /// Why the text ended early, if it did.
  const std::string& fault() const { return fault_; }

 private:
  enum class encoding { unknown, bytes, utf16_little, utf16_big };

  bool read_block();
  void detect_encoding();
  void decode_bytes(std::string& text, bool at_end);
  void decode_utf16(std::string& text, bool at_end);
  void unify_line_ends(std::string& text, std::size_t from);

  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> stream_;
  std::string undecoded_;
  encoding encoding_ = encoding::unknown;
  bool after_return_ = false;
  std::string fault_;
};

}  // namespace afesim
