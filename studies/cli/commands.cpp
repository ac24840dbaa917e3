#include "studies/cli/commands.hpp"

#include <fmt/format.h>

#include <new>

#include "ghostcell/recon/basics.hpp"
#include "studies/cli/signals.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

struct ProgramCommand {
  const char* name;
  int (*run)(const std::vector<std::string>&);
  const char* summary;
};

const std::vector<ProgramCommand>& program_commands() {
  static const std::vector<ProgramCommand> commands = {
      {"run", run_command, "simulate one case"},
      {"plot", plot_command, "draw the plots of a finished run"},

      {"inspect", inspect_command, "show the grid and walls of a case, or a geometry file"},

      {"init", init_command, "write a commented case file to start from"},

      {"converge", converge_command, "give a case's results with their error bands"},

      {"sweep", sweep_command, "run a case over ranges of its keys"},

      {"verify", verify_command, "check the method against exact results"},

      {"reproduce", reproduce_command, "compute the paper's figures and tables"},
  };
  return commands;
}

std::string program_help() {
  std::string text =
      "Usage: ghostcell COMMAND [ARGUMENT]...\n\n"
      "Incompressible flow round embedded walls, by direct ghost-cell reconstruction.\n\n"
      "Commands:\n";
  for (const ProgramCommand& command : program_commands()) {
    text += fmt::format("  {:<11} {}\n", command.name, command.summary);
  }
  return text +
         "\n'ghostcell COMMAND --help' explains one, and 'ghostcell --version' gives the version.\n"
         "\nExample:\n  ghostcell run cylinder-small --out wake\n";
}

int dispatch_command(const std::vector<std::string>& arguments) {
  if (arguments.empty()) {
    fmt::print(stderr, "{}", program_help());
    return exit_bad_input;
  }
  const std::string& name = arguments.front();
  if (name == "help" && arguments.size() == 2) return dispatch_command({arguments[1], "--help"});
  if (name == "--help" || name == "-h" || name == "help") {
    fmt::print("{}", program_help());
    return exit_done;
  }
  if (name == "--version") {
    fmt::print("ghostcell {}\n", GHOSTCELL_VERSION);
    return exit_done;
  }
  std::vector<std::string> names;
  for (const ProgramCommand& command : program_commands()) {
    if (name == command.name) return command.run({arguments.begin() + 1, arguments.end()});
    names.emplace_back(command.name);
  }
  throw BadInput(fmt::format("there is no command '{}'.{} Use {}.", name, did_you_mean(name, names),
                             one_of(names)));
}

int report_failure(const char* message, int status) {
  fmt::print(stderr, "ghostcell: {}\n", message);
  return status;
}

}  // namespace

int report_exception(const std::exception_ptr& exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const BadInput& error) {
    return report_failure(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return report_failure("out of memory: use a coarser grid, or more nodes", exit_failed);
  } catch (const std::exception& error) {
    return report_failure(error.what(), exit_failed);
  }
}

int run_program(const std::vector<std::string>& arguments) {
  try {
    const int status = dispatch_command(arguments);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      return report_failure("cannot write to standard output", exit_failed);
    return status;
  } catch (const std::exception&) {
    return report_exception(std::current_exception());
  }
}

int run_program(int count, const char* const* words) {
  own_the_process(true);
  const int status = run_program({words + 1, words + count});
  own_the_process(false);
  return status;
}

}  // namespace ghostcell
