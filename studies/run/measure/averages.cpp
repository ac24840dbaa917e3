#include "studies/run/measure/averages.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace ghostcell {

void RunningMean::start(double time, const std::vector<double>& values, double length) {
  from_ = reached_ = time;
  to_ = time + length;
  sum_.assign(values.size(), 0);
  previous_ = values;
}

void RunningMean::add(double time, const std::vector<double>& values) {
  if (time <= reached_ || complete()) return;
  const double span = std::min(time, to_) - reached_;
  const double share = span / (time - reached_) / 2;
  for (std::size_t i = 0; i < values.size(); ++i) {
    sum_[i] += span * (previous_[i] + share * (values[i] - previous_[i]));
  }
  previous_ = values;
  reached_ = std::min(time, to_);
}

std::vector<double> RunningMean::mean() const {
  if (reached_ <= from_) return previous_;
  std::vector<double> values = sum_;
  for (double& value : values) value /= reached_ - from_;
  return values;
}

template <int Dim>
template <class Visit>
void FieldAverages<Dim>::for_each_mean(const Visit& visit) const {
  const FieldView<Dim, const double> none;
  for (int a = 0; a < Dim; ++a) visit(velocity_names[a], simulation_.velocity(a), none);
  visit("pressure", simulation_.pressure(), none);
  if (simulation_.scalar().data) visit("scalar", simulation_.scalar(), none);
  if (simulation_.eddy_viscosity().data)
    visit("eddy_viscosity", simulation_.eddy_viscosity(), none);
  for (int a = 0; a < Dim; ++a) {
    for (int b = a; b < Dim; ++b) {
      visit(std::string(velocity_names[a]) + velocity_names[b], simulation_.velocity(a),
            simulation_.velocity(b));
    }
  }
}

template <int Dim>
FieldAverages<Dim>::FieldAverages(const Simulation<Dim>& simulation, double from)
    : simulation_(simulation), lines_(simulation), from_(from), reached_(from) {
  lines_.for_each([this](const Index<Dim>& first) { line_starts_.push_back(first); });
  for_each_mean([&](const std::string& name, const auto&, const auto&) {
    means_.push_back({name, std::vector<double>(simulation.owned().count())});
  });
}

template <int Dim>
void FieldAverages<Dim>::add(double until) {
  if (until <= reached_) return;
  const double weight = (until - reached_) / (until - from_);
  reached_ = until;
  factors_.clear();
  for_each_mean([&](const std::string&, const auto& first, const auto& second) {
    factors_.push_back({first, second});
  });
  const int length = lines_.length();
  tbb::parallel_for(std::size_t{0}, line_starts_.size(), [&](std::size_t line) {
    for (std::size_t m = 0; m < means_.size(); ++m) {
      const auto& [first, second] = factors_[m];
      double* mean = &means_[m].values[line * length];
      const double* left = &first(line_starts_[line]);
      if (second.data == nullptr) {
        for (int i = 0; i < length; ++i) mean[i] += weight * (left[i] - mean[i]);
        continue;
      }
      const double* right = &second(line_starts_[line]);
      for (int i = 0; i < length; ++i) mean[i] += weight * (left[i] * right[i] - mean[i]);
    }
  });
}

template <int Dim>
std::vector<CellField<Dim>> FieldAverages<Dim>::fields() const {
  const auto view = [this](const Mean& mean) { return lines_.view(mean.values.data()); };
  PerAxis<FieldView<Dim, const double>, Dim> velocity;
  for (int a = 0; a < Dim; ++a) velocity[a] = view(means_[a]);
  std::vector found{vector_field<Dim>("mean_velocity", velocity)};
  for (const Mean& mean : std::span(means_).subspan(Dim)) {
    if (mean.name.size() > 2) {
      found.push_back(scalar_field("mean_" + mean.name, view(mean)));
      continue;
    }
    const auto stress = [product = view(mean), left = velocity[mean.name[0] - 'u'],
                         right = velocity[mean.name[1] - 'u']](const Index<Dim>& cell, int) {
      return product(cell) - left(cell) * right(cell);
    };
    found.push_back({{"stress_" + mean.name}, stress});
  }
  return found;
}

template <int Dim>
void FieldAverages<Dim>::serialise(Archive<Dim>& archive) {
  archive.numbers("averaged_until", reached_);
  const CellBox<Dim> owned = simulation_.owned();
  for (Mean& mean : means_) {
    archive.array({"mean_" + mean.name, simulation_.walls().grid.box().end, owned, owned,
                   lines_.view(mean.values.data())},
                  Stored::real);
  }
}

template class FieldAverages<2>;
template class FieldAverages<3>;

}  // namespace ghostcell
