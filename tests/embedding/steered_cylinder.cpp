// Uses ghostcell::run and ghostcell::cli through their public headers alone: a cylinder that is set
// spinning anticlockwise in mid-run is pushed down.
#include "ghostcell/cli.hpp"
#include "ghostcell/run/run.hpp"

int main() {
  using namespace ghostcell;
  Run run(load_case("cylinder-small", {"flow.reynolds=20", "grid.spacing=0.1", "time.end=4"}));
  while (run.clock().time < 1) run.step();
  run.set_wall_velocity(0, {"-2*y", "2*x"});
  const bool pushed_down = run.finish().bodies[0].cl.value_or(0) < -1;
  return pushed_down ? run_program({"--version"}) : 1;
}
