#pragma once

#include "gusset/sizing/settings.h"

namespace gusset {

/// The rules of one group, or the general ones, with nothing left open.
struct Rules : SizingRules {
  /// `group` is empty for the general rules. Throws `InvalidSetting`.
  Rules(const DesignSettings &settings, const std::string &group, double largest_area);

  [[noreturn]] void refuse(const std::string &key, const std::string &cause) const {
    throw InvalidSetting(subsection, key, cause);
  }

  bool is_discrete() const { return !available_areas.empty() || !catalog.empty(); }

  /// Whether a bound or a proportion names this dimension.
  bool mentions(const std::string &dimension) const;

  std::string subsection;
  double least_area = 0;
  double greatest_area = 0;

  /// The catalog as a smooth family, for the continuous optimum: each property is the power of the
  /// area that fits the catalog best.
  Section family;

  /// The properties that every section of the catalog has.
  std::vector<NamedProperty> properties;

private:
  void keep_within_bounds();
  void fit_family();
};

} // namespace gusset
