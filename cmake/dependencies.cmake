# The target tao_dependencies. docs/architecture.md explains how each library is linked.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(BZip2 REQUIRED)
pkg_check_modules(TAO_DEPS REQUIRED IMPORTED_TARGET libzstd liblzma zlib yaml-0.1 libelf)
pkg_check_modules(TAO_ARGTABLE REQUIRED IMPORTED_TARGET argtable2)
pkg_check_modules(TAO_HDF5 REQUIRED hdf5)
pkg_check_modules(TAO_OPENBLAS REQUIRED openblas)
pkg_check_modules(TAO_CAPSTONE REQUIRED capstone)
# Neither has a file for pkg-config. libiberty, which demangles names, comes only as an archive.
find_library(TAO_ZYDIS Zydis REQUIRED)
find_path(TAO_ZYDIS_INCLUDE_DIR Zydis/Zydis.h REQUIRED)
find_library(TAO_LIBIBERTY iberty REQUIRED)
find_path(TAO_LIBIBERTY_INCLUDE_DIR libiberty/demangle.h REQUIRED)

add_library(tao_dependencies INTERFACE)
target_include_directories(tao_dependencies SYSTEM INTERFACE
  ${TAO_HDF5_INCLUDE_DIRS} ${TAO_OPENBLAS_INCLUDE_DIRS} ${TAO_CAPSTONE_INCLUDE_DIRS}
  ${TAO_ZYDIS_INCLUDE_DIR} ${TAO_LIBIBERTY_INCLUDE_DIR})

# OpenBLAS and Capstone are loaded on first use, by these names.
string(REGEX MATCH "^[0-9]+" TAO_CAPSTONE_MAJOR ${TAO_CAPSTONE_VERSION})
set_property(SOURCE base/matrix.c APPEND PROPERTY COMPILE_DEFINITIONS
  OPENBLAS_SONAME="libopenblas.so.0")
set_property(SOURCE functrace/isa/aarch64/disassemble.c APPEND PROPERTY COMPILE_DEFINITIONS
  CAPSTONE_SONAME="libcapstone.so.${TAO_CAPSTONE_MAJOR}")

# Debian's shared HDF5 loads curl, TLS and Kerberos for a driver that tao never uses. Programs take
# the archive if it links; libtao shares HDF5 with its host.
set(hdf5_for_programs ${TAO_HDF5_LINK_LIBRARIES})
find_library(TAO_HDF5_ARCHIVE libhdf5.a HINTS ${TAO_HDF5_LIBRARY_DIRS})
find_library(TAO_SZIP sz)
if(TAO_STATIC_HDF5 AND TAO_HDF5_ARCHIVE AND TAO_SZIP)
  include(CheckFunctionExists)
  set(CMAKE_REQUIRED_LIBRARIES ${TAO_HDF5_ARCHIVE} ${TAO_SZIP} z m ${CMAKE_DL_LIBS})
  check_function_exists(H5Fopen TAO_HDF5_ARCHIVE_LINKS)
  if(TAO_HDF5_ARCHIVE_LINKS)
    set(hdf5_for_programs ${TAO_HDF5_ARCHIVE} ${TAO_SZIP})
  endif()
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()
set(is_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
target_link_libraries(tao_dependencies INTERFACE
  "$<${is_program}:${hdf5_for_programs}>" "$<$<NOT:${is_program}>:${TAO_HDF5_LINK_LIBRARIES}>"
  PkgConfig::TAO_DEPS BZip2::BZip2 ${TAO_ZYDIS} ${TAO_LIBIBERTY} Threads::Threads m
  ${CMAKE_DL_LIBS})
