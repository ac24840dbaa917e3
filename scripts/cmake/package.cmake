# The Debian package. Make it with scripts/package, whose build is not tied to this machine.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ghostcell contributors" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Verification and benchmarks of ghost-cell methods")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "An incompressible flow solver with embedded boundaries, its checks and studies,
the ghost-cell reconstruction as a library for other solvers, and a Python package.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "openmpi-bin, python3-h5py, python3-matplotlib, python3-numpy, python3-pil")
if(TARGET ghostcell_core)
  # The module fits one version of Python.
  get_target_property(python_version ghostcell_core PYTHON_VERSION)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
    ", python3 (>= ${python_version}~), python3 (<< ${python_version}.999)")
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-pandas, python3-scipy, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libopenmpi-dev, libtbb-dev, libfmt-dev, libmuparser-dev, \
libtomlplusplus-dev, libboost-program-options-dev")
include(CPack)
