# The program behind results/kernels.
add_executable(tao_kernel_bench EXCLUDE_FROM_ALL results/kernel_bench.c results/kernel_peak.c)
target_link_libraries(tao_kernel_bench PRIVATE tao_internal)
