# The programs behind results/bench, results/kernels and results/foreign.
if(PROJECT_IS_TOP_LEVEL)
  add_executable(tao_stage_bench EXCLUDE_FROM_ALL results/stage_bench.c)
  target_link_libraries(tao_stage_bench PRIVATE tao_internal)
  add_executable(tao_kernel_bench EXCLUDE_FROM_ALL results/kernel_bench.c results/kernel_peak.c)
  target_link_libraries(tao_kernel_bench PRIVATE tao_internal)
  add_executable(tao_strip_trace EXCLUDE_FROM_ALL results/strip_trace.c)
  target_link_libraries(tao_strip_trace PRIVATE tao_internal)
endif()
