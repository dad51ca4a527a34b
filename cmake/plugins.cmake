# Finds the parts that a design chooses by name. A file FOLDER/KIND_NAME.c defines the table
# `KIND_NAME`, and generated/KIND_list.inc has a line `PLUGIN(NAME)` for each, in order of name.
function(tao_list_plugins kind folder)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/${kind}_*.c)
  set(lines "")
  foreach(source ${sources})
    string(REGEX REPLACE ".*/${kind}_([a-z0-9_]+)\\.c$" "PLUGIN(\\1)\n" line ${source})
    string(APPEND lines "${line}")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${kind}_list.inc CONTENT "${lines}")
endfunction()

tao_list_plugins(predictor uarch/branch)
tao_list_plugins(prefetcher uarch/prefetch)
tao_list_plugins(policy uarch/replacement)
target_include_directories(tao_internal PRIVATE ${PROJECT_BINARY_DIR}/generated)
