#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/run/plots.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/output/files.hpp"
#include "studies/output/plots.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

/// Those that the snapshots can show.
std::vector<std::string> movie_fields(const std::filesystem::path& folder) {
  read_summary(folder / "summary.json");
  if (!exists(folder / "snapshots.xdmf")) {
    throw BadInput(
        fmt::format("{} holds no snapshots: run the case with --set output.fields_every=TIME",
                    folder.string()));
  }
  const std::string series = read_file(folder / "snapshots.xdmf");
  std::vector<std::string> fields{"vorticity", "pressure", "speed"};
  for (const std::string name : {"scalar", "eddy_viscosity"}) {
    if (series.find("Name=\"" + name + "\"") != std::string::npos) fields.push_back(name);
  }
  return fields;
}

void make_movies(const std::filesystem::path& folder, const Arguments& given) {
  const std::vector<std::string> known = movie_fields(folder);
  const std::vector<std::string> fields =
      given.has("field") ? given.values("field") : std::vector{known.front()};
  std::vector<std::string> words{absolute(folder), std::to_string(given.count("fps", 12))};
  for (const std::string& field : fields) {
    if (std::ranges::count(known, field) == 0) {
      throw BadInput(fmt::format("--field must be {} for this run, not '{}'.{}", one_of(known),
                                 field, did_you_mean(field, known)));
    }
    words.push_back(field);
  }
  run_plot_module("movie", words);
  for (const std::string& field : fields) {
    for (const char* extension : {".gif", ".mp4"}) {
      const std::filesystem::path file = folder / "plots" / (field + extension);
      if (exists(file)) fmt::print("{}\n", file.string());
    }
  }
}

}  // namespace

int plot_command(const std::vector<std::string>& arguments) {
  const Usage usage{
      "plot",
      "DIR",
      "Draws the plots of a finished run, or a movie of its snapshots, into DIR/plots.",
      {{"pdf", "", "also write each plot as PDF"},
       {"movie", "", "make a GIF of the snapshots instead, and with ffmpeg an MP4 file too"},
       {"field", "NAME",
        "of the movie: vorticity (default), pressure, speed, scalar or eddy_viscosity", true},
       {"fps", "N", "the movie's frames per second (default: 12)"}},
      "ghostcell plot out/cylinder --movie --field pressure"};
  const std::optional<Arguments> given = parse_arguments(usage, arguments);
  if (!given) return exit_done;
  const std::filesystem::path folder = given->operands[0];
  const bool movie = given->has("movie");
  if (!movie && (given->has("field") || given->has("fps")))
    throw BadInput("--field and --fps are for a movie: add --movie");
  if (movie) make_movies(folder, *given);
  if (movie && !given->has("pdf")) return exit_done;
  draw_run_plots(folder, given->has("pdf"));
  fmt::print("Plots are in {}\n", (folder / "plots").string());
  return exit_done;
}

}  // namespace ghostcell
