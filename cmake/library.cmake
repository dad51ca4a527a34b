# libtao: api/ and what it calls, with every other name hidden.
file(GLOB api_sources CONFIGURE_DEPENDS api/*.c)
add_library(tao_library SHARED ${api_sources})
add_library(tao::tao ALIAS tao_library)
set_target_properties(tao_library PROPERTIES OUTPUT_NAME tao EXPORT_NAME tao
  VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${PROJECT_SOURCE_DIR}/api/exports.map)
target_include_directories(tao_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(tao_library PRIVATE tao_internal)
target_link_options(tao_library PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/api/exports.map LINKER:--as-needed)
if(NOT TAO_SANITIZE)
  target_link_options(tao_library PRIVATE LINKER:--no-undefined)
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_executable(example_emulator examples/embedding/emulator.c)
  target_link_libraries(example_emulator PRIVATE tao::tao)
  if(TAO_SANITIZE)
    target_link_options(example_emulator PRIVATE -fsanitize=${TAO_SANITIZE})
  endif()
endif()
