#include "studies/cli/commands.hpp"

int main(int count, char** words) { return ghostcell::run_program({words + 1, words + count}); }
