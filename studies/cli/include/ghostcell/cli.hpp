// The command line as a library: a main() of your own can register a scheme, and then call this.
#pragma once

#include <string>
#include <vector>

namespace ghostcell {

/// The whole program, given the words after its name. An exception becomes one message on standard
/// error. Returns the exit status.
int run_program(const std::vector<std::string>& arguments);

/// The same, with the arguments of main().
int run_program(int count, const char* const* words);

}  // namespace ghostcell
