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

constexpr std::array<StatusMark, 8> status_marks{{{"sound", "#0072B2", "o"},
                                                  {"steady", "#0072B2", "o"},
                                                  {"periodic", "#009E73", "s"},
                                                  {"unsteady", "#56B4E9", "D"},
                                                  {"pending", "#999999", "."},
                                                  {"oscillating", "#E69F00", "^"},
                                                  {"diverged", "#D55E00", "X"},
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
