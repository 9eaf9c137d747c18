#include <map>

#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/hdl/simulator_files.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/simulators/simulator.hpp"
#include "testbenches/simulators/verilog_wrapper.hpp"

namespace afesim::rtl {
namespace {

using xml = boost::property_tree::ptree;

std::string attribute(const xml& node, const std::string& name) {
  return node.get("<xmlattr>." + name, "");
}

/// The data types of Verilator's XML.
class type_table {
 public:
  explicit type_table(const xml& table) {
    for (const auto& each : table) types_[attribute(each.second, "id")] = &each;
  }

  void shape(design_port& port, const std::string& id) const {
    const auto& [tag, node] = *types_.at(id);
    const int width = width_of(id);
    const bool has_range = tag == "basicdtype" && width != 0;
    port.left = has_range ? node.get("<xmlattr>.left", 0) : width - 1;
    port.right = has_range ? node.get("<xmlattr>.right", 0) : 0;
    port.is_vector = width > 1;
    if (width == 0) port.kind = design_port::type::other;
  }

 private:
  /// 0 for a type that is not packed.
  int width_of(const std::string& id) const {
    if (types_.count(id) == 0) return 0;
    const auto& [tag, node] = *types_.at(id);
    if (tag == "basicdtype") {
      if (is_among(attribute(node, "name"), {"real", "string", "event", "chandle"})) return 0;
      return std::abs(node.get("<xmlattr>.left", 0) - node.get("<xmlattr>.right", 0)) + 1;
    }
    if (tag == "refdtype" || tag == "enumdtype") return width_of(attribute(node, "sub_dtype_id"));
    if (tag == "packarraydtype") {
      const xml& range = node.get_child("range");
      const int count =
          std::abs(bound(std::next(range.begin())->second) - bound(range.back().second)) + 1;
      return count * width_of(attribute(node, "sub_dtype_id"));
    }
    int width = 0;
    for (const auto& [member_tag, member] : node) {
      if (member_tag != "memberdtype") continue;
      const int own = width_of(attribute(member, "sub_dtype_id"));
      width = tag == "uniondtype" ? std::max(width, own) : width + own;
    }
    return width;
  }

  /// From "32'sh2".
  static int bound(const xml& constant) {
    const std::string text = attribute(constant, "name");
    return static_cast<int>(number_in<unsigned>(text.substr(text.find('h') + 1), 16).value_or(0));
  }

  std::map<std::string, const xml::value_type*> types_;
};

design_interface interface_in_xml(const std::filesystem::path& file) {
  xml document;
  read_xml(file.string(), document);
  const xml& root = document.get_child("verilator_xml");
  design_interface found;
  for (const auto& [tag, each] : root.get_child("files"))
    found.reads.push_back(attribute(each, "filename"));
  const std::string top = attribute(root.get_child("cells.cell.cell"), "submodname");
  const type_table types(root.get_child("netlist.typetable"));
  for (const auto& [module_tag, module] : root.get_child("netlist")) {
    if (module_tag != "module" || attribute(module, "name") != top) continue;
    for (const auto& [tag, item] : module) {
      const std::string name = attribute(item, "name"), way = attribute(item, "dir");
      if (tag == "var" && attribute(item, "param") == "true")
        found.parameters.emplace_back(name, "");
      if (tag != "var" || way.empty()) continue;
      using direction = design_port::way;
      design_port& port = found.ports.emplace_back(design_port{
          name,
          way == "input" ? direction::in : (way == "output" ? direction::out : direction::inout)});
      types.shape(port, attribute(item, "dtype_id"));
    }
  }
  return found;
}

class verilator_compiler : public simulator {
  const char* program() const override { return "verilator"; }

  design_interface inspect(const design& sources, workshop& shop) const override {
    return in_either_verilog([&](bool is_2005) {
      verilate(sources, verilog_wrapper(sources, {}, {}, true), is_2005, shop, {"--xml-only"});
      return interface_in_xml(shop / "obj/Vtop.xml");
    });
  }

  std::string wrapper(const design& sources, const design_interface& found,
                      const std::set<std::size_t>& pulled_up) const override {
    return verilog_wrapper(sources, found.ports, pulled_up, true);
  }

  std::filesystem::path compile(const job& given) const override {
    for (const char* tool : {"make", "g++"}) {
      if (!is_installed(tool)) throw input_error(hdl::missing_program(tool));
    }
    workshop& shop = given.shop;
    std::string rows;
    const std::vector<port_word> words = words_of(given.found.ports);
    for (std::size_t i = 0; i < words.size(); ++i)
      rows += fmt::format("{{nullptr, &model->w{}, {}}},\n", i, words[i].width);
    write_file(shop / "words.inc", rows);
    write_file(shop / "main.cpp", simulator_template("verilated_main.cpp"));
    std::vector<std::string> options{"--cc",     "--exe", "-O3",     "-CFLAGS", "-DVL_USER_FATAL",
                                     "-LDFLAGS", "-ldl",  "main.cpp"};
    if (given.sources.shows_inner_signals) options.emplace_back("--public-flat-rw");
    verilate(given.sources, given.wrapper, given.found.is_verilog_2005, shop, options);

    // Verilator's own library takes longer to compile than most designs, and is the same for all.
    std::vector<std::string> texts = given.sources.arguments;
    texts.push_back(given.version);
    const std::string prefix = digest_of(texts) + "-";
    const auto library = {"verilated.o", "verilated_threads.o", "verilated_timing.o",
                          "verilated_dpi.o"};
    for (const std::string name : library) {
      if (const auto kept = given.cache.find(prefix + name)) copy_file(*kept, shop / "obj" / name);
    }
    shop.run({"make", "-s", "-C", "obj", "-f", "Vtop.mk",
              fmt::format("-j{}", regress::usable_cores()), "OPT_FAST=-O2", "OPT_GLOBAL=-O1"});
    for (const std::string name : library) {
      if (exists(shop / "obj" / name) && !given.cache.find(prefix + name))
        given.cache.store(prefix + name, shop / "obj" / name);
    }
    return shop / "obj/Vtop";
  }

  std::vector<std::string> command(const design& /*sources*/, const std::filesystem::path& built,
                                   const std::filesystem::path& libraries) const override {
    return {built, libraries / "libafesim_hdl.so"};
  }

  bool is_error(const std::string& line, const std::string& /*next_line*/) const override {
    const std::size_t mark = line.find("%Error: ");
    const std::vector<std::string> parts = split(line.substr(std::min(mark, line.size())), ":");
    return parts.size() > 2 && number_in<unsigned>(parts[2]);  // after the file's name
  }

  static void verilate(const design& sources, const std::string& wrapper, bool is_2005,
                       workshop& shop, const std::vector<std::string>& options) {
    write_file(shop / verilog_wrapper_file, wrapper);
    std::vector<std::string> words{"verilator",
                                   "--timing",
                                   "--assert",
                                   "-Wno-fatal",
                                   "-Wno-lint",
                                   "-Wno-style",
                                   "--relative-includes",
                                   "--timescale",
                                   "1ns/1ps",
                                   "--prefix",
                                   "Vtop",
                                   "--Mdir",
                                   "obj",
                                   "--top-module",
                                   wrapper_name};
    if (is_2005) words.emplace_back("+1364-2005ext+v");
    for (const std::string& folder : shop.includes()) words.push_back("-I" + folder);
    words.insert(words.end(), options.begin(), options.end());
    words.insert(words.end(), sources.arguments.begin(), sources.arguments.end());
    words.emplace_back(verilog_wrapper_file);
    words.insert(words.end(), shop.files().begin(), shop.files().end());
    shop.run(words, sources.stall_limit_s);
  }
};

}  // namespace

const simulator& verilator() {
  static const verilator_compiler only;
  return only;
}

}  // namespace afesim::rtl
