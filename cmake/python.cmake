# The Python package, in build/python. It loads the library through a link in its own folder.
file(GLOB python_sources CONFIGURE_DEPENDS python/tao/*.py python/tao/py.typed)
set(python_package ${PROJECT_BINARY_DIR}/python/tao)
file(MAKE_DIRECTORY ${python_package})
foreach(source ${python_sources})
  get_filename_component(name ${source} NAME)
  configure_file(${source} ${python_package}/${name} COPYONLY)
endforeach()
file(CREATE_LINK ../../libtao.so.0 ${python_package}/libtao.so.0 SYMBOLIC)

# The prefix is known only when installing, and the folder depends on it.
set(TAO_PYTHON_DIR "" CACHE STRING "Where the Python package goes, if not where python3 looks")
configure_file(cmake/package/install_python.cmake.in generated/install_python.cmake @ONLY)
