#include "ghostcell/cli.hpp"

int main(int count, char** words) { return ghostcell::run_program(count, words); }
