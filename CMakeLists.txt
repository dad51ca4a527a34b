cmake_minimum_required(VERSION 3.18)
project(tao VERSION 0.1.0 LANGUAGES C DESCRIPTION "A learned CPU performance simulator")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(TAO_DEPS REQUIRED IMPORTED_TARGET
  libzstd liblzma zlib yaml-0.1 hdf5 openblas capstone libelf)
pkg_check_modules(TAO_CLI_DEPS REQUIRED IMPORTED_TARGET argtable2)

# Each folder may include only those before it.
set(TAO_FOLDERS base functrace uarch features embed attention simulate transfer dse)
list(TRANSFORM TAO_FOLDERS APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB library_sources CONFIGURE_DEPENDS ${patterns})
add_library(tao_internal STATIC ${library_sources})
target_include_directories(tao_internal PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(tao_internal PUBLIC _GNU_SOURCE TAO_VERSION="${PROJECT_VERSION}")
target_compile_options(tao_internal PUBLIC -Wall -Wextra -Wshadow -fno-math-errno)
target_link_libraries(tao_internal PUBLIC PkgConfig::TAO_DEPS Threads::Threads m)

include(GNUInstallDirs)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tao)
set_property(SOURCE base/paths.c PROPERTY COMPILE_DEFINITIONS DATA_FROM_BIN="${data_from_bin}")

# A build tree has its data in ./data, so that the program needs no absolute path.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/data)
foreach(folder configs models examples)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/data/${folder} SYMBOLIC)
endforeach()

# A file cli/cmd_NAME.c defines `const Command command_NAME`.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
set(command_list "")
foreach(source ${cli_sources})
  if(source MATCHES "/cmd_([a-z_]+)\\.c$")
    string(APPEND command_list "COMMAND(${CMAKE_MATCH_1})\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT generated/commands.inc CONTENT "${command_list}")
if(cli_sources)
  add_executable(tao ${cli_sources})
  target_include_directories(tao PRIVATE ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(tao PRIVATE tao_internal PkgConfig::TAO_CLI_DEPS)
endif()

enable_testing()
file(GLOB parts CONFIGURE_DEPENDS cmake/*.cmake)
foreach(part ${parts})
  include(${part})
endforeach()
