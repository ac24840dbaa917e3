// The commands of the program. Each takes the words after its name, and returns the exit status.
#pragma once

#include <exception>
#include <string>
#include <vector>

#include "ghostcell/cli.hpp"

namespace ghostcell {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;     ///< a check failed, or output could not be written
inline constexpr int exit_bad_input = 2;  ///< nothing was run or overwritten
inline constexpr int exit_unsound = 3;    ///< the solution diverged or oscillates

int run_command(const std::vector<std::string>& arguments);
int plot_command(const std::vector<std::string>& arguments);
int inspect_command(const std::vector<std::string>& arguments);
int init_command(const std::vector<std::string>& arguments);
int verify_command(const std::vector<std::string>& arguments);
int sweep_command(const std::vector<std::string>& arguments);
int converge_command(const std::vector<std::string>& arguments);
int reproduce_command(const std::vector<std::string>& arguments);

/// Prints the one message for an exception, and returns its exit status.
int report_exception(const std::exception_ptr& exception);

}  // namespace ghostcell
