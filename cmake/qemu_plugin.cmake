# The plugin that `tao trace` loads into QEMU, once for each API in functrace/qemu/plugin/api.h.
file(GLOB plugin_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/functrace/qemu/plugin/*.c)
foreach(api 1 2 7)
  set(plugin tao_qemu_api${api})
  add_library(${plugin} MODULE ${plugin_sources})
  set_target_properties(${plugin} PROPERTIES PREFIX "")
  target_include_directories(${plugin} PRIVATE ${PROJECT_SOURCE_DIR})
  target_include_directories(${plugin} SYSTEM PRIVATE ${TAO_ZYDIS_INCLUDE_DIR})
  target_compile_definitions(${plugin} PRIVATE _GNU_SOURCE PLUGIN_API=${api})
  target_compile_options(${plugin} PRIVATE -Wall -Wextra -Wshadow -fno-plt)
  target_link_libraries(${plugin} PRIVATE Threads::Threads ${TAO_ZYDIS})
  add_dependencies(tao ${plugin})
endforeach()

# For machines whose own QEMU cannot load it.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts/fetch-qemu ${PROJECT_BINARY_DIR}/data/fetch-qemu SYMBOLIC)
