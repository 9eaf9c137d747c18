#pragma once

#include <string>

#include "testbenches/boards/outcome.hpp"
#include "testbenches/diagrams/diagram.hpp"
#include "testbenches/report/recorder.hpp"

namespace afesim {

/// report.html: one file, with no script and no link to anything outside it.
class report_page {
 public:
  report_page(const outcome& result, const chip_sheet& sheet, const recorder& record, double end_s);

  /// The captured picture as a PNG, encoded once for both the page and capture.png.
  const std::string& capture_png() const { return capture_png_; }
  /// The same, scaled to 8 bits; empty if it has no more than that.
  const std::string& viewable_png() const { return viewable_png_; }
  void add_diagram(const diagram& content) { diagrams_ += figure(content); }
  std::string html();

 private:
  std::string figure(const diagram& content);
  std::string causes() const;
  std::string verdict() const;
  std::string violations();
  std::string pictures() const;
  std::string golden() const;
  std::string plots();
  std::string writes() const;

  const outcome& result_;
  const chip_sheet& sheet_;
  const recorder& record_;
  double end_s_;
  std::string capture_png_, viewable_png_;
  std::string diagrams_;
  unsigned figures_ = 0;
};

}  // namespace afesim
