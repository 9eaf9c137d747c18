#include "testbenches/cli/replay_gauge.hpp"

#include <algorithm>
#include <unistd.h>

#include "stimuli/util/files.hpp"

namespace afesim::cli {

namespace {

/// The file descriptor's offset over the file's size, which works for any format and for gzip. A
/// pipe has no size.
std::optional<double> fraction_read(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) return {};
  for (const auto& open_file : std::filesystem::directory_iterator("/proc/self/fd", error)) {
    if (!is_same_file(open_file, file)) continue;
    const off_t position = lseek(std::stoi(open_file.path().filename()), 0, SEEK_CUR);
    if (position > 0) return static_cast<double>(position) / static_cast<double>(size);
  }
  return error ? std::nullopt : std::optional(1.0);  // it was read whole, and closed
}

}  // namespace

progress_gauge replay_gauge(const std::vector<dump_file>& files) {
  std::vector<std::pair<std::filesystem::path, const dump_reader*>> sources;
  sources.reserve(files.size());
  for (const dump_file& each : files) sources.emplace_back(each.path, each.reader.get());
  return [sources]() -> std::optional<double> {
    double end_s = 0;
    for (const auto& [path, reader] : sources) {
      const std::optional<double> fraction = fraction_read(path);
      if (!fraction) return {};
      end_s =
          std::max(end_s, (reader->seconds(reader->end_time()) - reader->seconds(0)) / *fraction);
    }
    if (end_s <= 0) return {};
    return sc_core::sc_time_stamp().to_seconds() / end_s;
  };
}

}  // namespace afesim::cli
