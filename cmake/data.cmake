# Shipped files are found relative to the program or library, so an installed tree can be moved.
set(TAO_DATA_FOLDERS configs models examples)
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tao)
file(RELATIVE_PATH bin_to_modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/tao)
file(RELATIVE_PATH lib_to_data ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tao)
set_property(SOURCE base/paths.c APPEND PROPERTY COMPILE_DEFINITIONS
  BIN_TO_DATA="${bin_to_data}" BIN_TO_MODULES="${bin_to_modules}" LIB_TO_DATA="${lib_to_data}")

# A build tree has them in ./data.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/data)
foreach(folder ${TAO_DATA_FOLDERS})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/data/${folder} SYMBOLIC)
endforeach()
