# The program with which results/bench times each stage.
add_executable(tao_stage_bench EXCLUDE_FROM_ALL results/stage_bench.c)
target_link_libraries(tao_stage_bench PRIVATE tao_internal)
