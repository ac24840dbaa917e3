// The program as a user starts it.
#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/summary.hpp"
#include "studies/output/files.hpp"
#include "studies/run/write/field_files.hpp"
#include "tests/run/cases.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

std::string on_ranks(int ranks) { return GHOSTCELL_MPIEXEC " " + std::to_string(ranks) + " "; }

int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

double largest_difference(const std::vector<double>& left, const std::vector<double>& right) {
  REQUIRE(left.size() == right.size());
  double largest = 0;
  for (std::size_t i = 0; i < left.size(); ++i)
    largest = std::max(largest, std::abs(left[i] - right[i]));
  return largest;
}

/// A folder with a case file, in which commands are run.
struct Workplace : Scratch {
  explicit Workplace(const std::string& text = small_wake) {
    write_file(*this / "wake.toml", text);
  }

  pid_t start(const std::string& arguments, const std::string& launcher = "",
              const std::string& before = "") const {
    const std::string command = "cd '" + (*this / "").string() + "' && " + before + "exec " +
                                launcher + "'" GHOSTCELL_PROGRAM "' " + arguments + " >log 2>&1";
    const pid_t child = ::fork();
    if (child == 0) ::_exit(::execl("/bin/sh", "sh", "-c", command.c_str(), nullptr));
    return child;
  }
  static int wait_for(pid_t child) {
    int status = 0;
    ::waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }
  static std::string run_words(const std::string& arguments) {
    return "run wake.toml --threads 1 --set output.plots=false " + arguments;
  }
  int run(const std::string& arguments, const std::string& launcher = "") const {
    return wait_for(start(run_words(arguments), launcher));
  }
  void await_file(const std::string& name) const {
    for (int waits = 0; !exists(*this / name); ++waits) {
      if (waits == 600000) FAIL(name, " never came");
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
  }
  std::string log() const { return read_file(*this / "log"); }
  std::vector<double> numbers(const std::string& table) const {
    std::string text = read_file(*this / table);
    std::replace(text.begin(), text.end(), ',', ' ');
    std::istringstream fields(text.substr(text.find('\n')));
    std::vector<double> values;
    for (double value = 0; fields >> value;) values.push_back(value);
    return values;
  }
  double table_difference(const std::string& table) const {
    return largest_difference(numbers("a/" + table), numbers("b/" + table));
  }
  double field_difference(const std::string& name) const {
    const auto read = [&](const char* file) {
      return Hdf5Reader(*this / file, field_file, {}).list(name);
    };
    return largest_difference(read("a/fields.h5"), read("b/fields.h5"));
  }
};

}  // namespace

TEST_CASE("case.toml repeats a run, and no run is overwritten or changed") {
  const Workplace place;
  REQUIRE(place.run("--out a --set time.end=2") == 0);
  const std::string summary = read_file(place / "a/summary.json");
  CHECK(Workplace::wait_for(place.start("run a/case.toml --out b")) == 0);
  CHECK(place.table_difference("forces.csv") == 0);

  CHECK(place.run("--out a --set time.end=2") == 2);
  CHECK(place.log().find("already holds a run") != std::string::npos);
  CHECK(place.run("--out a --resume --set flow.reynolds=90") == 2);
  CHECK(place.log().find("flow.reynolds was 100") != std::string::npos);
  CHECK(place.run("--out a --resume --set time.end=1") == 2);
  CHECK(place.run("--out mistyped --resume") == 2);
  CHECK_FALSE(exists(place / "mistyped"));
  CHECK(read_file(place / "a/summary.json") == summary);
  CHECK(place.run("--out c --set time.step=0.4") == 3);
  CHECK(place.run("--out wake.toml/d") == 1);
}

TEST_CASE("a restart changes nothing, on any number of ranks") {
  const Workplace place;
  const std::string fixed = "--set time.step=0.04 --set output.average_from=1 ";
  REQUIRE(place.run(fixed + "--out a --set time.end=8") == 0);
  double tolerance = 0;
  std::array<std::string, 2> launchers;
  SUBCASE("one process") { tolerance = 1e-11; }
  SUBCASE("three ranks, then two") { tolerance = 1e-8, launchers = {on_ranks(3), on_ranks(2)}; }
  REQUIRE(place.run(fixed + "--out b --set time.end=4", launchers[0]) == 0);
  REQUIRE(place.run(fixed + "--out b --set time.end=8 --resume", launchers[1]) == 0);
  CHECK(read_summary(place / "b/summary.json").steps == 200);
  for (const char* table : {"forces.csv", "probes.csv", "surface.csv", "flow.csv"}) {
    CHECK(place.table_difference(table) <= tolerance);
  }
  for (const char* field : {"velocity", "pressure", "tag", "mean_velocity", "stress_uv"}) {
    CHECK(place.field_difference(field) <= tolerance);
  }
}

TEST_CASE("shortcuts take the same way on ranks in blocks") {
  const Workplace place;
  const std::string steady =
      "--set flow.reynolds=20 --set grid.spacing=0.04 --set time.accelerate=true ";
  REQUIRE(place.run(steady + "--out a") == 0);
  REQUIRE(place.run(steady + "--out b --set parallel.ranks=[2,2]", on_ranks(4)) == 0);
  CHECK(read_summary(place / "b/summary.json").accelerated);
  CHECK(place.table_difference("forces.csv") <= 1e-8);
}

TEST_CASE("four ranks give the files of one in 3D") {
  const Workplace place(small_sphere + R"(
output = { vorticity = true, profiles = [{ from = [0.5, 0, 0], to = [4, 2, -2], points = 20 }] })");
  REQUIRE(place.run("--out a") == 0);
  REQUIRE(place.run("--out b --set time.end=0.4", on_ranks(4)) == 0);
  REQUIRE(place.run("--out b --resume") == 0);
  CHECK(place.table_difference("forces.csv") < 1e-8);
  CHECK(place.table_difference("surface.csv") < 1e-8);
  CHECK(place.field_difference("velocity") < 1e-8);
  CHECK(place.field_difference("scalar") < 1e-8);
  for (const char* field : {"vorticity", "q_criterion"})
    CHECK(place.field_difference(field) < 1e-6);
  CHECK(place.table_difference("profiles.csv") < 1e-6);
  CHECK(exists(place / "b/surface.xdmf"));
}

TEST_CASE(
    "shapes from formulas, and the vorticity at thin and periodic walls, do not depend on the "
    "ranks") {
  const Workplace place(R"toml(
flow = { viscosity = 0.05, pressure_gradient = [-1, 0] }
domain = { x = [0, 2], y = [-1, 1] }
grid = { spacing = 0.0625 }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "wall", y_max = "wall" }
body = [{ shape = "box", center = [1, 0.5], size = [0.8, 0.01], angle = 20 },
        { shape = "formula", inside = "y + 0.5 - 0.2*cos(pi*x)", bounds = { x = [-1, 3], y = [-2, 0] } }]
time = { end = 0.2, step = 0.02 }
output = { vorticity = true })toml");
  REQUIRE(place.run("--out a") == 0);
  REQUIRE(place.run("--out b --set 'parallel.ranks=[2, 2]'", on_ranks(4)) == 0);
  CHECK(place.field_difference("velocity") < 1e-8);
  CHECK(place.field_difference("vorticity") < 1e-6);
}

TEST_CASE("ranks write the tags together, and not row by row") {
  if (!std::filesystem::exists("/proc/self/io")) return;
  const Workplace place(small_sphere);
  const auto writes = [&](const std::string& fields) {
    const std::string counted = R"(sh -c '"$0" "$@"; grep syscw /proc/$$/io' )";
    // For two ranks Open MPI chooses to write nothing together.
    REQUIRE(place.run("--set time.steps=1 --set 'parallel.ranks=[3, 1, 1]' --out " + fields +
                          " --set output.fields=" + fields,
                      on_ranks(3) + counted) == 0);
    const std::string log = place.log();
    long sum = 0;
    for (auto at = log.find("syscw:"); at != std::string::npos; at = log.find("syscw:", at + 1))
      sum += std::stol(log.substr(at + 6));
    return sum;
  };
  const Case setup = parse_case(small_sphere);
  const long rows = setup.axes[1].cells() * setup.axes[2].cells();
  CHECK(writes("true") - writes("false") < rows / 2);
}

TEST_CASE("a body on a spring resumes in mid-motion on other ranks") {
  const Workplace place;
  const std::string sprung =
      "--set time.step=0.03125 --set 'body.0.motion={free=[y], mass=1, stiffness=2}' ";
  REQUIRE(place.run(sprung + "--out a --set time.end=2") == 0);
  REQUIRE(place.run(sprung + "--out b --set time.end=1", on_ranks(4)) == 0);
  REQUIRE(place.run(sprung + "--out b --set time.end=2 --resume", on_ranks(2)) == 0);
  CHECK(place.table_difference("forces.csv") < 1e-7);
}

TEST_CASE("an error under mpirun gives one message") {
  const Workplace place;
  write_file(place / "forces.csv", "mine");
  CHECK(place.run("--out .", on_ranks(2)) == 2);  // only rank 0 looks at the folder
  CHECK(occurrences(place.log(), "ghostcell: ") == 1);
  CHECK(read_file(place / "forces.csv") == "mine");
  CHECK(place.run("--out " + std::string(241, 'x'), on_ranks(2)) == 2);
  CHECK(place.log().find("shorten --out") != std::string::npos);
}

TEST_CASE("a path that MPI's I/O cannot take fails before the first step, and the longest works") {
  const Workplace place;
  const std::string brief = "--set time.steps=2 --set output.fields_every=0.01 --out ";
  const std::string longest = std::string(100, 'x') + "/" + std::string(108, 'y');
  CHECK(place.run(brief + longest, on_ranks(2)) == 0);
  CHECK(place.run(brief + longest + "y", on_ranks(2)) == 2);
  // Open MPI 4 calls its ROMIO romio321, and Open MPI 5 romio341. Newer ones take a colon.
  const int status = place.run(brief + "a:b", "env OMPI_MCA_io=^ompio " + on_ranks(2));
  CHECK(exists(place / "a:b/summary.json") == (status == 0));
  if (status == 0) return;
  CHECK(place.log().find("without a colon") != std::string::npos);
  CHECK_FALSE(exists(place / "a:b"));
}

TEST_CASE("the memory of all nodes counts, as each launcher tells of them") {
  const Workplace place;
  const auto gigabytes = [&](const std::string& variables) {
    CHECK(Workplace::wait_for(
              place.start("inspect wake.toml --set grid.spacing=1e-6", "env " + variables)) == 2);
    const std::string log = place.log();
    return std::stod(log.substr(log.find("there are ") + 10));
  };
  const double one = gigabytes("");
  for (const char* three : {"SLURM_STEP_NUM_NODES=3 ", "PMI_SIZE=6 MPI_LOCALNRANKS=2 ",
                            "OMPI_COMM_WORLD_SIZE=12 OMPI_COMM_WORLD_LOCAL_SIZE=4 "}) {
    CHECK(gigabytes(three) / one == doctest::Approx(3).epsilon(0.01));
  }
}

TEST_CASE("a run that was stopped or killed goes on as if it had not been") {
  const Workplace place;
  const std::string often = "--out b --set output.checkpoint_minutes=0.0003";
  const pid_t child = place.start(Workplace::run_words(often + " --set time.end=1e4"));
  place.await_file("b/checkpoint.h5");
  SUBCASE("SIGTERM") {
    ::kill(child, SIGTERM);
    CHECK(Workplace::wait_for(child) == 128 + SIGTERM);
    CHECK(read_summary(place / "b/summary.json").ending == Ending::interrupt);
  }
  SUBCASE("SIGKILL during a write") {
    place.await_file("b/checkpoint.h5.part");
    ::kill(child, SIGKILL);
    CHECK(Workplace::wait_for(child) == -SIGKILL);
  }
  const double reached =
      Hdf5Reader(place / "b/checkpoint.h5", {"ghostcell checkpoint", 1}, {}).list("clock")[0];
  const std::string end = " --set time.end=" + std::to_string(reached + 8);
  REQUIRE(place.run("--out b --resume" + end) == 0);
  REQUIRE(place.run("--out a" + end) == 0);
  CHECK(place.table_difference("forces.csv") < 1e-10);
}

TEST_CASE("a signal during the set-up ends any command") {
  for (const auto& [command, signal] : {std::pair{"run", SIGTERM},
                                        {"run", SIGINT},
                                        {"inspect", SIGTERM},
                                        {"sweep --vary time.end=1,2", SIGTERM},
                                        {"converge", SIGINT}}) {
    const std::string words = command + std::string(" slow.toml --out a");
    INFO(words);
    const Workplace place;
    REQUIRE(::mkfifo((place / "slow.toml").c_str(), 0600) == 0);
    const pid_t child = place.start(words);
    const std::ofstream never_written(place / "slow.toml");  // opens once the program reads it
    ::kill(child, signal);
    CHECK(std::abs(Workplace::wait_for(child)) % 128 == signal);
    CHECK_FALSE(exists(place / "a"));
  }
}

TEST_CASE("a signal during the set-up of one run of a sweep ends it, and loses no other") {
  const Workplace place;
  write_file(place / "slow.dat", "0 0\n1 0\n1 1\n0 1\n");
  const std::string sweep =
      "sweep wake.toml --out a --threads 1 --set time.end=60 --vary "
      "'body.0={shape=circle},{shape=file, path=slow.dat}'";
  const pid_t child = place.start(sweep);
  place.await_file("a/runs");
  ::kill(child, SIGSTOP);
  std::filesystem::remove(place / "slow.dat");
  REQUIRE(::mkfifo((place / "slow.dat").c_str(), 0600) == 0);
  ::kill(child, SIGCONT);
  int never_written = -1;  // opens once the second run reads it
  for (int waits = 0; never_written < 0 && waits < 60000; ++waits) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    never_written = ::open((place / "slow.dat").c_str(), O_WRONLY | O_NONBLOCK);
  }
  ::kill(child, SIGTERM);
  CHECK(Workplace::wait_for(child) == 128 + SIGTERM);
  ::close(never_written);
  CHECK(place.log().find("[1/2]") != std::string::npos);
  CHECK(place.log().find("The same command goes on") != std::string::npos);
}

TEST_CASE("a failure says when it came, and lost output is a failure") {
  const Workplace place;
  CHECK(place.run("--out a --set pressure.solver=krylov --set pressure.iterations=1") == 1);
  CHECK(place.log().find("in the starting projection") != std::string::npos);
  write_file(place / "wing.dat", "0 0\n1 0\n0 1\n");
  for (const std::string& words :
       std::vector<std::string>{Workplace::run_words("--out c --set time.steps=1"), "--version",
                                "inspect wake.toml --json", "inspect wing.dat",
                                "sweep wake.toml --vary time.end=1,2 --dry-run"}) {
    INFO(words);
    CHECK(Workplace::wait_for(place.start(words, "sh -c '\"$0\" \"$@\" >/dev/full' ")) == 1);
    CHECK(place.log().find("cannot write to standard output") != std::string::npos);
  }
  CHECK(place.run("--out b --set time.steps=1", "env SLURM_STEP_NUM_TASKS=4 ") == 0);
  CHECK(place.log().find("without PMI") != std::string::npos);
}

TEST_CASE("a full disk leaves the last checkpoint, and a damaged one is refused") {
  const Workplace place;
  REQUIRE(place.run("--out a --set time.end=1") == 0);
  std::string checkpoint = read_file(place / "a/checkpoint.h5");
  const std::string resume = "--out a --resume --set time.end=2";
  CHECK(Workplace::wait_for(place.start(Workplace::run_words(resume), "", "ulimit -f 64 && ")) ==
        1);
  CHECK(place.log().find("cannot write a/checkpoint.h5") != std::string::npos);
  CHECK(place.log().find("go on with --resume") != std::string::npos);
  CHECK(read_file(place / "a/checkpoint.h5") == checkpoint);
  CHECK(place.run(resume) == 0);
  CHECK(Workplace::wait_for(place.start("sweep wake.toml --out b --vary time.end=1,2", "",
                                        "ulimit -f 64 && ")) == 1);
  CHECK(place.log().find("Free some space") != std::string::npos);
  CHECK(place.log().find("--resume") == std::string::npos);

  SUBCASE("one bit") { checkpoint[checkpoint.size() / 2] ^= 1; }
  SUBCASE("cut short") { checkpoint.resize(checkpoint.size() / 2); }
  write_file(place / "a/checkpoint.h5", checkpoint);
  CHECK(place.run(resume) == 2);
  CHECK(place.log().find("checkpoint.h5 is damaged") != std::string::npos);
}

TEST_CASE("without Python a run finishes, and its plots can be drawn later") {
  const Workplace place;
  const pid_t child =
      place.start("run wake.toml --out a --set time.end=3 --set 'body.0.name=$\\x$'",
                  "env GHOSTCELL_PYTHON=/no/python ");
  CHECK(Workplace::wait_for(child) == 0);
  CHECK(place.log().find("ghostcell plot a") != std::string::npos);
  if (Workplace::wait_for(place.start("plot a")) != 0) {
    CHECK(place.log().find("found no Python") != std::string::npos);
    return;
  }
  for (const std::string name : {"pressure", "vorticity", "cp", "cf", "forces"}) {
    CHECK(read_file(place / ("a/plots/" + name + ".png")).substr(1, 3) == "PNG");
  }
}

TEST_CASE("the snapshots of a moving body make a movie") {
  const Workplace place;
  REQUIRE(place.run("--out a --set time.end=0.6 --set output.fields_every=0.2 --set "
                    "'body.0.motion.displacement=[0, t/4]'") == 0);
  const std::vector<double> wall =
      Hdf5Reader(place / "a/snapshots/fields_00003.h5", field_file, {}).list("wall_y");
  CHECK(std::ranges::max(wall) == doctest::Approx(0.65).epsilon(0.005));
  CHECK(Workplace::wait_for(place.start("plot a --movie --field scalar")) == 2);
  if (Workplace::wait_for(place.start("plot a --movie")) != 0) {
    CHECK(place.log().find("found no Python") != std::string::npos);
    return;
  }
  const std::string movie = read_file(place / "a/plots/vorticity.gif");
  CHECK(movie.starts_with("GIF89a"));
  CHECK(occurrences(movie, {"\0\x21\xF9\x04", 4}) == 3);  // each frame's delay
}
