# Finds the parts that a design chooses by name. A file KIND_NAME.c defines `KIND_NAME_plugin`, and
# OUTPUT/KIND_list.inc gets a line `PLUGIN(NAME)` for each one in the folders that follow.
function(tao_list_plugins kind output)
  list(TRANSFORM ARGN APPEND /${kind}_*.c)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(lines "")
  foreach(source ${sources})
    string(REGEX REPLACE ".*/${kind}_([a-z0-9_]+)\\.c$" "PLUGIN(\\1)\n" line ${source})
    string(APPEND lines "${line}")
  endforeach()
  file(CONFIGURE OUTPUT ${output}/${kind}_list.inc CONTENT "${lines}")
endfunction()

tao_list_plugins(predictor ${PROJECT_BINARY_DIR}/generated ${PROJECT_SOURCE_DIR}/uarch/branch)
tao_list_plugins(prefetcher ${PROJECT_BINARY_DIR}/generated ${PROJECT_SOURCE_DIR}/uarch/prefetch)
tao_list_plugins(policy ${PROJECT_BINARY_DIR}/generated ${PROJECT_SOURCE_DIR}/uarch/replacement)
target_include_directories(tao_internal PRIVATE ${PROJECT_BINARY_DIR}/generated)
