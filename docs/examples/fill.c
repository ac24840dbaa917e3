/* Fills the ghosts round a circle from C. A linear field must come back exactly. */
#include <ghostcell/recon/recon.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 40, HALO = 2 };

static void check(int status) {
  if (status == GHOSTCELL_OK) return;
  fprintf(stderr, "ghostcell: %s\n", ghostcell_last_error());
  exit(EXIT_FAILURE);
}

static double exact(double x, double y) { return 1 + 2 * x - 3 * y; }

int main(void) {
  static double u[N + 2 * HALO][N + 2 * HALO]; /* u[i][j], so y runs fastest */
  static int tags[N][N];
  const ptrdiff_t u_strides[2] = {N + 2 * HALO, 1};
  const ptrdiff_t tag_strides[2] = {N, 1};
  const double centre[2] = {0.51, 0.47};
  double nodes[N + 1];
  for (int i = 0; i <= N; ++i) nodes[i] = (double)i / N;

  ghostcell_walls* walls = NULL;
  ghostcell_counts counts;
  check(ghostcell_create(2, &walls));
  check(ghostcell_set_axis(walls, 0, N, nodes, 0));
  check(ghostcell_set_axis(walls, 1, N, nodes, 0));
  check(ghostcell_add_ball(walls, centre, 0.5, 0));
  check(ghostcell_build(walls, GHOSTCELL_HGC, 0.5, 1));
  check(ghostcell_get_counts(walls, &counts));
  check(ghostcell_get_tags(walls, &tags[0][0], tag_strides));

  int cells[counts.ghosts][2];
  double points[counts.ghosts][2];
  double given[counts.ghosts];
  check(ghostcell_get_ghosts(walls, &cells[0][0], &points[0][0], NULL, NULL));
  for (int g = 0; g < counts.ghosts; ++g) given[g] = exact(points[g][0], points[g][1]);
  for (int i = 0; i < N; ++i) {
    for (int j = 0; j < N; ++j) {
      if (tags[i][j] == GHOSTCELL_FLUID)
        u[i + HALO][j + HALO] = exact((i + 0.5) / N, (j + 0.5) / N);
    }
  }
  check(ghostcell_fill(walls, &u[HALO][HALO], u_strides, GHOSTCELL_DIRICHLET, given));
  ghostcell_destroy(walls);

  double error = 0;
  for (int g = 0; g < counts.ghosts; ++g) {
    const int i = cells[g][0];
    const int j = cells[g][1];
    error += fabs(u[i + HALO][j + HALO] - exact((i + 0.5) / N, (j + 0.5) / N));
  }
  printf("%d ghosts, summed error %.1e\n", counts.ghosts, error);
  return error < 1e-11 ? EXIT_SUCCESS : EXIT_FAILURE;
}
