#pragma once

// A data sheet's tables as typed rows. The model's checks and delays, the diagrams' arrows, the
// conformance page and the manual all read their numbers from these rows.

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string_view>

namespace afesim {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The range that a check allows one measured quantity.
struct limit {
  std::string_view rule;
  std::string_view what;  ///< opens the message: "CLP pulse width"
  std::string_view unit;
  double min = -unlimited;
  double max = unlimited;
  std::string_view hint = {};  ///< closes the message

  /// The same limit, for one of several pins or registers.
  constexpr limit named(std::string_view name) const { return {rule, name, unit, min, max, hint}; }
};

/// A row's min, typ or max, in the row's unit. It keeps the form that the data sheet prints.
struct cell {
  constexpr cell() = default;
  constexpr cell(double number) : value(number), has_number(true) {}
  /// For "V_CCD".
  constexpr cell(std::string_view words) : text(words) {}
  /// For "RB + 2", as {"RB + ", 2}.
  constexpr cell(std::string_view before, const cell& number)
      : value(number.value), has_number(true), point_0(number.point_0), text(before) {}

  constexpr bool is_empty() const { return !has_number && text.empty(); }
  constexpr bool is_plain_number() const {
    return has_number && (text.empty() || text == "+" || text == "±");
  }

  double value = 0;
  bool has_number = false;
  bool point_0 = false;
  std::string_view text;
};

/// A whole number that is printed as "5.0".
constexpr cell point_0(double number) {
  cell printed(number);
  printed.point_0 = true;
  return printed;
}

/// How near a typical part must come to the typical figure.
struct tolerance {
  double amount = 0;  ///< 0 if the typical figure is not judged
  bool is_percent = false;
};
constexpr tolerance percent(double amount) {
  return {amount, true};
}

/// How a check gets its limit from a row.
enum class bound {
  as_printed,
  rated,     ///< a guaranteed rate: the row's min is the most that a user may ask for
  typical,   ///< the row has only a typical time, which is taken as the minimum
  by_model,  ///< the model works its limit out from the row
};

/// What afesim does about a row.
struct treatment {
  enum class kind {
    measure,  ///< the lab measures it at the pins
    compare,  ///< the same, but the model is known to miss the typical figure
    check,    ///< it limits the user, and the model reports a breach
    omit,
  };

  kind how = kind::omit;
  std::string_view subject;  ///< the name of the lab's reading, or of the check
  std::string_view note;     ///< for a check, the words that open its message
  tolerance within = {};
  bound limit_from = bound::as_printed;
  bool is_prediction = false;  ///< no constant of the model was fitted to this row
};

constexpr treatment measured(std::string_view reading, tolerance within = {},
                             std::string_view note = {}) {
  return {treatment::kind::measure, reading, note, within};
}
constexpr treatment compared(std::string_view reading, tolerance within, std::string_view why) {
  return {treatment::kind::compare, reading, why, within};
}
constexpr treatment predicted(treatment reading) {
  reading.is_prediction = true;
  return reading;
}
constexpr treatment checked(std::string_view rule, std::string_view what,
                            bound limit_from = bound::as_printed) {
  return {treatment::kind::check, rule, what, {}, limit_from};
}
constexpr treatment omitted(std::string_view why) {
  return {treatment::kind::omit, {}, why};
}

/// The reasons for leaving a row out that all chips share.
namespace omit {
inline constexpr treatment supply = omitted("there are no supply pins");
inline constexpr treatment power =
    omitted("there are no supply pins; a run estimates power from the typical figures");
inline constexpr treatment levels = omitted("digital pins carry logic values, not volts");
inline constexpr treatment loading = omitted("pins have no current, impedance or capacitance");
inline constexpr treatment edges = omitted("digital edges take no time");
}  // namespace omit

struct pin_edge {
  enum event { rise, fall, change, valid, invalid, floats, drives };

  std::string_view pin;
  event kind = change;
};

/// The two edges that a time lies between. For a rate, they are a period apart.
struct timing {
  pin_edge from = {}, to = {};
  std::string_view label = {};  ///< on a diagram's arrow, if not the row's symbol
  bool by_edges = false;        ///< they can mean nothing else, so an arrow needs no label
};
/// A pulse or a period of one pin.
constexpr timing on_pin(std::string_view pin, pin_edge::event from, pin_edge::event to,
                        std::string_view label = {}) {
  return {{pin, from}, {pin, to}, label, true};
}

/// A bit for each part of a family that a row or a field applies to.
using part_set = unsigned;
inline constexpr part_set all_parts = ~0U;

struct sheet_row {
  part_set parts;
  std::string_view symbol, parameter, conditions;
  cell min, typ, max;
  std::string_view unit;
  treatment use;
  timing edges = {};

  constexpr bool is_measured() const {
    return use.how == treatment::kind::measure || use.how == treatment::kind::compare;
  }

  /// "s" for "ns". Only the units that messages scale lose their prefix.
  constexpr std::string_view si_unit() const {
    for (const std::string_view base : {"s", "Hz", "V", "A", "F", "W", "S"}) {
      for (const std::string_view prefix : {"p", "n", "µ", "m", "k", "M"}) {
        if (unit.substr(0, prefix.size()) == prefix && unit.substr(prefix.size()) == base)
          return base;
      }
    }
    return unit;
  }

  /// A cell in si_unit(). It goes through whole thousandths, so 3.6 ns is exactly 3.6e-9.
  constexpr double si(const cell& figure) const {
    if (!figure.has_number) throw std::logic_error("that cell of the data sheet has no number");
    const auto thousandths = static_cast<double>(
        static_cast<std::int64_t>(figure.value * 1000 + (figure.value < 0 ? -0.5 : 0.5)));
    const std::string_view prefix = unit.substr(0, unit.size() - si_unit().size());
    if (prefix == "M") return thousandths * 1e3;
    if (prefix == "k") return thousandths;
    if (prefix == "m") return thousandths / 1e6;
    if (prefix == "µ") return thousandths / 1e9;
    if (prefix == "n") return thousandths / 1e12;
    return thousandths / (prefix == "p" ? 1e15 : 1e3);
  }
  constexpr double lowest() const { return min.is_plain_number() ? si(min) : -unlimited; }
  constexpr double typical() const { return si(typ); }
  constexpr double highest() const { return max.is_plain_number() ? si(max) : unlimited; }

  /// What the row allows the chip's user.
  constexpr limit allowed() const {
    limit range{use.subject, use.note, si_unit(), lowest(), highest()};
    if (use.limit_from == bound::rated) range = {range.rule, range.what, range.unit, 0, lowest()};
    if (use.limit_from == bound::typical) range.min = typical();
    return range;
  }
};

/// The conditions of the I²C rows that hold above Standard-mode's clock rate.
inline constexpr std::string_view i2c_fast_mode = "Fast-mode";

/// One part's view of its family's rows.
class data_sheet {
 public:
  template <std::size_t Count>
  constexpr data_sheet(std::string_view source, const sheet_row (&rows)[Count],
                       part_set part = all_parts)
      : source_(source), rows_(rows), count_(Count), part_(part) {}

  constexpr std::string_view source() const { return source_; }
  constexpr part_set part() const { return part_; }
  constexpr bool covers(part_set parts) const { return (parts & part_) != 0; }

  /// The first row with this symbol, parameter, reading or check, and these conditions if any are
  /// given. In a constant expression, a wrong name does not compile.
  constexpr const sheet_row& row(std::string_view name, std::string_view conditions = {}) const {
    for (std::size_t i = 0; i < count_; ++i) {
      const sheet_row& each = rows_[i];
      if (covers(each.parts) &&
          (each.use.subject == name || each.symbol == name || each.parameter == name) &&
          (conditions.empty() || each.conditions == conditions)) {
        return each;
      }
    }
    throw std::logic_error("the data sheet has no such row");
  }

  template <class Visit>
  void for_each_row(Visit visit) const {
    for (std::size_t i = 0; i < count_; ++i) {
      if (covers(rows_[i].parts)) visit(rows_[i]);
    }
  }

 private:
  std::string_view source_;
  const sheet_row* rows_;
  std::size_t count_;
  part_set part_;
};

}  // namespace afesim
