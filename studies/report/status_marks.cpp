#include "studies/report/status_marks.hpp"

#include <algorithm>
#include <array>

namespace ghostcell {
namespace {

struct StatusMark {
  const char* status;
  const char* colour;
  const char* marker;
};

// Colours are the schemes' and the curves', so these are grey and black, but for a caution's amber.
constexpr std::array<StatusMark, 8> status_marks{{{"sound", "#A6A6A6", "o"},
                                                  {"steady", "#A6A6A6", "o"},
                                                  {"periodic", "#666666", "s"},
                                                  {"unsteady", "#CCCCCC", "D"},
                                                  {"pending", "#999999", "."},
                                                  {"oscillating", "#E69F00", "^"},
                                                  {"diverged", "#000000", "X"},
                                                  {"failed", "#000000", "P"}}};

}  // namespace

int status_severity(const std::string& status) {
  return std::find_if(status_marks.begin(), status_marks.end(),
                      [&](const StatusMark& mark) { return status == mark.status; }) -
         status_marks.begin();
}

void mark_status(Panel& panel, const std::string& status, double x, double y, double size) {
  const int severity = status_severity(status);
  auto layer = std::find_if(panel.layers.begin(), panel.layers.end(), [&](const Layer& other) {
    return status_severity(other.label) >= severity;
  });
  if (layer == panel.layers.end() || layer->label != status) {
    const StatusMark& mark = status_marks.at(severity);
    layer = panel.layers.insert(layer, {Mark::points, status, mark.colour, mark.marker, size});
  }
  layer->add(x, y);
}

}  // namespace ghostcell
