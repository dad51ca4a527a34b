# cmake --install, and the .deb. Included last, so that it sees every target.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME tao)
set_target_properties(tao PROPERTIES EXPORT_NAME cli)
install(TARGETS tao tao_library EXPORT tao)
install(FILES include/tao.h TYPE INCLUDE)
install(DIRECTORY ${TAO_DATA_FOLDERS} DESTINATION ${CMAKE_INSTALL_DATADIR}/tao
  PATTERN __pycache__ EXCLUDE PATTERN *.checkpoint EXCLUDE)
install(PROGRAMS scripts/fetch-qemu DESTINATION ${CMAKE_INSTALL_DATADIR}/tao)
install(SCRIPT ${PROJECT_BINARY_DIR}/generated/install_python.cmake)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tao)
install(DIRECTORY docs results DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tao
  FILES_MATCHING PATTERN *.md PATTERN *.svg PATTERN *.png)

# What is loaded at run time, such as the QEMU plugin.
get_directory_property(targets BUILDSYSTEM_TARGETS)
foreach(target ${targets})
  get_target_property(type ${target} TYPE)
  if(type STREQUAL MODULE_LIBRARY)
    install(TARGETS ${target} DESTINATION ${CMAKE_INSTALL_LIBDIR}/tao)
  endif()
endforeach()

# The program writes its own man page and completion, so they cannot drift from its options.
if(NOT CMAKE_CROSSCOMPILING AND NOT TAO_SANITIZE)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  add_custom_command(OUTPUT ${generated}/tao.1 ${generated}/tao.bash DEPENDS tao
    COMMAND tao --man-page > ${generated}/tao.1
    COMMAND tao --bash-completion > ${generated}/tao.bash)
  add_custom_target(tao_manual ALL DEPENDS ${generated}/tao.1 ${generated}/tao.bash)
  install(FILES ${generated}/tao.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/tao.bash RENAME tao
    DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions)
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(generated/tao-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT tao NAMESPACE tao:: FILE tao-targets.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tao)
install(FILES cmake/package/tao-config.cmake ${PROJECT_BINARY_DIR}/generated/tao-config-version.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tao)
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/package/tao.pc.in generated/tao.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/generated/tao.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The tao project")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Predicts the cycles, mispredictions and cache misses of AArch64, x86-64 and RISC-V
programs on out-of-order CPU designs, from traces. Includes trained models, a
C library and a Python package.")
  # dpkg-shlibdeps finds what is linked, such as Zydis; these two are loaded on first use.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libopenblas0-pthread | libopenblas0-openmp, libcapstone${TAO_CAPSTONE_MAJOR}")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "qemu-user, libc6-arm64-cross, libc6-riscv64-cross")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "gcc-aarch64-linux-gnu, gcc-riscv64-linux-gnu, gcc-x86-64-linux-gnu, openmpi-bin, python3")
  # CPack would write this file too, but with a warning for each plugin.
  file(CONFIGURE OUTPUT generated/shlibs CONTENT "libtao 0 tao (>= ${PROJECT_VERSION})\n")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/generated/shlibs)
  include(CPack)
endif()
