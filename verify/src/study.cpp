#include "verify/src/study.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <set>

#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/solver/stopwatch.hpp"
#include "ghostcell/verify/interruption.hpp"

namespace ghostcell::verify {
namespace {

std::atomic<bool> studies_interrupted{false};

void throw_if_interrupted() {
  if (studies_interrupted) throw std::runtime_error("the studies were interrupted");
}

/// Makes a study look for an interruption at each of its grids.
template <int Dim>
void make_interruptible(Parts<Dim>& parts) {
  parts.alter_walls = [alter = parts.alter_walls](Walls<Dim>& walls) {
    throw_if_interrupted();
    alter(walls);
  };
}

bool chosen_by(const Study& study, const std::string& name) {
  return lies_under(name, study.name) || (!study.only_when_named && lies_under(study.name, name));
}

/// The names that go on from the longest known beginning of `name`.
std::string nearest_names(const Catalogue& catalogue, std::string name) {
  std::set<std::string> choices;
  while (choices.empty() && !name.empty()) {
    name.resize(name.find('.') == std::string::npos ? 0 : name.rfind('.'));
    for (const Study& study : catalogue) {
      if (!name.empty() && !lies_under(study.name, name)) continue;
      choices.insert(study.name.substr(0, study.name.find('.', name.size() + 1)));
    }
  }
  std::string list;
  for (const std::string& choice : choices) list += (list.empty() ? "" : ", ") + choice;
  return list;
}

Findings run_on_one_thread(const Study& study, Subject subject) {
  std::apply([](auto&... parts) { (make_interruptible(parts), ...); }, subject.parts);
  Findings findings{study.name};
  const Stopwatch watch(CLOCK_THREAD_CPUTIME_ID);
  try {
    tbb::task_arena(1).execute([&] { study.run(subject, findings); });
  } catch (const std::exception& error) {
    findings.at_most("errors", fmt::format("the study stopped: {}", error.what()), 1, 0);
  }
  throw_if_interrupted();
  findings.cpu_seconds = watch.seconds();
  return findings;
}

}  // namespace

void interrupt_studies(bool interrupt) { studies_interrupted = interrupt; }

Catalogue all_studies() {
  Catalogue catalogue;
  add_weights_studies(catalogue);
  add_own_rows_studies(catalogue);
  add_surface_studies(catalogue);
  add_ordering_studies(catalogue);
  add_ordering_benchmark(catalogue);
  add_reconstruction_studies(catalogue);
  add_poisson_studies(catalogue);
  add_solutions(catalogue);
  add_stability_studies(catalogue);
  add_scheme_limit_studies(catalogue);
  return catalogue;
}

bool lies_under(const std::string& name, const std::string& prefix) {
  return name == prefix || name.starts_with(prefix + ".");
}

Catalogue select_studies(const Catalogue& catalogue, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const auto matches = [&](const Study& study) { return chosen_by(study, name); };
    if (std::any_of(catalogue.begin(), catalogue.end(), matches)) continue;
    throw BadInput(fmt::format("there is no check named '{}': choose from {}", name,
                               nearest_names(catalogue, name + ".")));
  }
  Catalogue chosen;
  for (const Study& study : catalogue) {
    const auto matches = [&](const std::string& name) { return chosen_by(study, name); };
    if (names.empty() ? !study.only_when_named : std::any_of(names.begin(), names.end(), matches)) {
      chosen.push_back(study);
    }
  }
  return chosen;
}

Catalogue studies_of_scheme(Catalogue catalogue, const std::string& name) {
  const std::string ending = "." + wall_scheme(scheme_named(name)).name;
  std::erase_if(catalogue, [&](const Study& study) { return !study.name.ends_with(ending); });
  return catalogue;
}

std::vector<Findings> run_studies(const Catalogue& studies, const Subject& subject,
                                  const std::function<void(const Findings&)>& finished) {
  std::vector<Findings> all(studies.size());
  std::atomic<std::size_t> next = 0;
  std::size_t announced = 0;
  std::mutex mutex;
  tbb::parallel_for(0, tbb::this_task_arena::max_concurrency(), [&](int) {
    for (std::size_t i = next++; i < studies.size(); i = next++) {
      Findings findings = run_on_one_thread(studies[i], subject);
      const std::lock_guard lock(mutex);
      all[i] = std::move(findings);
      for (; announced < all.size() && !all[announced].study.empty(); ++announced) {
        if (finished) finished(all[announced]);
      }
    }
  });
  return all;
}

}  // namespace ghostcell::verify
