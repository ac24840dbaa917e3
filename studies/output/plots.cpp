#include "studies/output/plots.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <optional>
#include <sstream>

#include "studies/embedded.hpp"
#include "studies/output/files.hpp"

#ifndef __linux__
extern "C" char** environ;  // only Linux declares it in a header
#endif

namespace ghostcell {
namespace {

/// The plot scripts, in a private folder that goes with this object.
class UnpackedScripts {
 public:
  UnpackedScripts() {
    std::string name = std::filesystem::temp_directory_path() / "ghostcell-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) fail_to_write(name, errno);
    folder_ = name;
    make_folder(package());
    for (const EmbeddedFile& file : embedded_files("scripts/plots/")) {
      write_file(package() / std::filesystem::path(file.path).filename(), file.content);
    }
  }
  UnpackedScripts(const UnpackedScripts&) = delete;
  UnpackedScripts& operator=(const UnpackedScripts&) = delete;
  ~UnpackedScripts() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  std::filesystem::path package() const { return folder_ / "plots"; }
  std::filesystem::path log() const { return folder_ / "log"; }

 private:
  std::filesystem::path folder_;
};

/// Without the variables by which an MPI build of h5py would take itself for one of our ranks.
std::vector<char*> environment_without_mpi() {
  std::vector<char*> kept;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (!text.starts_with("OMPI_") && !text.starts_with("PMI")) kept.push_back(*entry);
  }
  kept.push_back(nullptr);
  return kept;
}

/// Whether the command ran and succeeded. What it prints goes to `log`.
bool command_succeeds(std::vector<std::string> command, const std::filesystem::path& log) {
  std::vector<char*> words(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, words[0], &actions, nullptr, words.data(),
                                   environment_without_mpi().data());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) return false;
  int status = -1;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0;
}

std::string& preferred_python() {
  static std::string interpreter;
  return interpreter;
}

std::vector<std::string> python_candidates() {
  if (const char* chosen = std::getenv("GHOSTCELL_PYTHON")) return {chosen};
  std::vector<std::string> candidates;
  if (!preferred_python().empty()) candidates.push_back(preferred_python());
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (folder.starts_with('/')) candidates.push_back(folder + "/python3");
  }
  candidates.emplace_back("/usr/bin/python3");
  return candidates;
}

std::optional<std::string> find_python(const UnpackedScripts& scripts) {
  for (const std::string& python : python_candidates()) {
    if (command_succeeds({python, scripts.package() / "requirements.py"}, scripts.log()))
      return python;
  }
  return {};
}

std::string last_line_of(const std::filesystem::path& log) {
  std::string text = read_file(log);
  text.erase(text.find_last_not_of('\n') + 1);
  return text.substr(text.rfind('\n') + 1);
}

void run_unpacked(const UnpackedScripts& scripts, const std::string& module,
                  const std::vector<std::string>& arguments) {
  static const std::optional<std::string> python = find_python(scripts);
  if (!python) {
    throw OutputError(
        "found no Python 3.9 or later with matplotlib 3.6 or later and h5py. Install them (on "
        "Debian: apt-get install python3-matplotlib python3-h5py), or name an interpreter in "
        "GHOSTCELL_PYTHON");
  }
  std::vector<std::string> command{*python, scripts.package() / "launch.py", module};
  command.insert(command.end(), arguments.begin(), arguments.end());
  if (!command_succeeds(command, scripts.log()))
    throw OutputError("the plot script failed: " + last_line_of(scripts.log()));
}

thread_local std::vector<std::string>* collected_plots = nullptr;

}  // namespace

void run_plot_module(const std::string& module, const std::vector<std::string>& arguments) {
  run_unpacked(UnpackedScripts(), module, arguments);
}

void run_plot_script(const std::string& figures, const std::filesystem::path& folder, bool pdf) {
  if (collected_plots != nullptr) return collected_plots->push_back(figures);
  const UnpackedScripts scripts;
  const std::filesystem::path file = scripts.package() / "figures.json";
  write_file(file, figures);
  std::vector<std::string> arguments{file, absolute(folder)};
  if (pdf) arguments.emplace_back("--pdf");
  run_unpacked(scripts, "figures", arguments);
}

std::vector<std::string> collect_plots(const std::function<void()>& draw) {
  struct Collecting {
    std::vector<std::string> texts;
    Collecting() { collected_plots = &texts; }
    ~Collecting() { collected_plots = nullptr; }
  } collecting;
  draw();
  return collecting.texts;
}

void prefer_python(const std::string& interpreter) { preferred_python() = interpreter; }

}  // namespace ghostcell
