include(${CMAKE_CURRENT_LIST_DIR}/tao-targets.cmake)
