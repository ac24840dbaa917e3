! Fills the ghosts round the caller's own shape from Fortran, and shows second order.

! The functions of ghostcell/recon/recon.h that this example needs. The others bind the same way.
module ghostcell
  use, intrinsic :: iso_c_binding
  implicit none
  integer(c_int), parameter :: ghostcell_hgc = 0, ghostcell_dirichlet = 0, ghostcell_fluid = 0

  type, bind(c) :: ghostcell_counts
    integer(c_int) :: ghosts, levels, cycles, fallbacks, blind_faces
  end type

  interface
    integer(c_int) function ghostcell_create(dimensions, walls) bind(c)
      import
      integer(c_int), value :: dimensions
      type(c_ptr), intent(out) :: walls
    end function
    subroutine ghostcell_destroy(walls) bind(c)
      import
      type(c_ptr), value :: walls
    end subroutine
    integer(c_int) function ghostcell_set_axis(walls, axis, cells, nodes, periodic) bind(c)
      import
      type(c_ptr), value :: walls
      integer(c_int), value :: axis, cells, periodic
      real(c_double), intent(in) :: nodes(*)
    end function
    integer(c_int) function ghostcell_add_shape(walls, distance, context, low, high, &
                                                fluid_inside) bind(c)
      import
      type(c_ptr), value :: walls, context
      type(c_funptr), value :: distance
      real(c_double), intent(in) :: low(*), high(*)
      integer(c_int), value :: fluid_inside
    end function
    integer(c_int) function ghostcell_build(walls, scheme, alpha_limit, layers) bind(c)
      import
      type(c_ptr), value :: walls
      integer(c_int), value :: scheme, layers
      real(c_double), value :: alpha_limit
    end function
    integer(c_int) function ghostcell_get_counts(walls, counts) bind(c)
      import
      type(c_ptr), value :: walls
      type(ghostcell_counts), intent(out) :: counts
    end function
    integer(c_int) function ghostcell_get_tags(walls, tags, strides) bind(c)
      import
      type(c_ptr), value :: walls
      integer(c_int), intent(inout) :: tags(*)
      integer(c_ptrdiff_t), intent(in) :: strides(*)
    end function
    integer(c_int) function ghostcell_get_ghosts(walls, cells, points, normals, bodies) bind(c)
      import
      type(c_ptr), value :: walls
      integer(c_int), intent(out), optional :: cells(*), bodies(*)
      real(c_double), intent(out), optional :: points(*), normals(*)
    end function
    integer(c_int) function ghostcell_fill(walls, field, strides, condition, given) bind(c)
      import
      type(c_ptr), value :: walls
      real(c_double), intent(inout) :: field(*)
      integer(c_ptrdiff_t), intent(in) :: strides(*)
      integer(c_int), value :: condition
      real(c_double), intent(in), optional :: given(*)
    end function
    type(c_ptr) function ghostcell_last_error() bind(c)
      import
    end function
    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    character(kind=c_char), pointer :: message(:)
    if (status == 0) return
    call c_f_pointer(ghostcell_last_error(), message, [strlen(ghostcell_last_error())])
    print '(*(a))', 'ghostcell: ', message
    error stop 1
  end subroutine
end module

module example
  use ghostcell
  implicit none
  real(c_double), parameter :: centre(2) = [0.51d0, 0.47d0]

contains

  ! The shape: a circle whose radius comes as the context.
  real(c_double) function circle_distance(x, normal, radius) bind(c)
    real(c_double), intent(in) :: x(2), radius
    real(c_double), intent(out) :: normal(2)
    normal = x - centre
    circle_distance = norm2(normal) - radius
    if (norm2(normal) <= 0) normal = [1, 0]
  end function

  elemental real(c_double) function exact(x, y)
    real(c_double), intent(in) :: x, y
    exact = sin(3 * x) * exp(y)
  end function

  real(c_double) function mean_ghost_error(n)
    integer, intent(in) :: n
    real(c_double) :: u(0:n + 1, 0:n + 1), nodes(0:n), centres(n)  ! u has a halo of one
    real(c_double), target :: radius
    real(c_double), allocatable :: points(:, :)
    integer(c_int) :: tags(n, n)
    integer(c_int), allocatable :: cells(:, :)
    type(ghostcell_counts) :: counts
    type(c_ptr) :: walls
    integer :: i, j, g

    radius = 0.25d0
    nodes = [(real(i, c_double) / n, i = 0, n)]
    centres = (nodes(0:n - 1) + nodes(1:n)) / 2
    call check(ghostcell_create(2, walls))
    call check(ghostcell_set_axis(walls, 0, n, nodes, 0))
    call check(ghostcell_set_axis(walls, 1, n, nodes, 0))
    call check(ghostcell_add_shape(walls, c_funloc(circle_distance), c_loc(radius), &
                                   centre - radius, centre + radius, 0))
    call check(ghostcell_build(walls, ghostcell_hgc, 0.5d0, 1))
    call check(ghostcell_get_counts(walls, counts))
    call check(ghostcell_get_tags(walls, tags, [integer(c_ptrdiff_t) :: 1, n]))
    allocate (cells(2, counts%ghosts), points(2, counts%ghosts))
    call check(ghostcell_get_ghosts(walls, cells=cells, points=points))

    u = 0
    do j = 1, n
      where (tags(:, j) == ghostcell_fluid) u(1:n, j) = exact(centres, centres(j))
    end do
    ! Pass the first cell, not a section, which the compiler would copy without its halo.
    call check(ghostcell_fill(walls, u(1, 1), [integer(c_ptrdiff_t) :: 1, n + 2], &
                              ghostcell_dirichlet, exact(points(1, :), points(2, :))))
    call ghostcell_destroy(walls)

    mean_ghost_error = 0
    do g = 1, counts%ghosts
      i = cells(1, g) + 1  ! the library counts from 0
      j = cells(2, g) + 1
      mean_ghost_error = mean_ghost_error + abs(u(i, j) - exact(centres(i), centres(j)))
    end do
    mean_ghost_error = mean_ghost_error / counts%ghosts
  end function
end module

program fill
  use example
  implicit none
  real(c_double) :: coarse, fine, order

  coarse = mean_ghost_error(32)
  fine = mean_ghost_error(256)
  order = log(coarse / fine) / log(8d0)
  print '(a, 2es9.2, a, f5.2)', 'mean error on 32 and 256 cells', coarse, fine, ', order', order
  if (.not. order > 1.8d0) error stop 1
end program
