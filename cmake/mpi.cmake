# MPI lives in a module that tao opens only under a launcher.
option(TAO_MPI "Build the MPI module if Open MPI is installed" ON)

if(TAO_MPI)
  pkg_check_modules(TAO_OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
endif()
if(TAO_MPI AND TAO_OPEN_MPI_FOUND)
  add_library(tao_mpi MODULE dse/mpi/module.c)
  set_target_properties(tao_mpi PROPERTIES PREFIX "" OUTPUT_NAME tao-mpi)
  target_include_directories(tao_mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(tao_mpi PRIVATE PkgConfig::TAO_OPEN_MPI)
  add_dependencies(tao tao_mpi)
endif()
