#include <array>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/dumps/fst_library.hpp"
#include "stimuli/util/files.hpp"
#include "testbenches/trace/dump_writer.hpp"

namespace afesim {

#ifdef AFESIM_HAS_FST

namespace {

class fst_writer : public dump_writer {
 public:
  fst_writer(const std::filesystem::path& file, const contents& given)
      : dump_writer(given.variables), path_(file), handles_(given.variables.size()) {
    // The library does not say why it cannot write.
    output_file(file).close();
    file_.reset(fstWriterCreate(file.c_str(), 1));
    if (!file_) throw input_error(file.string() + ": cannot write it, or its temporary files");
    void* const out = file_.get();
    fstWriterSetPackType(out, FST_WR_PT_LZ4);
    fstWriterSetTimescale(out, given.unit_exponent);
    fstWriterSetVersion(out, given.version.c_str());
    // The same run gives the same bytes.
    fstWriterSetDate(out, std::string(32, ' ').c_str());
    const auto declare = [&](std::size_t index, const std::string& name) {
      const unsigned width = given.variables[index].width;
      handles_[index] =
          fstWriterCreateVar(out, width == 0 ? FST_VT_VCD_REAL : FST_VT_VCD_WIRE, FST_VD_IMPLICIT,
                             width == 0 ? 8 : width, name.c_str(), 0);
    };
    declare_all(given.variables, {[&](const std::string& name) {
                                    fstWriterSetScope(out, FST_ST_VCD_MODULE, name.c_str(),
                                                      nullptr);
                                  },
                                  [&] { fstWriterSetUpscope(out); }, declare});
  }

 private:
  void write(std::uint64_t time, const std::vector<slot*>& changed) override {
    // Writer and reader both hold a whole block in memory.
    constexpr std::size_t changes_in_block = 1 << 17;
    if ((changes_ += changed.size()) > changes_in_block) {
      fstWriterFlushContext(file_.get());
      changes_ = 0;
    }
    fstWriterEmitTimeChange(file_.get(), time);
    for (const slot* each : changed) {
      std::array<char, 32> bits{};
      for (unsigned bit = 0; bit < each->width; ++bit)
        bits[each->width - 1 - bit] =
            "01zx"[(each->value >> bit & 1) | (each->value >> (31 + bit) & 2)];
      fstWriterEmitValueChange(
          file_.get(), handles_[each->index],
          each->width == 0 ? static_cast<const void*>(&each->value) : bits.data());
    }
  }

  void finish() override {
    file_.reset();
    try {
      require_whole_fst(path_);
    } catch (const input_error&) {
      throw input_error(path_.string() + ": cannot write it; is its disk, or that of /tmp, full?");
    }
  }

  std::filesystem::path path_;
  std::unique_ptr<void, void (*)(void*)> file_{nullptr, fstWriterClose};
  std::vector<fstHandle> handles_;
  std::size_t changes_ = 0;
};

}  // namespace

std::unique_ptr<dump_writer> write_fst(const std::filesystem::path& file,
                                       const dump_writer::contents& given) {
  return std::make_unique<fst_writer>(file, given);
}

#else

std::unique_ptr<dump_writer> write_fst(const std::filesystem::path& file,
                                       const dump_writer::contents& /*given*/) {
  throw input_error(file.string() + ": " + no_fst_text);
}

#endif

}  // namespace afesim
