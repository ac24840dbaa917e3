// How each result in summary.json transforms.
#pragma once

#include <map>

#include "studies/invariants/symmetry.hpp"

namespace ghostcell::invariants {

struct Mismatch {
  /// In the reference scales, or over the result if that is larger. Infinite where words differ,
  /// where one run alone has a result, and for a key that has no rule.
  double size = 0;
  std::string found;  ///< "is 1.2, but should be 1.3"
};

/// For each key that could be compared, such as "bodies.0.cd", how far the image's summary is from
/// what the original's says that it should be. Both are the text of a summary.json.
std::map<std::string, Mismatch> compare_summaries(const Sketch& sketch, const Symmetry& symmetry,
                                                  const std::string& original,
                                                  const std::string& image);

}  // namespace ghostcell::invariants
