#include "ghostcell/recon/grid.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

// In cells: a length this close to a whole number of them counts as that number.
constexpr double whole_cell_slack = 1e-6;

/// The cells that cover `length`, in units of the uniform spacing. Their widths are r, r^2, ...,
/// or if smooth the means of those and their inverses.
double outer_count(double length, const Stretching& stretching) {
  const double growth = stretching.growth;
  if (length < 0.5) return 0;  // too short for a cell: the last uniform one takes it up
  if (growth <= 1) return std::round(length);
  const double rate = std::log(growth);
  const double exact = stretching.smooth
                           ? std::asinh((2 * length + 1) * std::sinh(rate / 2)) / rate - 0.5
                           : std::log1p(length * (growth - 1) / growth) / rate;
  return std::min(std::ceil(exact - whole_cell_slack), std::round(length));
}

/// The distances of the outer nodes from the uniform part, in units of its spacing.
std::vector<double> outer_offsets(double length, const Stretching& stretching) {
  const double growth = stretching.growth;
  std::vector<double> offsets(static_cast<std::size_t>(outer_count(length, stretching)));
  if (offsets.empty()) return offsets;
  const auto lay_out = [&](double ratio) {
    double width = 1;
    double reach = 0;
    for (double& offset : offsets) {
      width *= ratio;
      offset = reach += stretching.smooth ? (width + 1 / width) / 2 : width;
    }
    return reach;
  };
  double low = growth <= 1 || stretching.smooth ? 1 : 0.4;
  double high = growth <= 1 ? 1 : growth + 1;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (lay_out(middle) < length ? low : high) = middle;
  }
  const double scale = length / lay_out(high);
  for (double& offset : offsets) offset *= scale;
  return offsets;
}

struct UniformPart {
  double first = 0;
  double cells = 0;
  double below = 0;  // what is left on either side, in cells
  double above = 0;
};

UniformPart uniform_part(const Stretching& s) {
  if (!(s.spacing > 0 && s.high > s.low && s.growth >= 1 && s.uniform_high >= s.uniform_low)) {
    throw BadInput("an axis needs a positive spacing, increasing ranges and a growth of 1 or more");
  }
  UniformPart part;
  const double cut_off = std::ceil((s.low - s.uniform_low) / s.spacing - whole_cell_slack);
  part.first = std::min(s.uniform_low + std::max(cut_off, 0.0) * s.spacing, s.high);
  const double room = (s.high - part.first) / s.spacing;
  const double wanted = std::ceil((s.uniform_high - part.first) / s.spacing - whole_cell_slack);
  part.cells = std::clamp(wanted, 0.0, std::floor(room + whole_cell_slack));
  part.below = (part.first - s.low) / s.spacing;
  part.above = room - part.cells;
  return part;
}

}  // namespace

Axis::Axis(std::vector<double> nodes, bool periodic)
    : nodes_(std::move(nodes)), periodic_(periodic) {
  if (nodes_.size() < 3) throw BadInput("an axis needs at least two cells: use a smaller spacing");
  for (int i = 0; i < cells(); ++i) {
    if (!(width(i) > 0 && std::isfinite(width(i)))) {
      throw BadInput("the nodes of an axis must be finite and increase");
    }
  }
}

double Axis::outer_node(int i) const {
  if (periodic_) return i < 0 ? node(i + cells()) - length() : node(i - cells()) + length();
  return i < 0 ? 2 * low() - node(-i) : 2 * high() - node(2 * cells() - i);
}

int Axis::locate(double x) const {
  const auto above = std::upper_bound(nodes_.begin(), nodes_.end(), x);
  return std::clamp(static_cast<int>(above - nodes_.begin()) - 1, 0, cells() - 1);
}

Axis uniform_axis(double low, double high, int cells, bool periodic) {
  std::vector<double> nodes;
  for (int i = 0; i <= cells; ++i) nodes.push_back((low * (cells - i) + high * i) / cells);
  return Axis(std::move(nodes), periodic);
}

double stretched_cell_count(const Stretching& stretching) {
  const UniformPart part = uniform_part(stretching);
  return outer_count(part.below, stretching) + part.cells + outer_count(part.above, stretching);
}

Axis stretched_axis(const Stretching& stretching, bool periodic) {
  const UniformPart part = uniform_part(stretching);
  const double spacing = stretching.spacing;
  std::vector<double> nodes;
  for (const double offset : outer_offsets(part.below, stretching)) {
    nodes.push_back(part.first - offset * spacing);
  }
  std::reverse(nodes.begin(), nodes.end());
  for (int i = 0; i <= part.cells; ++i) nodes.push_back(part.first + i * spacing);
  const double last = nodes.back();
  for (const double offset : outer_offsets(part.above, stretching)) {
    nodes.push_back(last + offset * spacing);
  }
  nodes.front() = stretching.low;
  nodes.back() = stretching.high;
  return Axis(std::move(nodes), periodic);
}

}  // namespace ghostcell
