# The layers are plain loops, which need the full vectoriser.
file(GLOB_RECURSE numeric_sources CONFIGURE_DEPENDS
  embed/*.c attention/*.c features/access_distance.c features/design_context.c
  features/dataflow.c features/observation.c base/adamw.c
  transfer/batch.c simulate/stages/heads.c simulate/sampling/regression.c
  simulate/sampling/level.c)
set_property(SOURCE ${numeric_sources} APPEND PROPERTY COMPILE_OPTIONS
  $<$<NOT:$<CONFIG:Debug,MinSizeRel>>:-O3> -fno-trapping-math -ffp-contract=fast -Wno-psabi)

if(TAO_SANITIZE)
  file(GLOB kernel_sources CONFIGURE_DEPENDS attention/kernels/kernel_*.c)
  set_property(SOURCE ${kernel_sources} APPEND PROPERTY COMPILE_DEFINITIONS TAO_SANITIZED)
  set_property(SOURCE ${kernel_sources} APPEND PROPERTY COMPILE_OPTIONS -O1)
endif()
