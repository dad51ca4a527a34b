# MPI lives in a module that tao opens only under a launcher.
option(TAO_MPI "Build the MPI module if Open MPI is installed" ON)
target_link_libraries(tao_internal PUBLIC ${CMAKE_DL_LIBS})

if(TAO_MPI)
  pkg_check_modules(OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
endif()
if(TAO_MPI AND OPEN_MPI_FOUND AND TARGET tao)
  add_library(tao_mpi MODULE dse/mpi/module.c)
  set_target_properties(tao_mpi PROPERTIES PREFIX "" OUTPUT_NAME tao-mpi)
  target_include_directories(tao_mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(tao_mpi PRIVATE PkgConfig::OPEN_MPI)
  add_dependencies(tao tao_mpi)
endif()
