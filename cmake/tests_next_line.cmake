# The prefetcher that docs/architecture.md shows goes into its test as if it were in the source.
if(NOT TARGET test_uarch_next_line)
  return()
endif()
set(page ${PROJECT_SOURCE_DIR}/docs/architecture.md)
set(folder ${PROJECT_BINARY_DIR}/generated/next_line)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "#include \"uarch/prefetch/prefetcher.h\"[^`]*" example "${text}")
file(CONFIGURE OUTPUT ${folder}/prefetcher_next_line.c CONTENT "${example}" @ONLY)
tao_list_plugins(prefetcher ${folder} ${PROJECT_SOURCE_DIR}/uarch/prefetch ${folder})
# The test's own copy of the list of plugins takes the place of the library's.
target_sources(test_uarch_next_line PRIVATE ${folder}/prefetcher_next_line.c uarch/design/plugin.c)
target_include_directories(test_uarch_next_line PRIVATE ${folder} ${PROJECT_BINARY_DIR}/generated)
