# The program behind results/kernels.
add_executable(tao_kernel_bench EXCLUDE_FROM_ALL results/kernel_bench.c results/kernel_peak.c)
target_link_libraries(tao_kernel_bench PRIVATE tao_internal)

if(TAO_SANITIZE)
  file(GLOB kernel_sources CONFIGURE_DEPENDS attention/kernel_*.c)
  set_property(SOURCE ${kernel_sources} APPEND PROPERTY COMPILE_DEFINITIONS TAO_SANITIZED)
  # Deferred, so that it follows the -O3 of numerics.cmake.
  cmake_language(DEFER CALL set_property SOURCE ${kernel_sources} APPEND PROPERTY COMPILE_OPTIONS -O1)
endif()
