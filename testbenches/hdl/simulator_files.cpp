#include "testbenches/hdl/simulator_files.hpp"

#include <algorithm>
#include <cctype>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/hdl/module_text.hpp"

namespace afesim::hdl {

namespace {

namespace fs = std::filesystem;

/// Another job may be doing the same, so each file appears whole. One that is right is left alone,
/// or make would build again.
template <class Make>
void put_in_place(const fs::path& file, bool is_right, Make make) {
  if (is_right) return;
  const fs::path draft = fmt::format("{}.{}", file.string(), getpid());
  fs::remove(draft);
  make(draft);
  fs::rename(draft, file);
}

void link(const fs::path& target, const fs::path& name) {
  std::error_code missing;
  put_in_place(name, fs::read_symlink(name, missing) == target,
               [&](const fs::path& draft) { fs::create_symlink(target, draft); });
}

}  // namespace

std::string missing_program(const std::string& name) {
  return fmt::format("{0} is not on the PATH; on Debian, install it with 'apt install {0}'", name);
}

bool is_plain_path(const std::string& path) {
  return std::all_of(path.begin(), path.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || contains("/._-+", std::string(1, static_cast<char>(c)));
  });
}

fs::path private_folder() {
  fs::path folder = fmt::format("/tmp/afesim-{:x}", geteuid());
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  if (lstat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) ||
      status.st_uid != geteuid() || (status.st_mode & (S_IWGRP | S_IWOTH)) != 0) {
    throw input_error(folder.string() +
                      ": the modules go here, so it must be a folder that only you can write to; "
                      "remove it, or make /tmp writable");
  }
  return folder;
}

simulator_files prepare_simulator_files(const fs::path& library_folder) {
  const std::map<std::string, std::string> files = module_files();
  std::string identity = library_folder.string();
  for (const auto& [name, text] : files) identity += text;
  boost::crc_32_type checksum;
  checksum.process_bytes(identity.data(), identity.size());

  const fs::path folder = private_folder() / fmt::format("{:08x}", checksum.checksum());
  const fs::path short_library = folder.string() + ".so";
  make_output_folder(folder);
  link(library_folder / "libafesim_hdl.so", short_library);
  for (const char* name : {"libafesim_hdl.so", "afesim.vpi"})
    link(library_folder / name, folder / name);
  for (const auto& [name, raw_text] : files) {
    const std::string text = replaced(raw_text, library_placeholder, short_library.string());
    put_in_place(folder / name,
                 fs::exists(folder / name) && read_bytes(folder / name, 1 << 24) == text,
                 [&](const fs::path& draft) { write_file(draft, text); });
  }
  return {folder, is_plain_path(library_folder) ? library_folder : folder};
}

}  // namespace afesim::hdl
