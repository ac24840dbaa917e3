/* The reconstruction for programs in C, Fortran and other languages.
 *
 * Create the walls, set each axis, add the bodies, build; then fill ghosts as often as needed.
 * A point is `dimensions` numbers, and points follow each other. Cells, axes, bodies and ghosts
 * count from 0. Inputs are copied. Built walls may be used from several threads at once. */
#ifndef GHOSTCELL_RECON_H
#define GHOSTCELL_RECON_H

/* NOLINTBEGIN(modernize-use-using) */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What each function returns. A call that fails with bad input has changed nothing. */
enum {
  GHOSTCELL_OK = 0,
  GHOSTCELL_BAD_INPUT = 1, /* also a null pointer, or calls in the wrong order */
  GHOSTCELL_OUT_OF_MEMORY = 2,
  GHOSTCELL_FAILED = 3
};
enum {
  GHOSTCELL_HGC = 0,
  GHOSTCELL_CGC = 1,
  GHOSTCELL_CGC_ES = 2,
  GHOSTCELL_IMAGE_POINT = 3,
  GHOSTCELL_HGC_QUADRATIC = 4,
  GHOSTCELL_HGC_CUBIC = 5
};
/* The wall's value is given, or its derivative along the normal into the fluid. */
enum { GHOSTCELL_DIRICHLET = 0, GHOSTCELL_NEUMANN = 1 };
enum {
  GHOSTCELL_FLUID = 0,
  GHOSTCELL_SOLID = 1,
  GHOSTCELL_GHOST = 2,
  GHOSTCELL_FLUID_SIDE_GHOST = -2
};

/* The cause of this thread's latest failure. It stays valid until the next one. */
const char* ghostcell_last_error(void);

typedef struct ghostcell_walls ghostcell_walls;

int ghostcell_create(int dimensions, ghostcell_walls** walls);
void ghostcell_destroy(ghostcell_walls* walls);

/* `nodes` holds the cells + 1 face positions, increasing. */
int ghostcell_set_axis(ghostcell_walls* walls, int axis, int cells, const double* nodes,
                       int periodic);

/* A body is its shape, or with `fluid_inside` everything round it. */
int ghostcell_add_ball(ghostcell_walls* walls, const double* centre, double diameter,
                       int fluid_inside);
/* The angle is in degrees, clockwise about z. */
int ghostcell_add_box(ghostcell_walls* walls, const double* centre, const double* size,
                      double angle, int fluid_inside);
/* A closed spline through x, y pairs that keeps their corners; in 3D, drawn out along z. */
int ghostcell_add_outline(ghostcell_walls* walls, int count, const double* points,
                          int fluid_inside);
/* A closed surface, in 3D. A triangle is three vertex numbers, anticlockwise from outside. */
int ghostcell_add_mesh(ghostcell_walls* walls, int vertex_count, const double* vertices,
                       int triangle_count, const int* triangles, int fluid_inside);

/* Returns the distance from x to the shape's wall, negative inside, and sets the outward normal at
 * the nearest point of the wall. */
typedef double (*ghostcell_distance_function)(const double* x, double* normal, void* context);
/* The caller's own shape, within the box from `low` to `high`. `context` is passed to `distance`,
 * and must last until the walls are built for the last time. */
int ghostcell_add_shape(ghostcell_walls* walls, ghostcell_distance_function distance, void* context,
                        const double* low, const double* high, int fluid_inside);

/* The number of a scheme: one of those above, or one that C++ code in the program registered. */
int ghostcell_find_scheme(const char* name, int* scheme);

/* Tags the cells and orders the ghosts. `alpha_limit`, usually 0.5, is where GHOSTCELL_CGC_ES
 * starts to extend a stencil. `layers` of ghosts is 1 or 2. Call it again to change them. */
int ghostcell_build(ghostcell_walls* walls, int scheme, double alpha_limit, int layers);

/* Moves a body from where it was added: turns it by `angle` degrees, clockwise about `axis` through
 * `pivot`, and then displaces it. A null `axis` is z. Then build again. */
int ghostcell_move_body(ghostcell_walls* walls, int body, const double* pivot, double angle,
                        const double* axis, const double* displacement);
/* The cells that the last build made fluid and the build before had not. If no wall crossed more
 * than half a cell they were ghosts, and hold a value to start from. With `cells` null, the call
 * only tells their `count`; else that list has room for `capacity` cells. */
int ghostcell_get_fresh_cells(const ghostcell_walls* walls, int capacity, int* count, int* cells);

typedef struct ghostcell_counts {
  int ghosts;
  int levels;
  int cycles;
  int fallbacks;   /* places where a thin part or a narrow gap left no room for the usual stencil */
  int blind_faces; /* see ghostcell_get_blind_faces */
} ghostcell_counts;

int ghostcell_get_counts(const ghostcell_walls* walls, ghostcell_counts* counts);

/* A field is passed as the address of cell (0, 0, 0) and the step, in elements, from one cell to
 * the next along each axis. So it may have any order, padding and halo. No halo cell is touched. */
int ghostcell_get_tags(const ghostcell_walls* walls, int* tags, const ptrdiff_t* strides);

/* For each ghost: its cell, its wall point, the normal there into the fluid, and its body. Here
 * and below, pass a null pointer for a list that is not wanted. */
int ghostcell_get_ghosts(const ghostcell_walls* walls, int* cells, double* points, double* normals,
                         int* bodies);

/* Sets every ghost cell of the field without allocating: in one pass, unless the scheme is one
 * that sweeps. `given` holds one number for each ghost's wall point, or is null for zeros. */
int ghostcell_fill(const ghostcell_walls* walls, double* field, const ptrdiff_t* strides,
                   int condition, const double* given);

/* The value and the gradient at each ghost's wall point, from a field whose ghosts are filled. */
int ghostcell_get_wall_values(const ghostcell_walls* walls, const double* field,
                              const ptrdiff_t* strides, double* values, double* gradients);

/* One ghost's row for an implicit solver: its value is the sum of weights[k] times the value in
 * cells[k], plus wall_weight times what is given. The lists have room for `capacity` cells. With
 * both null, the call only tells the `count` that they need. */
int ghostcell_get_row(const ghostcell_walls* walls, int ghost, int condition, int capacity,
                      int* count, int* cells, double* weights, double* wall_weight);
/* The same with a capacity of 8, which is enough for all built-in schemes but the quadratic
 * and the cubic. */
int ghostcell_get_relation(const ghostcell_walls* walls, int ghost, int condition, int* count,
                           int* cells, double* weights, double* wall_weight);

/* Where a body is thinner than a cell, the cell beyond a fluid cell's face holds no value for that
 * wall, and the caller's scheme must close the face itself. For each such face: the fluid cell, its
 * side (2 * axis, plus 1 for the upper), and where the grid line meets the wall. */
int ghostcell_get_blind_faces(const ghostcell_walls* walls, int* cells, int* sides, double* points);

/* Fluxes through the faces that bound the fluid, such that no wall leaks. They keep a copy of the
 * walls, so create them anew after each build. Use one from one thread at a time. */
typedef struct ghostcell_fluxes ghostcell_fluxes;

/* `open_sides` is null, or has a flag for each side (2 * axis, plus 1 for the upper) through which
 * a sliding wall drags fluid in or out. The walls start at rest. */
int ghostcell_create_fluxes(const ghostcell_walls* walls, const int* open_sides,
                            ghostcell_fluxes** fluxes);
void ghostcell_destroy_fluxes(ghostcell_fluxes* fluxes);

/* The faces' count, and for each its fluid cell, its side of that cell, and its body. */
int ghostcell_get_flux_faces(const ghostcell_fluxes* fluxes, int* count, int* cells, int* sides,
                             int* bodies);
/* The count of places at which the walls' velocity is needed, and each one's point and body. */
int ghostcell_get_flux_samples(ghostcell_fluxes* fluxes, int* count, double* points, int* bodies);
/* A velocity for each of those places, or null for walls at rest. */
int ghostcell_set_wall_velocity(ghostcell_fluxes* fluxes, const double* velocities);

/* Sets the volume flux out of the fluid through each face. `velocity` has one field for each
 * component, all with the same strides. Only their fluid cells are read. */
int ghostcell_get_fluxes(ghostcell_fluxes* fluxes, const double* const* velocity,
                         const ptrdiff_t* strides, double* outflows);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-use-using) */

#endif
