// checkpoint.h5: all that a run needs to go on as if it had never stopped.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ghostcell/solver/simulation.hpp"
#include "studies/run/write/hdf5_file.hpp"

namespace ghostcell {

/// A part of a run names its state once, in `void serialise(Archive<Dim>&)`, and the archive
/// either saves or restores it.
template <int Dim>
struct Archive {
  /// Values that all ranks hold alike.
  std::function<void(const std::string& name, std::vector<double>& values)> list;
  std::function<void(const StateArray<Dim>& array, Stored stored)> array;
  /// False for what a checkpoint of an earlier version lacks.
  std::function<bool(const std::string& name)> has = [](const std::string&) { return true; };

  template <class... Number>
  void numbers(const std::string& name, Number&... number) {
    std::vector<double> values{static_cast<double>(number)...};
    list(name, values);
    std::size_t next = 0;
    ((number = static_cast<Number>(values.at(next++))), ...);
  }
};

template <int Dim>
using ArchiveVisitor = std::function<void(Archive<Dim>&)>;

/// Saves the simulation, the case's text and whatever `others` names. Collective.
template <int Dim>
void write_checkpoint(const std::filesystem::path& file, const std::string& case_text,
                      Simulation<Dim>& simulation, const ArchiveVisitor<Dim>& others);

/// Works on any number of ranks. Throws BadInput if the file is damaged. Collective.
template <int Dim>
void read_checkpoint(const std::filesystem::path& file, Simulation<Dim>& simulation,
                     const ArchiveVisitor<Dim>& others);

std::string checkpoint_case(const std::filesystem::path& file, const Communicator& ranks);

}  // namespace ghostcell
